// A range is four bytes: the lowest and the highest alpha that a texel may take, one unused, and an
// alpha, which lies where that of an RGBA8 texel does.
import { heap, real } from '../heap.js';

/** The range over each 2x2 of two rows of words, whose lows and highs lie at these bit shifts. */
export function quarterRanges(
  top: number,
  bottom: number,
  lowShift: number,
  highShift: number,
  out: number,
  count: number,
): void {
  const { bytes, ints } = heap;
  const extreme = (pick: typeof Math.min, at: number) =>
    pick(bytes[top + at], bytes[top + at + 4], bytes[bottom + at], bytes[bottom + at + 4]);
  for (let i = 0; i < count; i++) {
    const low = extreme(Math.min, 8 * i + lowShift / 8);
    ints[(out >>> 2) + i] = low | (extreme(Math.max, 8 * i + highShift / 8) << 8);
  }
}

/**
 * A range that crosses `least` and is no narrower than `narrowest` takes its texel's alpha. Any
 * other is settled: it shrinks to that alpha, and stands in as solid or clear. Both kinds are made
 * to reach `lowestPass` or `highestFail`, so that rounding cannot take them across the cutoff.
 */
export function settleRanges(
  texels: number,
  ranges: number,
  count: number,
  least: number,
  narrowest: number,
  lowestPass: number,
  highestFail: number,
): void {
  const { bytes } = heap;
  for (let i = 0, at = ranges; i < count; i++, at += 4) {
    const [low, high, alpha] = [bytes[at], bytes[at + 1], bytes[texels + 4 * i + 3]];
    if (low < least && high >= least && high - low >= narrowest) {
      bytes[at] = Math.min(low, highestFail);
      bytes[at + 1] = Math.max(high, lowestPass);
      bytes[at + 3] = alpha;
      continue;
    }
    const passes = alpha >= least;
    bytes[at] = passes ? Math.max(alpha, lowestPass) : Math.min(alpha, highestFail);
    bytes[at + 1] = bytes[at];
    bytes[at + 3] = passes ? 255 : 0;
  }
}

function roundToEven(value: number): number {
  return real(value + 2 ** 23) - 2 ** 23;
}

/** Gives RGBA8 texels their ranges' alphas, scaled from the low end and rounded to 255 / `steps`. */
export function scaleInRanges(
  ranges: number,
  gain: number,
  steps: number,
  texels: number,
  count: number,
): void {
  const { bytes } = heap;
  for (let i = 0, at = ranges; i < count; i++, at += 4) {
    const [low, high] = [bytes[at], bytes[at + 1]];
    const scaled = real(low + real((bytes[at + 3] - low) * real(gain)));
    const step = roundToEven(real(Math.min(Math.max(scaled, low), high) * real(steps / 255)));
    bytes[texels + 4 * i + 3] = roundToEven(real(step * real(255 / steps)));
  }
}
