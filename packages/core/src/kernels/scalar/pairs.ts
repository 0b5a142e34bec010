import { heap, real } from '../heap.js';

/**
 * One value of a symmetric filter, from the sum of each mirrored pair of taps. `weights` indexes
 * `heap.reals`.
 */
export function sumOfPairs(
  pairs: number,
  weights: number,
  pairSum: (pair: number, at: number) => number,
  at: number,
): number {
  const middle = pairSum(0, at);
  let sum = real(middle * 0.5);
  for (let pair = 1; pair < pairs; pair++)
    sum = real(sum + real(real(pairSum(pair, at) - middle) * heap.reals[weights + pair]));
  return sum;
}

export function meanOfTwo(a: number, b: number): number {
  return real(real(a + b) * 0.5);
}
