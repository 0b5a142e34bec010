import { MipmapError } from '@mipwright/core';
import { optionTypes, parseOptions } from '@mipwright/core/internal';
import { BAKE_OPTIONS, type BakeOptions } from '../options.js';

/** How to bake a model. The rest of each image's options come from its material. */
export interface ModelOptions
  extends Pick<BakeOptions, 'maxSize' | 'filter' | 'quality' | 'coverage' | 'resize'> {
  /**
   * For every image. `webp` is the smallest download, for a page that calls `upgradeTextures`; each
   * image gets the lowest quality that suits its use, unless `quality` is given. Default: `etc1s`
   * for colour, and `uastc` for all else.
   *
   * `webp` keeps each size, bleeds colour under a cut-out, and is near-lossless where lossy WebP
   * errs too much. Basis takes the nearest power of two unless that is larger, in whole blocks. It
   * bakes an image once for each kind of use, gives an animated alpha cutoff plain levels, and uses
   * `uastc` for colour too large for `etc1s`.
   */
  encode?: 'etc1s' | 'uastc' | 'webp';
  /**
   * Raise each material's roughness by the bumps that its normal map loses. Default: false.
   *
   * It moves `roughnessFactor` into the map, and gives a material with no map a white one. It
   * leaves a material whose two maps differ in UVs or transform, or whose roughness is animated.
   */
  roughness?: boolean;
}

/** Options that are given to images and models alike, each of which takes its own. */
export type SharedOptions = BakeOptions & Pick<ModelOptions, 'roughness'>;

const { maxSize, filter, quality, coverage, resize } = BAKE_OPTIONS;
const encode = optionTypes.choice(['etc1s', 'uastc', 'webp'] as const);

export const MODEL_OPTIONS = {
  maxSize,
  resize,
  filter,
  quality,
  coverage,
  encode,
  roughness: optionTypes.onOrOff,
};

export const IMAGE_OR_MODEL_OPTIONS: typeof BAKE_OPTIONS & Pick<typeof MODEL_OPTIONS, 'roughness'> =
  { ...BAKE_OPTIONS, roughness: MODEL_OPTIONS.roughness };

export function parseSharedOptions(given: unknown): SharedOptions {
  return parseOptions(IMAGE_OR_MODEL_OPTIONS, given);
}

function takenByModel(options: SharedOptions): ModelOptions {
  const applies = ([name, value]: [string, unknown]) =>
    name === 'encode' ? encode.read(value) : Object.hasOwn(MODEL_OPTIONS, name);
  return Object.fromEntries(Object.entries(options).filter(applies));
}

/** A model's share of options that are for images too. There, `encode=webp` is for the images. */
export function forModel({ encode, ...rest }: SharedOptions): ModelOptions {
  return takenByModel(encode === undefined || encode === 'webp' ? rest : { ...rest, encode });
}

export function forImage({ roughness: _, ...options }: SharedOptions): BakeOptions {
  return options;
}

/** For options that were given to a model alone, so that none may be ignored. */
export function onlyForModel(options: SharedOptions): ModelOptions {
  const forLevels = (['roughness', 'coverage'] as const).find((name) => options[name]);
  if (options.encode === 'webp' && forLevels) {
    throw new MipmapError(
      'invalid-option',
      `${forLevels} shapes the smaller levels, and a model under encode=webp stores none. Leave one of the two out.`,
    );
  }
  const taken = takenByModel(options);
  const other = Object.keys(options).find((name) => !Object.hasOwn(taken, name));
  if (other === undefined) return taken;
  throw new MipmapError(
    'invalid-option',
    other === 'encode'
      ? `encode=${options.encode} cannot go into a glTF model. Use webp, etc1s or uastc, or leave it out.`
      : `${other} is not for a model, whose materials decide that. The options are ${Object.keys(MODEL_OPTIONS).join(', ')}.`,
  );
}

export function onlyForImage(options: SharedOptions): BakeOptions {
  if (options.roughness === undefined) return options;
  throw new MipmapError(
    'invalid-option',
    'roughness is for glTF models. For an image, use normalMap.',
  );
}
