// The sRGB curves by Newton's method: Math.pow may differ between engines, and the output may not.
import { real } from '../heap.js';

type Round = (value: number) => number;

/** A first guess at x^0.4 and x^(1/3) alike. */
function threeEighthsPower(x: number, round: Round): number {
  const quarter = round(Math.sqrt(round(Math.sqrt(x))));
  return round(quarter * round(Math.sqrt(quarter)));
}

/** `steps` of 3 reach single precision, 6 double. */
export function linearOf(encoded: number, steps: number, round: Round = real): number {
  if (!(encoded > round(0.04045))) return round(encoded / round(12.92));
  const base = round(round(encoded + round(0.055)) / round(1 + round(0.055)));
  const square = round(base * base);
  let root = threeEighthsPower(base, round);
  for (let step = 0; step < steps; step++) {
    const rootSquared = round(root * root);
    const error = round(round(square / round(rootSquared * rootSquared)) - root);
    root = round(root + round(error * round(0.2)));
  }
  return round(square * root);
}

export function srgbOf(light: number): number {
  if (!(light > real(0.0031308))) return real(light * real(12.92));
  const half = real(Math.sqrt(light));
  let root = threeEighthsPower(half, real);
  for (let step = 0; step < 3; step++) {
    root = real(root + real(real(real(half / real(root * root)) - root) * real(1 / 3)));
  }
  return real(real(real(real(Math.sqrt(half)) * root) * real(1.055)) - real(0.055));
}
