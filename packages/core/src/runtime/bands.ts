// One large chain, encoded by several workers. A block depends on its own texels alone, so a band
// of whole block rows gives the same bytes wherever it is encoded.
import { encodeLevel } from '../blocks/encode-level.js';
import { gpuBytesOf } from '../gpu/formats.js';
import { type Encoding, encodingOf, type GpuChain } from '../gpu/gpu-chain.js';
import { bytesOf } from '../pixels/formats.js';
import { free } from '../pixels/free.js';
import type { MipLevel, Size } from '../types.js';
import { yieldToPage } from './yield-to-page.js';

interface Band {
  rows: Size & { data: Uint8Array };
  /** Its place in the level's blocks. */
  blocks: Uint8Array;
}

/** Goes to a helper with a band's texels, and comes back with its blocks in the same buffer. */
interface Parcel extends Size, Encoding {
  index: number;
  data: Uint8Array<ArrayBuffer>;
}

/** A few milliseconds of work. */
const BAND_TEXELS = 1 << 18;
/** So that a helper has more to do while we are in the middle of a band. */
const PARCELS_FOR_EACH_HELPER = 3;

function bandsOf(level: MipLevel, blocks: Uint8Array, { gpuFormat }: GpuChain): Band[] {
  const { width, height, depth } = level;
  const tallest = 4 * Math.ceil(BAND_TEXELS / (4 * width));
  const bands: Band[] = [];
  let [texelsAt, blocksAt] = [0, 0];
  for (let layer = 0; layer < depth; layer++) {
    for (let y = 0; y < height; y += tallest) {
      const size = { width, height: Math.min(tallest, height - y), depth: 1 };
      const texelsEnd = texelsAt + 4 * width * size.height;
      const blocksEnd = blocksAt + gpuBytesOf([size], gpuFormat);
      const data = bytesOf(level.data).subarray(texelsAt, texelsEnd);
      bands.push({ rows: { ...size, data }, blocks: blocks.subarray(blocksAt, blocksEnd) });
      [texelsAt, blocksAt] = [texelsEnd, blocksEnd];
    }
  }
  return bands;
}

function encodeInto(
  target: Uint8Array,
  rows: Band['rows'],
  { format, hints }: Encoding,
  encoders: WebAssembly.Instance,
): void {
  const blocks = encodeLevel(encoders, rows, format, hints);
  target.set(blocks);
  free(blocks);
}

/**
 * Encodes from the first band on, and lends bands from the last. It waits for no helper: one may be
 * slow to start, busy or ended, so what has not come back is encoded here.
 */
export async function encodeWithHelpers(
  chain: GpuChain,
  encoders: WebAssembly.Instance,
  helpers: MessagePort[],
): Promise<MipLevel[]> {
  const encoding = encodingOf(chain);
  const levels = chain.levels.map((level) => ({
    ...level,
    data: new Uint8Array(gpuBytesOf([level], chain.gpuFormat)),
  }));
  const bands = chain.levels.flatMap((level, i) => bandsOf(level, levels[i].data, chain));
  const parcelBytes = bands.reduce((most, { rows }) => Math.max(most, rows.data.length), 16);
  const unclaimed = [...bands.keys()];
  const lent = new Set<number>();

  function lend(helper: MessagePort, data: Parcel['data']): void {
    const index = unclaimed.pop();
    if (index === undefined) {
      free(data);
      return;
    }
    const { rows } = bands[index];
    data.set(rows.data);
    lent.add(index);
    helper.postMessage({ ...rows, ...encoding, index, data } satisfies Parcel, [data.buffer]);
  }

  for (const helper of helpers) {
    helper.onmessage = ({ data: { index, data } }: MessageEvent<Parcel>) => {
      const { blocks } = bands[index];
      if (lent.delete(index)) blocks.set(data.subarray(0, blocks.length));
      lend(helper, data);
    };
    for (let i = 0; i < PARCELS_FOR_EACH_HELPER; i++) lend(helper, new Uint8Array(parcelBytes));
  }
  while (unclaimed.length > 0 || lent.size > 0) {
    // The band that was lent last is the least likely to have been begun.
    const index = unclaimed.shift() ?? Math.min(...lent);
    lent.delete(index);
    encodeInto(bands[index].blocks, bands[index].rows, encoding, encoders);
    await yieldToPage();
  }
  return levels;
}

/** Encodes what comes through the port, until `dismiss` is called on its other end. */
export function help(port: MessagePort, encoders: WebAssembly.Instance): void {
  port.onmessage = ({ data: parcel }: MessageEvent<Parcel | null>) => {
    if (!parcel) return port.close();
    encodeInto(parcel.data, parcel, parcel, encoders);
    port.postMessage(parcel, [parcel.data.buffer]);
  };
}

export function dismiss(helper: MessagePort): void {
  helper.postMessage(null);
  helper.close();
}
