import { linearOf } from '../kernels/scalar/srgb.js';
import type { Settings } from '../options/settings.js';
import { hasAlpha, hasRgb, type TexelFormat, TYPES } from '../pixels/formats.js';
import type { Raster } from '../raster.js';
import { WIDE_FILTERS } from './resampling/filters.js';
import { FLOAT_RGBA, plainRecipe, type Recipe } from './resampling/recipe.js';
import {
  hasEvenAlpha,
  isEvenlyTranslucent,
  isNonNegative,
  largestValue,
  normalCodingOf,
} from './resampling/source-checks.js';

/** Whether alpha has any say over colour. An index has no colour to weight. */
export function usesAlpha(input: TexelFormat, settings: Settings): boolean {
  return hasAlpha(input.format) && input.format !== 'alpha' && settings.format !== 'color_index';
}

export function testsAlpha(source: Raster, settings: Settings): boolean {
  return settings.alphaTest !== false && hasAlpha(source.format) && hasAlpha(settings.format);
}

/** Premultiplied colour may not outgrow its alpha in a type that ends at 1. */
export function premultipliesWithinOne(source: Raster, settings: Settings): boolean {
  return (
    settings.premultiply && usesAlpha(source, settings) && TYPES[settings.type].kind !== 'float'
  );
}

export function weighsAlpha(source: Raster, settings: Settings): boolean {
  if (!usesAlpha(source, settings) || settings.filter === 'min' || settings.filter === 'max')
    return false;
  // Premultiplied levels are means of premultiplied texels, whatever the preset.
  return (
    settings.alpha === 'weighted' || (settings.alpha === 'independent' && settings.premultiply)
  );
}

/** Whether the settings ask for GLU's plain mean. */
export function isPlainMean(source: Raster, settings: Settings): boolean {
  const { colorSpace, alpha, filter, normal, type } = settings;
  const isPlain = colorSpace === 'linear' && alpha === 'independent' && filter === 'box' && !normal;
  return isPlain && type === source.type && !weighsAlpha(source, settings);
}

/** The recipe for texels that pass through one by one: everything but the filtering. */
export function conversionRecipe(source: Raster, settings: Settings): Recipe {
  const recipe = plainRecipe(source, settings);
  if (isPlainMean(source, settings)) return recipe;
  recipe.unscaled =
    source.format === 'color_index' || settings.format === 'color_index' ? 'color' : 'none';
  recipe.fromSrgb = settings.colorSpace !== 'linear';
  recipe.toSrgb = settings.outputColorSpace !== 'linear';
  recipe.fromP3 = settings.colorSpace === 'display-p3' && !recipe.toSrgb && hasRgb(source.format);
  recipe.premultiply =
    settings.premultiply && settings.alpha !== 'premultiplied' && usesAlpha(source, settings);
  if (settings.dither) recipe.dither = settings.alphaTest ? 'color' : 'all';
  if (settings.normal) {
    const { isBiased: fromBiased, lacksZ } = settings.normalCoding ?? normalCodingOf([source]);
    const { kind } = TYPES[settings.type];
    recipe.normals = {
      fromBiased,
      toBiased: kind === 'float' ? fromBiased : kind === 'unsigned',
      renormalize: false,
      // A shader makes Z from two channels, whatever the source held beside them.
      rebuildZ: settings.format === 'rg' || lacksZ,
    };
  }
  return recipe;
}

/** `conversionRecipe` in two halves, with linear floats between them. */
export function floatRecipes(source: Raster, settings: Settings) {
  const direct = conversionRecipe(source, settings);
  // Dividing by alpha loses the light under zero alpha, so it is done only where alpha will change.
  const unweigh =
    settings.alpha === 'premultiplied' &&
    usesAlpha(source, settings) &&
    testsAlpha(source, settings);
  // An index is a number in floats too.
  const unscaled = direct.unscaled === 'color' ? 'color' : 'none';
  const toFloats: Recipe = {
    ...direct,
    output: FLOAT_RGBA,
    unscaled,
    toSrgb: false,
    fromP3: false,
    premultiply: false,
    dither: 'none',
    unweigh,
  };
  const fromFloats: Recipe = {
    ...direct,
    unscaled,
    origin: source,
    fromSrgb: false,
    normals: undefined,
    premultiply: direct.premultiply || unweigh,
  };
  return { toFloats, fromFloats };
}

export function filteringRecipe(source: Raster, settings: Settings, conversion: Recipe): Recipe {
  const recipe = { ...conversion, filter: settings.filter, wrap: settings.wrap };
  if (recipe.normals) recipe.normals = { ...recipe.normals, renormalize: true };

  // One weight everywhere changes nothing but the last bit, which only a round trip through one
  // unsigned type hides.
  const { output, fromSrgb, toSrgb, premultiply } = recipe;
  const isUnsigned = TYPES[output.type].kind === 'unsigned';
  const sameFormat = output.type === source.type && output.format === source.format;
  const hidesLastBit = isUnsigned && sameFormat && fromSrgb === toSrgb && !premultiply;
  if (weighsAlpha(source, settings) && (hidesLastBit || !isEvenlyTranslucent(source))) {
    recipe.weigh = true;
    recipe.unweigh = true;
  }

  const clampsAnyway = isUnsigned && !premultiply;
  if (!WIDE_FILTERS[settings.filter]?.hasNegativeLobes || clampsAnyway) return recipe;
  if (isNonNegative(source)) recipe.lowest = 0;
  // Dividing by an alpha that rings near zero could give any colour at all.
  if (recipe.unweigh && !hasEvenAlpha(source)) {
    const largest = TYPES[source.type].kind === 'float' ? largestValue(source) : 1;
    recipe.highest = largest <= 1 ? 1 : fromSrgb ? linearOf(largest, 6, Number) : largest;
  }
  if (premultipliesWithinOne(source, settings)) recipe.highest = 1;
  return recipe;
}
