// Moves stored rows between the caller's memory and the kernels' heap.
import { heap } from '../../kernels/heap.js';
import { allocate, type Kernels, storeBytes, withKernels } from '../../kernels/workspace.js';
import { bytesOf, FORMATS, rowBytes, type TexelFormat, TYPES } from '../../pixels/formats.js';
import { createLevel, type Raster, rasterOfLevel, rowStart, viewAsLevel } from '../../raster.js';
import type { MipLevel } from '../../types.js';
import { meanKernel } from './mean-kernel.js';

export type RowMover = (y: number, z: number, address: number) => void;

/** Up to this many bytes, a loop is quicker than making a view to copy from. */
const LONGEST_LOOPED_ROW = 32;

function bitsInRow(raster: Raster): number {
  return raster.width * FORMATS[raster.format].channels.length;
}

function bitMask(raster: Raster, bit: number): number {
  return raster.lsbFirst ? 1 << (bit & 7) : 0x80 >> (bit & 7);
}

/** Reverses the bytes of each element of a row, from one place in the heap to another. */
function swapper(kernels: Kernels, raster: Raster): (from: number, out: number) => void {
  const last = TYPES[raster.type].array.BYTES_PER_ELEMENT - 1;
  const order = storeBytes(Array.from({ length: 16 }, (_, i) => i ^ last));
  const noFill = storeBytes(new Uint8Array(16));
  const groups = Math.ceil(rowBytes(raster, raster.width) / 16);
  return (from, out) => kernels.shuffle(from, 16, out, 16, groups, order, noFill);
}

const spreadBits: Int32Array[] = [];

/** For each byte, its eight bits as bytes of 0 and `one`, in two words. */
function spreadTable(lsbFirst: boolean, one: number): Int32Array {
  const bitOf = (i: number) => ((i >> 3) >> (lsbFirst ? i & 7 : 7 - (i & 7))) & 1;
  const key = 2 * one + Number(lsbFirst);
  spreadBits[key] ??= new Int32Array(new Uint8Array(2048).map((_, i) => one * bitOf(i)).buffer);
  return spreadBits[key];
}

/** Spreads eight bits at a time into bytes, so it may write seven past the row. */
function bitReader(raster: Raster, one: number): RowMover {
  const { bytes, startBit, lsbFirst } = raster;
  const table = spreadTable(lsbFirst, one);
  const count = (bitsInRow(raster) + 7) >> 3;
  return (y, z, address) => {
    const { ints } = heap;
    const start = rowStart(raster, y, z);
    for (let at = start, out = address >>> 2; at < start + count; at++, out += 2) {
      let eight = bytes[at];
      if (startBit > 0) {
        const next = bytes[at + 1] ?? 0;
        eight =
          (lsbFirst ? (eight | (next << 8)) >> startBit : ((eight << 8) | next) >> (8 - startBit)) &
          0xff;
      }
      ints[out] = table[2 * eight];
      ints[out + 1] = table[2 * eight + 1];
    }
  };
}

/** Gives a row of half the size, with a byte that counts the set bits of each 2x2 block. */
export function bitCounter(kernels: Kernels, bitmap: Raster): RowMover {
  // The mean of four bytes that are each 0 or 4 is the count.
  const read = bitReader(bitmap, 4);
  const mean = meanKernel(kernels, { format: bitmap.format, type: 'unsigned_byte' });
  const [above, below] = [allocate(bitsInRow(bitmap)), allocate(bitsInRow(bitmap))];
  return (y, z, address) => {
    read(2 * y, z, above);
    read(2 * y + 1, z, below);
    mean(above, below - above, false, address, bitmap.width / 2, false);
  };
}

/** Copies a row into the heap, little-endian, with a byte of 0 or `one` for each bit of a bitmap. */
export function rowReader(kernels: Kernels, raster: Raster, one = 1): RowMover {
  const { bytes } = raster;
  if (raster.type === 'bitmap') return bitReader(raster, one);
  const length = rowBytes(raster, raster.width);
  const { buffer, byteOffset } = bytes;
  const copy: RowMover = (y, z, address) =>
    heap.bytes.set(new Uint8Array(buffer, byteOffset + rowStart(raster, y, z), length), address);
  if (!raster.swapBytes) return copy;
  const swap = swapper(kernels, raster);
  const unswapped = allocate(length);
  return (y, z, address) => {
    copy(y, z, unswapped);
    swap(unswapped, address);
  };
}

/** The reverse of `rowReader`. Padding between rows is left as it is. */
function rowWriter(kernels: Kernels, raster: Raster): RowMover {
  const { bytes } = raster;
  if (raster.type === 'bitmap') {
    return (y, z, address) => {
      const start = rowStart(raster, y, z);
      for (let i = 0, bit = raster.startBit, count = bitsInRow(raster); i < count; i++, bit++) {
        if (heap.bytes[address + i]) bytes[start + (bit >> 3)] |= bitMask(raster, bit);
        else bytes[start + (bit >> 3)] &= ~bitMask(raster, bit);
      }
    };
  }
  const length = rowBytes(raster, raster.width);
  const copy: RowMover = (y, z, address) => {
    const start = rowStart(raster, y, z);
    if (length > LONGEST_LOOPED_ROW) bytes.set(new Uint8Array(heap.buffer, address, length), start);
    else for (let i = 0, from = heap.bytes; i < length; i++) bytes[start + i] = from[address + i];
  };
  if (!raster.swapBytes) return copy;
  const swap = swapper(kernels, raster);
  const swapped = allocate(length);
  return (y, z, address) => {
    swap(address, swapped);
    copy(y, z, swapped);
  };
}

export function levelWriter(kernels: Kernels, level: MipLevel, texelFormat: TexelFormat): RowMover {
  return rowWriter(kernels, rasterOfLevel(level, texelFormat));
}

/**
 * Copies pixels between two layouts of one size, format and type. A bitmap may also go to and from
 * bytes of 0 and `one`.
 */
export function copyRaster(from: Raster, to: Raster, one = 1): void {
  withKernels(false, (kernels) => {
    const read = rowReader(kernels, from, one);
    const write = rowWriter(kernels, to);
    const row = allocate(Math.max(rowBytes(from, from.width), bitsInRow(from)));
    for (let z = 0; z < from.depth; z++) {
      for (let y = 0; y < from.height; y++) {
        read(y, z, row);
        write(y, z, row);
      }
    }
  });
}

export function bitmapToBytes(bitmap: Raster): MipLevel {
  const texelFormat = { format: bitmap.format, type: 'unsigned_byte' } as const;
  const level = createLevel(bitmap, texelFormat);
  // An index is a number, not a fraction of 1.
  copyRaster(bitmap, rasterOfLevel(level, texelFormat), bitmap.format === 'color_index' ? 1 : 255);
  return level;
}

/**
 * The raster's own pixels as a tight level: a copy, unless `share` allows a view and one is
 * possible.
 */
export function toLevel(raster: Raster, share: boolean): MipLevel {
  const view = viewAsLevel(raster);
  if (view && share) return view;
  const level = createLevel(raster, raster);
  if (view) bytesOf(level.data).set(bytesOf(view.data));
  else copyRaster(raster, rasterOfLevel(level, raster));
  return level;
}
