import type { BakedMipmaps, MipmapOptions } from '@mipwright/core';
import { optionTypes, parseOptions, SHARED_OPTIONS } from '@mipwright/core/internal';
import { AUTO, ENCODING_NAMES } from './encodings/index.js';

/** How to bake a file: core's options, and how the result is stored. */
export interface BakeOptions extends Omit<MipmapOptions, 'shareBase'> {
  /**
   * `auto` is the smallest of the exact encodings: `source`, lossless `webp` and `ktx2`. `webp` is
   * otherwise lossy; `uastc` and `etc1s` stay compressed on the GPU. Default: `ktx2`.
   *
   * - `source` takes a file that browsers decode as the bake does: a PNG of up to 8 bits, an RGB or
   *   grey JPEG, or an opaque WebP, with no colour conversion. Its metadata is removed. It takes
   *   every option but `layout`, `normalMap`, and `coverage: 'local'` with `alphaTest`. A reader
   *   whose `maxSize` is above 64 still downloads and builds it all, so give that limit when
   *   baking.
   * - `auto` picks another encoding where `source` would fail, and leaves small levels to the page
   *   if they would add over 16 KB. Under Vitest it means `ktx2`.
   * - `webp` has 8 bits. Alpha, and levels of up to 1,024 texels, are exact. Lossy WebP halves the
   *   resolution of colour, so data and normals get a grey image for each channel. Bake such files
   *   of format version 1 again: they are half the size, but their small levels fall to 25 to 30
   *   dB.
   * - `uastc` and `etc1s` have 8 bits, and want sides that are multiples of 4. Under `alphaTest`,
   *   `etc1s` moves alpha clear of the cutoff. It holds 12 megatexels over all levels.
   */
  encode?: BakedMipmaps['encode'] | 'auto';
  /** For `webp` and `etc1s`: 1 to 100. `webp` is lossless at 100. Default: 85. */
  quality?: number;
}

export const BAKE_OPTIONS: {
  [Key in keyof BakeOptions]-?: optionTypes.OptionType<NonNullable<BakeOptions[Key]>>;
} = {
  ...SHARED_OPTIONS,
  encode: optionTypes.choice([...ENCODING_NAMES, AUTO]),
  quality: optionTypes.numberWhere(
    (value) => Number.isInteger(value) && value >= 1 && value <= 100,
    'a whole number from 1 to 100',
  ),
};

export function parseBakeOptions(given: unknown): BakeOptions {
  return parseOptions(BAKE_OPTIONS, given);
}
