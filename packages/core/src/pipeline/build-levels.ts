// The fixes need whole levels, so they run after the rows have streamed.
import type { Settings } from '../options/settings.js';
import { FORMATS, hasAlpha, oneOf, type TexelFormat, TYPES } from '../pixels/formats.js';
import { type Raster, rasterOfLevel } from '../pixels/raster.js';
import { storageOf } from '../pixels/storage.js';
import { chainSizes, sameSize } from '../plan.js';
import type { MipLevel, Size } from '../types.js';
import { alphaLevel } from './alpha/alpha-level.js';
import { bleed } from './alpha/bleed.js';
import { countPassing, cutoffOf, keepCoverage } from './alpha/coverage.js';
import { conversionRecipe, usesAlpha } from './choose-recipe.js';
import { convert, filterLevels } from './levels.js';
import type { Recipe } from './recipe.js';
import { coverageOf } from './source-checks.js';

const FLOAT_RGBA: TexelFormat = { format: 'rgba', type: 'float' };

function bleeds(source: Raster, settings: Settings): boolean {
  if (!settings.bleed || !usesAlpha(source, settings) || settings.format === 'alpha') return false;
  // Premultiplied colour is black under zero alpha by definition.
  return !settings.premultiply && settings.alpha !== 'premultiplied';
}

function testsAlpha(source: Raster, settings: Settings): boolean {
  return settings.alphaTest !== false && hasAlpha(source.format) && hasAlpha(settings.format);
}

/** Whether the output's own arrays can be fixed, without a chain of floats in between. */
function adjustsInPlace(
  source: Raster,
  { format, type, premultiply, alpha, dither }: Settings,
): boolean {
  const { fields, kind, bits } = TYPES[type];
  const plainElements = !fields && (kind === 'float' ? bits === 32 : bits >= 8);
  return (
    plainElements &&
    hasAlpha(format) &&
    !premultiply &&
    alpha !== 'premultiplied' &&
    !(dither && type !== source.type)
  );
}

function alphaSteps(output: TexelFormat): number {
  // Every multiple of these steps between 0 and 1 is exact in its type.
  if (TYPES[output.type].kind === 'float') return output.type === 'float' ? 2 ** 24 : 2048;
  return storageOf(output).channels[3]?.one ?? 1;
}

function adjustAlpha(
  source: Raster,
  chain: MipLevel[],
  texelFormat: TexelFormat,
  settings: Settings,
): void {
  const channels = FORMATS[texelFormat.format].channels.length;
  const one = oneOf(TYPES[texelFormat.type]);
  const levels = chain.map((level) => alphaLevel(level, channels, one));
  if (bleeds(source, settings)) bleed(levels, settings.wrap);
  if (!settings.alphaTest || !testsAlpha(source, settings)) return;

  const cutoff = cutoffOf(settings.alphaTest, alphaSteps(settings), one);
  const [base] = levels;
  // Where level 0 was rescaled or rounded anew, it too is held to the source's coverage.
  const baseIsSource =
    sameSize(source, base) &&
    source.type === texelFormat.type &&
    texelFormat.type === settings.type;
  const share = baseIsSource
    ? countPassing(base, one === 1 ? Math.fround(settings.alphaTest) : cutoff.lowestPass) /
      (base.data.length / channels)
    : coverageOf(source, settings.alphaTest);
  for (const level of levels.slice(baseIsSource ? 1 : 0)) keepCoverage(level, share, cutoff);
}

/**
 * Independent alpha lets hidden colour into the means, so the source is bled before it is filtered.
 */
function bledSource(source: Raster, settings: Settings): Raster {
  const { format, type } = source;
  const asStored = {
    ...settings,
    format,
    type,
    colorSpace: 'linear',
    outputColorSpace: 'linear',
  } as const;
  const [level] = buildLevels(source, [source], {
    ...asStored,
    alpha: 'weighted',
    filter: 'box',
    alphaTest: false,
    normal: false,
    dither: false,
  });
  return rasterOfLevel(level, source);
}

/** The whole pipeline, from a checked source to finished levels. */
export function buildLevels(source: Raster, sizes: Size[], settings: Settings): MipLevel[] {
  const bleeding = bleeds(source, settings);
  if (!bleeding && !testsAlpha(source, settings)) return filterLevels(source, sizes, settings);
  if (
    bleeding &&
    (settings.alpha === 'independent' || settings.filter === 'min' || settings.filter === 'max')
  ) {
    return buildLevels(bledSource(source, settings), sizes, { ...settings, bleed: false });
  }

  // Bleeding draws on the smaller levels, even those that are not kept.
  const allSizes = bleeding ? chainSizes(sizes[0]) : sizes;
  const unshared = { ...settings, shareBase: settings.shareBase && !bleeding };
  if (adjustsInPlace(source, settings)) {
    const levels = filterLevels(source, allSizes, unshared);
    adjustAlpha(source, levels, settings, settings);
    return levels.slice(0, sizes.length);
  }

  const direct = conversionRecipe(source, settings);
  const unweigh = settings.alpha === 'premultiplied' && usesAlpha(source, settings);
  const toFloats: Recipe = {
    ...direct,
    output: FLOAT_RGBA,
    unscaled: 'none',
    toSrgb: false,
    fromP3: false,
    premultiply: false,
    dither: 'none',
    unweigh,
  };
  const fromFloats: Recipe = {
    ...direct,
    unscaled: 'none',
    origin: source,
    fromSrgb: false,
    normals: undefined,
    premultiply: direct.premultiply || unweigh,
  };
  const levels = filterLevels(source, allSizes, { ...settings, shareBase: false }, toFloats);
  adjustAlpha(source, levels, FLOAT_RGBA, settings);
  return sizes.map((_, i) => convert(rasterOfLevel(levels[i], FLOAT_RGBA), fromFloats, true));
}
