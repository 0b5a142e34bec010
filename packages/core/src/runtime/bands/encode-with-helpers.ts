import { encodeLevel } from '../../blocks/encode-level.js';
import { gpuBytesOf } from '../../gpu/formats.js';
import { encodingOf, type GpuChain } from '../../gpu/gpu-chain.js';
import { bytesOf } from '../../pixels/formats.js';
import { free } from '../../pixels/free.js';
import type { MipLevel, Size } from '../../types.js';
import { yieldToPage } from '../yield-to-page.js';
import { bandHeightFor, type Parcel, send } from './parcel.js';

interface Band {
  rows: Size & { data: Uint8Array };
  /** Its place in the level's blocks. */
  blocks: Uint8Array<ArrayBuffer>;
}

/** So that a helper has more to do while we are in the middle of a band. */
const PARCELS_FOR_EACH_HELPER = 3;

function bandsOf(level: MipLevel, blocks: Band['blocks'], { gpuFormat }: GpuChain): Band[] {
  const { width, height, depth } = level;
  const tallest = bandHeightFor(width);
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

/**
 * Encodes from the first band on, and lends bands from the last. It waits for no helper: one may be
 * slow to start, busy or ended, so what has not come back is encoded here. `begun` lists the bands
 * whose early parcels are good.
 */
export async function encodeWithHelpers(
  chain: GpuChain,
  encoders: WebAssembly.Instance,
  helpers: MessagePort[],
  begun: number[] = [],
): Promise<MipLevel[]> {
  const encoding = encodingOf(chain);
  const levels = chain.levels.map((level) => ({
    ...level,
    data: new Uint8Array(gpuBytesOf([level], chain.gpuFormat)),
  }));
  const bands = chain.levels.flatMap((level, i) => bandsOf(level, levels[i].data, chain));
  const parcelBytes = bands.reduce((most, { rows }) => Math.max(most, rows.data.length), 16);
  const lent = new Set(begun);
  const unclaimed = [...bands.keys()].filter((index) => !lent.has(index));

  function lend(helper: MessagePort, data: Parcel['data']): void {
    const index = unclaimed.pop();
    if (index === undefined) {
      free(data);
      return;
    }
    const { rows } = bands[index];
    data.set(rows.data);
    lent.add(index);
    send(helper, { ...rows, ...encoding, index, data });
  }

  for (const helper of helpers) {
    helper.onmessage = ({ data: { index, data, isEarly } }: MessageEvent<Parcel>) => {
      const isGood = !isEarly || begun.includes(index);
      if (isGood && lent.delete(index)) {
        const { blocks } = bands[index];
        blocks.set(data.subarray(0, blocks.length));
      }
      if (isEarly) free(data);
      else lend(helper, data);
    };
    for (let i = 0; i < PARCELS_FOR_EACH_HELPER; i++) lend(helper, new Uint8Array(parcelBytes));
  }
  while (unclaimed.length > 0 || lent.size > 0) {
    // The band that was lent last is the least likely to have been begun.
    const index = unclaimed.shift() ?? [...lent][lent.size - 1];
    lent.delete(index);
    encodeLevel(encoders, bands[index].rows, encoding.format, encoding.hints, bands[index].blocks);
    await yieldToPage();
  }
  return levels;
}
