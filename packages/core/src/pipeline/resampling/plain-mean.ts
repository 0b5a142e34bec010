// GLU's own reduction: stored values averaged as they are, and rounded level by level.
import { heap } from '../../kernels/heap.js';
import { allocate, SLACK_BYTES, withKernels } from '../../kernels/workspace.js';
import { bytesOf, TYPES } from '../../pixels/formats.js';
import { storageOf } from '../../pixels/storage.js';
import { createLevel, type Raster, rasterOfLevel, viewAsLevel } from '../../raster.js';
import type { MipLevel, Size } from '../../types.js';
import { meanKernel } from './mean-kernel.js';
import { plainRecipe } from './recipe.js';
import { resample } from './resample.js';
import { levelWriter, type RowMover, rowReader } from './rows.js';
import { isQuartered } from './taps.js';

/** Rows are copied in about this many bytes at a time: few calls, and still in cache. */
const STRIP_BYTES = 1 << 17;

/** Leaves `count` rows from `y` on at an address, with no gap between them. */
type StripMover = (y: number, count: number, address: number) => void;

export function halvesExactly(from: Size, to: Size): boolean {
  const halves = (a: number, b: number) => a === 2 * b || (a === 1 && b === 1);
  return (
    halves(from.width, to.width) && halves(from.height, to.height) && halves(from.depth, to.depth)
  );
}

/**
 * Each row of a level pulls the two or four rows under it, so the source is read once, in cache.
 */
function halveInTurn(source: Raster, sizes: Size[], truncateLikeGlu: boolean): MipLevel[] {
  const levels = sizes.map((size) => createLevel(size, source));
  const { texelBytes } = storageOf(source);
  withKernels(false, (kernels) => {
    const mean = meanKernel(kernels, source);
    const top = levels.reduce<RowMover>(
      (pull, level, i) => {
        const from = i > 0 ? sizes[i - 1] : source;
        const volume = from.depth > 1;
        const length = Math.max(2, from.width) * texelBytes;
        const pitch = Math.ceil((length + SLACK_BYTES) / 64) * 64;
        const rows = allocate(4 * pitch);
        // Stale bytes past a row could look like NaN, which would send it down the slow path.
        if (TYPES[source.type].kind === 'float') heap.bytes.fill(0, rows, rows + 4 * pitch);
        const write = levelWriter(kernels, level, source);
        const truncate =
          truncateLikeGlu &&
          !TYPES[source.type].fields &&
          (volume || from.width === 1 || from.height === 1);
        return (y, z, out) => {
          // A side of 1 counts its texel twice, which leaves the mean as it is.
          for (let k = 0, row = rows; k < (volume ? 4 : 2); k++, row += pitch) {
            if (k & 1 && from.height === 1)
              heap.bytes.copyWithin(row, row - pitch, row - pitch + length);
            else pull(2 * y + (k & 1), 2 * z + (k >> 1), row);
            if (from.width === 1) heap.bytes.copyWithin(row + texelBytes, row, row + texelBytes);
          }
          mean(rows, pitch, volume, out, level.width, truncate);
          write(y, z, out);
        };
      },
      rowReader(kernels, source),
    );
    const last = sizes[sizes.length - 1];
    const out = allocate(last.width * texelBytes);
    for (let z = 0; z < last.depth; z++) for (let y = 0; y < last.height; y++) top(y, z, out);
  });
  return levels;
}

/** `halveInTurn` for the usual case: flat levels, whose rows lie one after another in memory. */
function halveInStrips(source: Raster, pixels: Uint8Array, sizes: Size[]): MipLevel[] {
  const levels = sizes.map((size) => createLevel(size, source));
  const { texelBytes } = storageOf(source);
  withKernels(false, (kernels) => {
    const mean = meanKernel(kernels, source);
    const sourceLength = source.width * texelBytes;
    const readSource: StripMover = (y, count, out) =>
      heap.bytes.set(pixels.subarray(y * sourceLength, (y + count) * sourceLength), out);

    const top = levels.reduce<StripMover>((pull, { data, width, height }) => {
      const length = width * texelBytes;
      const tallest = Math.min(height, Math.ceil(STRIP_BYTES / (4 * length)));
      const stripBytes = 4 * tallest * length;
      const strip = allocate(stripBytes);
      // As in `halveInTurn`, what lies past the last row must not look like NaN.
      heap.bytes.fill(0, strip + stripBytes, strip + stripBytes + SLACK_BYTES);
      const target = bytesOf(data);
      return (y, count, out) => {
        for (let row = 0; row < count; row++) {
          const inStrip = row % tallest;
          if (inStrip === 0) pull(2 * (y + row), 2 * Math.min(tallest, count - row), strip);
          mean(strip + 4 * inStrip * length, 2 * length, false, out + row * length, width, false);
        }
        target.set(heap.bytes.subarray(out, out + count * length), y * length);
      };
    }, readSource);

    const { width, height } = sizes[sizes.length - 1];
    const out = allocate(width * texelBytes);
    for (let y = 0; y < height; y++) top(y, 1, out);
  });
  return levels;
}

/** The first levels of `sizes`: as many as one pass can make. */
function nextLevels(source: Raster, sizes: Size[], truncateLikeGlu: boolean): MipLevel[] {
  const leading = (holds: (from: Size, to: Size) => boolean) => {
    const end = sizes.findIndex((size, i) => !holds(sizes[i - 1] ?? source, size));
    return end < 0 ? sizes : sizes.slice(0, end);
  };
  const tight = viewAsLevel(source);
  const quarters = leading((from, to) => isQuartered(from, to, 'box'));
  if (tight && quarters.length > 0) return halveInStrips(source, bytesOf(tight.data), quarters);
  const halves = source.type === 'bitmap' ? [] : leading(halvesExactly);
  if (halves.length > 0) return halveInTurn(source, halves, truncateLikeGlu);
  return resample(source, [sizes[0]], plainRecipe(source, source));
}

/**
 * Makes a level of each size from the rounded one before. libGLU rounds only the mean of a flat
 * 2x2 block and cuts the others toward zero; `truncateLikeGlu` does the same.
 */
export function plainMeans(source: Raster, sizes: Size[], truncateLikeGlu = false): MipLevel[] {
  if (sizes.length === 0) return [];
  const levels = nextLevels(source, sizes, truncateLikeGlu);
  if (levels.length === sizes.length) return levels;
  return levels.concat(
    plainMeans(
      rasterOfLevel(levels[levels.length - 1], source),
      sizes.slice(levels.length),
      truncateLikeGlu,
    ),
  );
}
