import { COMBINE_MAX, COMBINE_MIN, COMBINE_SUM } from '../../kernels/constants.js';
import type { Size, WrapMode } from '../../types.js';
import { WIDE_FILTERS } from './filters.js';
import type { FilterName } from './recipe.js';

/** How one axis goes from `from` texels to `to`. */
export interface Axis {
  from: number;
  to: number;
  filter: FilterName;
  wrap: WrapMode;
  /** Texels that are there to be read before and after the `from`. */
  apron?: number;
}

/** `count` source indices and weights for each output texel, the heaviest first. */
export interface Taps {
  count: number;
  indices: number[];
  weights: number[];
}

export function wrapIndex(index: number, size: number, wrap: WrapMode): number {
  if (index >= 0 && index < size) return index;
  if (wrap === 'clamp') return index < 0 ? 0 : size - 1;
  const period = wrap === 'repeat' ? size : 2 * size;
  const inPeriod = ((index % period) + period) % period;
  return inPeriod < size ? inPeriod : period - 1 - inPeriod;
}

export function combineOf(filter: FilterName): number {
  return filter === 'min' ? COMBINE_MIN : filter === 'max' ? COMBINE_MAX : COMBINE_SUM;
}

/** Whether each texel of a flat image is the mean of exactly 2x2. */
export function isQuartered(from: Size, to: Size, filter: FilterName): boolean {
  const isFlat = from.depth === 1 && to.depth === 1;
  return filter === 'box' && isFlat && from.width === 2 * to.width && from.height === 2 * to.height;
}

/** Where the axis halves exactly, the weight of each mirrored pair of taps, the innermost first. */
export function halvingWeights({ from, to, filter, apron }: Axis): number[] | undefined {
  if (from !== 2 * to || apron || combineOf(filter) !== COMBINE_SUM) return undefined;
  const wide = WIDE_FILTERS[filter];
  if (!wide) return [0.5];
  const weights: number[] = [];
  for (let pair = 0; pair < 2 * wide.radius; pair++) weights.push(wide.weight((pair + 0.5) / 2));
  const total = 2 * weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** The source index of a halving tap, relative to twice the output index: 0, 1, -1, 2, -2, 3... */
export function halvingOffset(tap: number): number {
  return tap & 1 ? (tap + 1) >> 1 : 0 - (tap >> 1);
}

/**
 * The taps of an axis that does not halve exactly. Positions are counted in units of
 * 1 / (2 * to) source texels, which makes every centre and edge a whole number.
 */
export function resamplingTaps({ from, to, filter, wrap, apron = 0 }: Axis): Taps {
  const wide = WIDE_FILTERS[filter];
  const texel = 2 * to;
  const footprint = wide || filter === 'glu' ? 2 * Math.max(from, to) : 2 * from;
  // How far from an output texel's centre a source texel's centre still counts.
  const reach = wide ? wide.radius * footprint : (footprint + texel) / 2;
  const firstTap = (centre: number) => Math.floor((centre - reach - to) / texel) + 1;
  const endTap = (centre: number) => Math.ceil((centre + reach - to) / texel);

  let count = 0;
  for (let centre = from; centre < 2 * from * to; centre += 2 * from)
    count = Math.max(count, endTap(centre) - firstTap(centre));

  const indices: number[] = new Array(to * count).fill(0);
  const weights: number[] = new Array(to * count).fill(0.5);
  for (let at = 0, centre = from; at < to * count; at += count, centre += 2 * from) {
    const first = firstTap(centre);
    const used = endTap(centre) - first;
    const nearest = Math.floor(centre / texel);
    let total = 0;
    for (let tap = 0; tap < count; tap++) {
      // The nearest texel trades places with the first. Spare taps repeat it, so no outsider's NaN
      // leaks in.
      const index =
        tap === 0 || tap >= used ? nearest : first + tap === nearest ? first : first + tap;
      const distance = Math.abs(index * texel + to - centre);
      const weight = wide
        ? wide.weight(distance / footprint)
        : Math.min(reach - distance, texel, footprint);
      indices[at + tap] = wrapIndex(index + apron, from + 2 * apron, wrap);
      weights[at + tap] = tap < used ? weight : 0;
      total += weights[at + tap];
    }
    for (let tap = 0; tap < count; tap++) weights[at + tap] /= total;
  }
  return { count, indices, weights };
}
