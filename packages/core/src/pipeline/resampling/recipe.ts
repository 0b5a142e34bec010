import type { Settings } from '../../options/settings.js';
import type { TexelFormat } from '../../pixels/formats.js';
import type { Wrap } from '../../types.js';

/** `glu` is a box never narrower than a source texel, so it enlarges by linear interpolation. */
export type FilterName = Settings['filter'] | 'glu';

/** What one pass does to pixels on their way from a source to its levels. */
export interface Recipe {
  output: TexelFormat;
  filter: FilterName;
  wrap: Wrap;
  /**
   * Lanes kept as stored numbers instead of fractions of 1: all of them, or only the colour ones.
   */
  unscaled: 'all' | 'color' | 'none';
  fromSrgb: boolean;
  toSrgb: boolean;
  /** Linear output has sRGB's primaries, so Display P3 is converted. */
  fromP3: boolean;
  /** Multiply colour by alpha before filtering. */
  weigh: boolean;
  /** Divide colour by alpha after filtering. */
  unweigh: boolean;
  premultiply: boolean;
  /** `biased` vectors are stored as 0..1. With `rebuildZ`, only X and Y are read. */
  normals?: { fromBiased: boolean; toBiased: boolean; renormalize: boolean; rebuildZ: boolean };
  dither: 'all' | 'color' | 'none';
  /**
   * The caller's own pixels, where the source is a copy in floats: dither goes by their bits,
   * and luminance by their format.
   */
  origin?: TexelFormat;
  /** Texels on each side of the source that filters read, but that are no part of the picture. */
  apron?: number;
  /** Bounds on filtered values. */
  lowest: number;
  highest: number;
}

export const FLOAT_RGBA: TexelFormat = { format: 'rgba', type: 'float' };

/** Converts numbers as they are, box-filtering if sizes differ. */
export function plainRecipe(input: TexelFormat, { format, type }: TexelFormat): Recipe {
  const index = input.format === 'color_index' || format === 'color_index';
  return {
    output: { format, type },
    filter: 'box',
    wrap: 'clamp',
    // Whole numbers make a tie a tie, so that halves round up.
    unscaled: input.type === type ? 'all' : index ? 'color' : 'none',
    fromSrgb: false,
    toSrgb: false,
    fromP3: false,
    weigh: false,
    unweigh: false,
    premultiply: false,
    normals: undefined,
    dither: 'none',
    lowest: Number.NEGATIVE_INFINITY,
    highest: Number.POSITIVE_INFINITY,
  };
}

export function isUnscaled({ unscaled }: Recipe, lane: number): boolean {
  return unscaled === 'all' || (unscaled === 'color' && lane < 3);
}

export function isBounded({ lowest, highest }: Recipe): boolean {
  return Number.isFinite(lowest) || Number.isFinite(highest);
}
