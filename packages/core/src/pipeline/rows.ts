// Moves stored rows between the caller's memory and the kernels' heap.
import { heap } from '../kernels/heap.js';
import { allocate, type Kernels, storeBytes, withKernels } from '../kernels/workspace.js';
import { bytesOf, FORMATS, rowBytes, type TexelFormat, TYPES } from '../pixels/formats.js';
import {
  createLevel,
  type Raster,
  rasterOfLevel,
  rowStart,
  viewAsLevel,
} from '../pixels/raster.js';
import type { MipLevel } from '../types.js';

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

/** Spreads eight bits at a time into bytes, so it may write seven past the row. */
function bitReader(raster: Raster): RowMover {
  const { bytes, startBit, lsbFirst } = raster;
  const count = bitsInRow(raster);
  return (y, z, address) => {
    const { ints } = heap;
    for (
      let bit = 0, at = rowStart(raster, y, z), out = address >>> 2;
      bit < count;
      bit += 8, at++, out += 2
    ) {
      const next = startBit > 0 && at + 1 < bytes.length ? bytes[at + 1] : 0;
      const eight =
        (lsbFirst
          ? (bytes[at] | (next << 8)) >> startBit
          : ((bytes[at] << 8) | next) >> (8 - startBit)) & 0xff;
      // The product has a copy of the four bits for each byte, each with another of them at the
      // byte's bottom.
      ints[out] = lsbFirst
        ? Math.imul(eight & 15, 0x204081) & 0x1010101
        : (Math.imul(eight >> 4, 0x8040201) >>> 3) & 0x1010101;
      ints[out + 1] = lsbFirst
        ? Math.imul(eight >> 4, 0x204081) & 0x1010101
        : (Math.imul(eight & 15, 0x8040201) >>> 3) & 0x1010101;
    }
  };
}

/** Copies a row into the heap, little-endian, with a byte for each bit of a bitmap. */
export function rowReader(kernels: Kernels, raster: Raster): RowMover {
  const { bytes } = raster;
  if (raster.type === 'bitmap') return bitReader(raster);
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
 * bytes of 0 and 1.
 */
export function copyRaster(from: Raster, to: Raster): void {
  withKernels(false, (kernels) => {
    const read = rowReader(kernels, from);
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
  copyRaster(bitmap, rasterOfLevel(level, texelFormat));
  // An index is a number, not a fraction of 1.
  if (bitmap.format === 'color_index') return level;
  const { data } = level;
  const words = new Int32Array(data.buffer, 0, data.length >> 2);
  for (let i = 0; i < words.length; i++) words[i] = Math.imul(words[i], 255);
  for (let i = 4 * words.length; i < data.length; i++) data[i] *= 255;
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
