// Both filters add weighted differences from their heaviest tap, so a flat image stays exactly
// flat however the weights round.
import { COMBINE_MAX, COMBINE_SUM } from '../constants.js';
import { heap, real, realIndex } from '../heap.js';
import { meanOfTwo, sumOfPairs } from './pairs.js';

/**
 * Halves an axis with a symmetric filter. `offsets` lists the taps' addresses in mirrored pairs,
 * the innermost first; all move on by `stride` bytes for each texel.
 */
export function halve(
  pairs: number,
  offsets: number,
  weights: number,
  stride: number,
  out: number,
  count: number,
): void {
  const { reals, ints } = heap;
  const [table, weight, step, target] = [
    offsets >>> 2,
    realIndex(weights),
    realIndex(stride),
    realIndex(out),
  ];
  const pairSum = (pair: number, at: number) =>
    real(
      reals[realIndex(ints[table + 2 * pair]) + at] +
        reals[realIndex(ints[table + 2 * pair + 1]) + at],
    );
  for (let i = 0; i < count * 4; i++)
    reals[target + i] = sumOfPairs(pairs, weight, pairSum, (i >> 2) * step + (i & 3));
}

/** `halve` with a box along two rows, and then across them, in one step. */
export function quarter(above: number, below: number, out: number, count: number): void {
  const { reals } = heap;
  for (let i = 0; i < count * 4; i++) {
    const at = 2 * i - (i & 3);
    const along = (row: number) =>
      meanOfTwo(reals[realIndex(row) + at], reals[realIndex(row) + at + 4]);
    reals[realIndex(out) + i] = meanOfTwo(along(above), along(below));
  }
}

/**
 * Filters by a table of addresses and weights, the heaviest tap first. `along` a row, each texel
 * has its own taps; across rows, one set of taps moves along with the texel.
 */
export function gather(
  combine: number,
  taps: number,
  offsets: number,
  weights: number,
  along: boolean,
  out: number,
  count: number,
): void {
  const { reals, ints } = heap;
  const [weightTable, step] = [realIndex(weights), along ? taps : 0];
  for (let x = 0, target = realIndex(out); x < count; x++, target += 4) {
    const table = (offsets >>> 2) + x * step;
    const at = along ? 0 : 4 * x;
    const first = realIndex(ints[table]) + at;
    for (let lane = 0; lane < 4; lane++) reals[target + lane] = reals[first + lane];
    for (let tap = 1; tap < taps; tap++) {
      const texel = realIndex(ints[table + tap]) + at;
      const weight = reals[weightTable + x * step + tap];
      for (let lane = 0; lane < 4; lane++) {
        const value = reals[texel + lane];
        if (combine === COMBINE_SUM)
          reals[target + lane] += real(real(value - reals[first + lane]) * weight);
        else if (
          combine === COMBINE_MAX ? reals[target + lane] < value : value < reals[target + lane]
        )
          reals[target + lane] = value;
      }
    }
  }
}
