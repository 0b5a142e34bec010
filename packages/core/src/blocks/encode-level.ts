// Every app's worker holds this file, so it must not import the encoders' binary.
import type { Size } from '../types.js';

/** In the order of `Format` in `assembly/blocks/index.ts`. */
export const BLOCK_FORMATS = ['bc7', 'astc', 'bc5', 'eac_rg11', 'bc1', 'etc2'] as const;

/**
 * A GPU format whose blocks hold 4x4 texels. `bc7` and `astc` hold RGBA in 16 bytes, `bc5` and
 * `eac_rg11` red and green in 16, and `bc1` and `etc2` RGB in 8.
 */
export type BlockFormat = (typeof BLOCK_FORMATS)[number];

export interface BlockHints {
  /** A texel's colour matters less the clearer it is. Otherwise all four channels count alike. */
  alphaIsOpacity: boolean;
  /** The formats without z make each normal unit length first. */
  isNormalMap: boolean;
}

interface Encoders {
  memory: WebAssembly.Memory;
  firstFreeByte: WebAssembly.Global;
  encode(
    format: number,
    source: number,
    across: number,
    down: number,
    target: number,
    alphaIsOpacity: boolean,
  ): void;
  makeNormalsUnit(start: number, end: number): void;
}

const PAGE_BYTES = 65536;
/** A band of texels and its blocks stay in the processor's cache. */
const BAND_BYTES = 131072;

/**
 * The blocks of a level of tight RGBA8, one layer after another. Part blocks repeat the edge.
 * A block depends on its own texels alone, so whole rows of blocks can be encoded apart.
 * `into` may be the texels' own array, since the blocks never overtake them.
 */
export function encodeLevel(
  encoders: WebAssembly.Instance,
  { data, width, height, depth }: Size & { data: ArrayBufferView },
  format: BlockFormat,
  hints: BlockHints,
  into?: Uint8Array<ArrayBuffer>,
): Uint8Array<ArrayBuffer> {
  const { memory, firstFreeByte, encode, makeNormalsUnit } =
    encoders.exports as unknown as Encoders;
  const across = Math.ceil(width / 4);
  const down = Math.ceil(height / 4);
  const rowBytes = width * 4;
  const pitch = across * 16;
  const blockRowBytes = across * (format === 'bc1' || format === 'etc2' ? 8 : 16);
  const bandRows = Math.ceil(BAND_BYTES / (4 * pitch));

  const source: number = firstFreeByte.value;
  const target = source + bandRows * 4 * pitch;
  const missing = target + bandRows * blockRowBytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
  const heap = new Uint8Array(memory.buffer);
  const texels = new Uint32Array(memory.buffer);

  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  const blocks = into ?? new Uint8Array(blockRowBytes * down * depth);
  for (let first = 0; first < down * depth; first += bandRows) {
    const rows = Math.min(bandRows, down * depth - first);
    // With no part blocks, a band is copied at once.
    const together = width % 4 || height % 4 ? 1 : 4 * rows;
    for (let row = 0; row < 4 * rows; row += together) {
      const layer = Math.floor((first + (row >> 2)) / down);
      const y = Math.min(4 * (first - layer * down) + row, height - 1);
      const from = (layer * height + y) * rowBytes;
      const to = source + row * pitch;
      heap.set(bytes.subarray(from, from + together * rowBytes), to);
      for (let x = width; x < 4 * across; x++) texels[to / 4 + x] = texels[to / 4 + x - 1];
    }
    if (hints.isNormalMap && (format === 'bc5' || format === 'eac_rg11')) {
      makeNormalsUnit(source, source + 4 * rows * pitch);
    }
    encode(BLOCK_FORMATS.indexOf(format), source, across, rows, target, hints.alphaIsOpacity);
    blocks.set(heap.subarray(target, target + rows * blockRowBytes), first * blockRowBytes);
  }
  return blocks;
}
