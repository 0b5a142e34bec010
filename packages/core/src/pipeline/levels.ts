import type { Settings } from '../options/settings.js';
import { type Raster, rasterOfLevel } from '../raster.js';
import { sameSize } from '../sizes/plan.js';
import type { MipLevel, Size } from '../types.js';
import { conversionRecipe, filteringRecipe, isPlainMean } from './choose-recipe.js';
import { plainMeans } from './resampling/plain-mean.js';
import { isBounded, type Recipe } from './resampling/recipe.js';
import { resample } from './resampling/resample.js';
import { bitmapToBytes, toLevel } from './resampling/rows.js';

export function changesNothing(source: Raster, recipe: Recipe): boolean {
  const { output, fromSrgb, toSrgb, premultiply, unweigh, normals } = recipe;
  const sameFormat = output.format === source.format && output.type === source.type;
  const gainsZ = normals?.rebuildZ && output.format !== 'rg';
  const adjusts = premultiply || unweigh || gainsZ || isBounded(recipe);
  return sameFormat && !adjusts && fromSrgb === toSrgb && normals?.fromBiased === normals?.toBiased;
}

/** Each bit only becomes a byte, which needs no floats. */
function widensBits(source: Raster, recipe: Recipe): boolean {
  const asBytes = { ...source, type: 'unsigned_byte' } as const;
  return source.type === 'bitmap' && !recipe.normals && changesNothing(asBytes, recipe);
}

/** The source at its own size. */
export function convert(source: Raster, recipe: Recipe, share: boolean): MipLevel {
  if (changesNothing(source, recipe)) return toLevel(source, share);
  if (widensBits(source, recipe)) return bitmapToBytes(source);
  return resample(source, [source], recipe)[0];
}

/** Rescales and reduces. `conversion` stands in for what the settings would choose. */
export function filterLevels(
  source: Raster,
  sizes: Size[],
  settings: Settings,
  conversion = conversionRecipe(source, settings),
): MipLevel[] {
  const base = sameSize(source, sizes[0])
    ? convert(source, conversion, settings.shareBase)
    : undefined;
  if (
    isPlainMean(source, settings) &&
    conversion.output.type === source.type &&
    !conversion.unweigh
  ) {
    const { output } = conversion;
    const first = base ?? resample(source, [sizes[0]], conversion)[0];
    return [first, ...plainMeans(rasterOfLevel(first, output), sizes.slice(1))];
  }
  if (base && sizes.length === 1) return [base];
  const recipe = filteringRecipe(source, settings, conversion);
  return base
    ? [base, ...resample(source, sizes.slice(1), recipe)]
    : resample(source, sizes, recipe);
}
