// The wide filters, from arithmetic alone: Math.sin may differ between engines, and the output may
// not.
import type { FilterName } from './recipe.js';

export interface WideFilter {
  /** In output texels: 1, 2 or 3. */
  radius: number;
  /** For a distance from 0 up to the radius; weights are normalised later. */
  weight(distance: number): number;
  hasNegativeLobes: boolean;
}

function sinc(x: number): number {
  const whole = Math.round(x);
  const angle = Math.PI * (x - whole);
  let series = 1;
  for (let n = 20; n > 0; n -= 2) series = 1 - (series * angle * angle) / (n * (n + 1));
  return whole === 0 ? series : ((whole & 1 ? -series : series) * angle) / (Math.PI * x);
}

/** The modified Bessel function I0, of the square root of its argument. */
function besselOfRoot(square: number): number {
  let series = 1;
  for (let k = 16; k > 0; k--) series = 1 + (series * square) / (4 * k * k);
  return series;
}

const KAISER_BETA = 4;

export const WIDE_FILTERS: Partial<Record<FilterName, WideFilter>> = {
  triangle: { radius: 1, hasNegativeLobes: false, weight: (x) => 1 - x },
  // B = C = 1/3
  mitchell: {
    radius: 2,
    hasNegativeLobes: true,
    weight: (x) => (x < 1 ? (21 * x - 36) * x * x + 16 : ((36 - 7 * x) * x - 60) * x + 32),
  },
  kaiser: {
    radius: 3,
    hasNegativeLobes: true,
    weight: (x) => sinc(x) * besselOfRoot(KAISER_BETA * KAISER_BETA * (1 - (x * x) / 9)),
  },
  lanczos: { radius: 3, hasNegativeLobes: true, weight: (x) => sinc(x) * sinc(x / 3) },
};
