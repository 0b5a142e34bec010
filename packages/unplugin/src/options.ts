import type { BakedMipmaps, MipmapOptions } from '@mipwright/core';
import { optionTypes, parseOptions, SHARED_OPTIONS } from '@mipwright/core/internal';
import { AUTO, ENCODING_NAMES } from './encodings/index.js';

/** How to bake a file: core's options, and how the result is stored. */
export interface BakeOptions extends Omit<MipmapOptions, 'shareBase'> {
  /**
   * `auto` is the smallest of the exact encodings: `source`, lossless `webp` and `ktx2`. `webp` is
   * otherwise lossy; `uastc` and `etc1s` stay compressed on the GPU. Default: `ktx2`.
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
