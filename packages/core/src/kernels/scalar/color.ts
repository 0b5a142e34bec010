import {
  P3_BLUE_IN_BLUE,
  P3_RED_IN_BLUE,
  P3_RED_IN_GREEN,
  P3_RED_IN_RED,
  WEIGHT_FLOOR,
} from '../constants.js';
import { heap, real, realIndex } from '../heap.js';
import { linearOf, srgbOf } from './srgb.js';

function eachTexel(
  row: number,
  count: number,
  visit: (reals: Float32Array | Float64Array, at: number) => void,
): void {
  for (let at = realIndex(row), end = at + count * 4; at < end; at += 4) visit(heap.reals, at);
}

/** Multiplies colour by alpha, in place. */
export function weigh(row: number, count: number): void {
  eachTexel(row, count, (reals, at) => {
    const weight = real(Math.max(reals[at + 3], 0) + WEIGHT_FLOOR);
    for (let lane = 0; lane < 3; lane++) reals[at + lane] *= weight;
    reals[at + 3] = weight;
  });
}

/** Copies a row: undoes `weigh`, clamps each lane, then premultiplies. */
export function restore(
  row: number,
  out: number,
  count: number,
  unweigh: boolean,
  premultiply: boolean,
  lowest: number,
  highest: number,
): void {
  const [low, high, distance] = [
    realIndex(lowest),
    realIndex(highest),
    realIndex(out) - realIndex(row),
  ];
  eachTexel(row, count, (reals, at) => {
    const weight = reals[at + 3];
    for (let lane = 3; lane >= 0; lane--) {
      let value = reals[at + lane];
      if (unweigh)
        value = real(lane === 3 ? weight - WEIGHT_FLOOR : weight === 0 ? 0 : value / weight);
      if (value < reals[low + lane]) value = reals[low + lane];
      if (value > reals[high + lane]) value = reals[high + lane];
      reals[at + distance + lane] =
        premultiply && lane < 3 ? value * reals[at + distance + 3] : value;
    }
  });
}

export function toLinear(row: number, count: number): void {
  const steps = heap.realBytes === 4 ? 3 : 6;
  eachTexel(row, count, (reals, at) => {
    for (let lane = at; lane < at + 3; lane++) reals[lane] = linearOf(reals[lane], steps);
  });
}

export function toSrgb(row: number, count: number): void {
  eachTexel(row, count, (reals, at) => {
    for (let lane = at; lane < at + 3; lane++) reals[lane] = srgbOf(reals[lane]);
  });
}

/** Puts Rec. 709 luminance in the red lane. Working from green keeps greys exact. */
export function toLuminance(row: number, count: number): void {
  eachTexel(row, count, (reals, at) => {
    const green = reals[at + 1];
    const red = real(real(reals[at] - green) * real(0.2126));
    reals[at] = green + real(red + real(real(reals[at + 2] - green) * real(0.0722)));
  });
}

/** Linear Display P3 to linear sRGB, from the differences to green, so that greys stay exact. */
export function fromP3(row: number, count: number): void {
  eachTexel(row, count, (reals, at) => {
    const green = reals[at + 1];
    const [red, blue] = [real(reals[at] - green), real(reals[at + 2] - green)];
    reals[at] = green + real(red * real(P3_RED_IN_RED));
    reals[at + 1] = green + real(red * real(P3_RED_IN_GREEN));
    reals[at + 2] =
      green + real(real(red * real(P3_RED_IN_BLUE)) + real(blue * real(P3_BLUE_IN_BLUE)));
  });
}

/** Completes two-channel normals. */
export function rebuildZ(row: number, count: number): void {
  eachTexel(row, count, (reals, at) => {
    const rest = real(1 - real(real(reals[at] * reals[at]) + real(reals[at + 1] * reals[at + 1])));
    reals[at + 2] = rest > 0 ? Math.sqrt(rest) : 0;
  });
}

/**
 * Makes vectors unit (those of `shortest` or less point along Z) and, if `biased`, maps -1..1 to
 * 0..1.
 */
export function fromVectors(
  row: number,
  count: number,
  renormalize: boolean,
  shortest: number,
  biased: boolean,
): void {
  eachTexel(row, count, (reals, at) => {
    const square = (lane: number) => real(reals[at + lane] * reals[at + lane]);
    const length = real(Math.sqrt(real(real(square(0) + square(1)) + square(2))));
    for (let lane = 0; lane < 3; lane++) {
      let value = reals[at + lane];
      if (renormalize) value = length > real(shortest) ? real(value / length) : lane >> 1;
      reals[at + lane] = biased ? real(value * 0.5) + 0.5 : value;
    }
  });
}
