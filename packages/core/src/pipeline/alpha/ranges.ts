// The lowest and the highest alpha of the source under each texel of a level.
import { heap } from '../../kernels/heap.js';
import { allocate, withKernels } from '../../kernels/workspace.js';
import type { Size } from '../../types.js';
import { isQuartered } from '../resampling/taps.js';
import { type WordLevel, wordLevel } from './alpha-level.js';

/** Where in a word its lowest and its highest alpha lie, in bits. */
type Shifts = [low: number, high: number];

function quarter(from: WordLevel, [low, high]: Shifts, to: WordLevel): void {
  withKernels(false, (kernels) => {
    const [rows, out] = [allocate(8 * from.width), allocate(4 * to.width)];
    const ranges = new Int32Array(heap.buffer, out, to.width);
    for (let y = 0; y < to.height; y++) {
      heap.ints.set(from.words.subarray(2 * y * from.width, 2 * (y + 1) * from.width), rows >>> 2);
      kernels.quarterRanges(rows, rows + 4 * from.width, low, high, out, to.width);
      to.words.set(ranges, y * to.width);
    }
  });
}

/** For each of `to` texels along a side, the first of `from` that it touches, and the end. */
function footprints(from: number, to: number): [firsts: Int32Array, ends: Int32Array] {
  const texels = new Int32Array(to);
  return [
    texels.map((_, i) => Math.floor((i * from) / to)),
    texels.map((_, i) => Math.ceil(((i + 1) * from) / to)),
  ];
}

function rescale({ words, width, height }: WordLevel, shifts: Shifts, to: WordLevel): void {
  const [lowShift, highShift] = shifts;
  const [lefts, rights] = footprints(width, to.width);
  const [tops, bottoms] = footprints(height, to.height);
  for (let y = 0; y < to.height; y++) {
    for (let x = 0; x < to.width; x++) {
      let low = 255;
      let high = 0;
      for (let row = tops[y] * width; row < bottoms[y] * width; row += width) {
        for (let at = row + lefts[x]; at < row + rights[x]; at++) {
          low = Math.min(low, (words[at] >>> lowShift) & 255);
          high = Math.max(high, (words[at] >>> highShift) & 255);
        }
      }
      to.words[y * to.width + x] = low | (high << 8);
    }
  }
}

/** A level of ranges for each size, laid out as `kernels/scalar/ranges.ts` says. */
export function rangesUnder(source: WordLevel, sizes: Size[]): WordLevel[] {
  const levels = sizes.map(wordLevel);
  for (const [i, level] of levels.entries()) {
    const from = levels[i - 1] ?? source;
    const reduce = isQuartered(from, level, 'box') ? quarter : rescale;
    reduce(from, i === 0 ? [24, 24] : [0, 8], level);
  }
  return levels;
}
