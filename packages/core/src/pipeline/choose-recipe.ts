import type { Settings } from '../options/settings.js';
import { hasAlpha, type PixelKind, TYPES } from '../pixels/formats.js';
import type { Raster } from '../pixels/raster.js';
import { WIDE_FILTERS } from './filters.js';
import { plainRecipe, type Recipe } from './recipe.js';
import { hasBiasedNormals, isEvenlyTranslucent, isNonNegative } from './survey.js';

/** Whether alpha has any say over colour. An index has no colour to weight. */
export function usesAlpha(input: PixelKind, settings: Settings): boolean {
  return hasAlpha(input.format) && input.format !== 'alpha' && settings.format !== 'color_index';
}

function weighsAlpha(source: Raster, settings: Settings): boolean {
  if (!usesAlpha(source, settings) || settings.filter === 'min' || settings.filter === 'max') return false;
  // Premultiplied levels are means of premultiplied texels, whatever the preset.
  return settings.alpha === 'weighted' || (settings.alpha === 'independent' && settings.premultiply);
}

/** Whether the settings ask for GLU's plain mean. */
export function isPlainMean(source: Raster, settings: Settings): boolean {
  const { colorSpace, filter, normal, type } = settings;
  return (
    colorSpace === 'linear' && filter === 'box' && !normal && type === source.type && !weighsAlpha(source, settings)
  );
}

/** The recipe for texels that pass through one by one: everything but the filtering. */
export function conversionRecipe(source: Raster, settings: Settings): Recipe {
  const recipe = plainRecipe(source, settings);
  if (isPlainMean(source, settings)) return recipe;
  recipe.unscaled = source.format === 'color_index' || settings.format === 'color_index' ? 'color' : 'none';
  recipe.fromSrgb = settings.colorSpace !== 'linear';
  recipe.toSrgb = settings.outputColorSpace !== 'linear';
  recipe.premultiply = settings.premultiply && settings.alpha !== 'premultiplied' && usesAlpha(source, settings);
  if (settings.dither) recipe.dither = settings.alphaTest ? 'color' : 'all';
  if (settings.normal) {
    const fromBiased = hasBiasedNormals(source);
    const { kind } = TYPES[settings.type];
    recipe.normals = { fromBiased, toBiased: kind === 'float' ? fromBiased : kind === 'unsigned', renormalize: false };
  }
  return recipe;
}

export function filteringRecipe(source: Raster, settings: Settings, conversion: Recipe): Recipe {
  const recipe = { ...conversion, filter: settings.filter, wrap: settings.wrap };
  if (recipe.normals) recipe.normals = { ...recipe.normals, renormalize: true };

  // One weight everywhere changes nothing but the last bit, which a round trip through one integer
  // type hides and other outputs would show.
  const showsLastBit = source.type !== settings.type || settings.type === 'float' || settings.format !== source.format;
  if (weighsAlpha(source, settings) && !(showsLastBit && isEvenlyTranslucent(source))) {
    recipe.weigh = true;
    recipe.unweigh = true;
  }
  if (WIDE_FILTERS[settings.filter]?.hasNegativeLobes) {
    const clampsAnyway = TYPES[settings.type].kind === 'unsigned' && !recipe.premultiply;
    if (!clampsAnyway && isNonNegative(source)) recipe.lowest = 0;
    // Dividing by an alpha that rings near zero could give any colour at all.
    if (!clampsAnyway && recipe.unweigh && TYPES[source.type].kind !== 'float') recipe.highest = 1;
  }
  return recipe;
}
