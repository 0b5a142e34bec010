// A plane has one single-precision value for each texel. These work four at a time, so they run up
// to three past `count`.
import { heap, real, realIndex } from '../heap.js';

function roundedUp(count: number): number {
  return (count + 3) & ~3;
}

/** The alpha of RGBA8 texels, as fractions of 1. */
export function alphaToPlane(from: number, out: number, count: number): void {
  for (let i = 0; i < roundedUp(count); i++) {
    heap.reals[realIndex(out) + i] = heap.bytes[from + 4 * i + 3] / 255;
  }
}

/** A weighted sum of two planes, held between `lowest` and a third, and rounded to 1 / `steps`. */
export function mixPlanes(
  a: number,
  aWeight: number,
  b: number,
  bWeight: number,
  lowest: number,
  ceiling: number,
  steps: number,
  out: number,
  count: number,
): void {
  const { reals } = heap;
  const [first, second, most, target] = [a, b, ceiling, out].map(realIndex);
  for (let i = 0; i < roundedUp(count); i++) {
    let value = real(
      real(reals[first + i] * real(aWeight)) + real(reals[second + i] * real(bWeight)),
    );
    if (!(value > lowest)) value = lowest;
    if (value > reals[most + i]) value = reals[most + i];
    reals[target + i] = Math.floor(real(real(value * steps) + 0.5)) * real(1 / steps);
  }
}

function lerp(from: number, to: number, share: number): number {
  return real(from + real(real(to - from) * share));
}

/**
 * Takes a bilinear sample in each texel of a row, towards the neighbours `across` and `down` bytes
 * away. Counts those that reach their value in `least`, and adds 1 to `passes`, if given, for each.
 */
export function testSamples(
  row: number,
  across: number,
  down: number,
  xShare: number,
  yShare: number,
  least: number,
  passes: number,
  count: number,
): number {
  const { reals } = heap;
  const [start, limits, target] = [row, least, passes].map(realIndex);
  const [x, y] = [across / 4, down / 4];
  let passing = 0;
  for (let i = 0, at = start; i < roundedUp(count); i++, at++) {
    const near = lerp(reals[at], reals[at + x], xShare);
    const far = lerp(reals[at + y], reals[at + y + x], xShare);
    if (!(lerp(near, far, yShare) >= reals[limits + i])) continue;
    if (passes !== 0) reals[target + i]++;
    passing++;
  }
  return passing;
}

/**
 * Counts the samples, of 2x2 in a texel, that pass between a padded row of RGBA8 and the row before
 * it. A sample is 16 times an alpha, and passes above `upperFail` in that row and `lowerFail` in this.
 * `above` has four bytes for each texel, where each call leaves what the next needs.
 */
export function testBetweenRows(
  row: number,
  above: number,
  count: number,
  upperFail: number,
  lowerFail: number,
): number {
  const { bytes } = heap;
  const sums = new Int16Array(heap.buffer, above, 2 * count);
  let passing = 0;
  for (let i = 0; i < 2 * count; i++) {
    const at = row + 4 * (i >> 1) + 3;
    const lower = 3 * bytes[at] + bytes[i & 1 ? at + 4 : at - 4];
    passing += Number(3 * sums[i] + lower > upperFail) + Number(3 * lower + sums[i] > lowerFail);
    sums[i] = lower;
  }
  return passing;
}
