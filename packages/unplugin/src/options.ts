import type { BakedMipmaps, MipmapOptions } from '@mipwright/core';
import { optionTypes, parseOptions, SHARED_OPTIONS } from '@mipwright/core/internal';
import { ENCODING_NAMES } from './encodings/index.js';

/** How to bake a file: core's options, and how the result is stored. */
export interface BakeOptions extends Omit<MipmapOptions, 'shareBase'> {
  /**
   * `ktx2` is exact, `webp` the smallest download, `uastc` the least GPU memory. Default: `ktx2`.
   */
  encode?: BakedMipmaps['encode'];
  /** For `webp`: 1 to 100, and 100 is lossless. Default: 85. */
  quality?: number;
}

export const BAKE_OPTIONS: {
  [Key in keyof BakeOptions]-?: optionTypes.OptionType<NonNullable<BakeOptions[Key]>>;
} = {
  ...SHARED_OPTIONS,
  encode: optionTypes.choice(ENCODING_NAMES),
  quality: optionTypes.numberWhere(
    (value) => Number.isInteger(value) && value >= 1 && value <= 100,
    'a whole number from 1 to 100',
  ),
};

export function parseBakeOptions(given: unknown): BakeOptions {
  return parseOptions(BAKE_OPTIONS, given);
}
