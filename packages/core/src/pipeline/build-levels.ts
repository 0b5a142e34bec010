// Bleeding and coverage need whole levels, so they run after the rows have streamed.
import type { Settings } from '../options/settings.js';
import { FORMATS, hasAlpha, oneOf, type TexelFormat, TYPES } from '../pixels/formats.js';
import { storageOf } from '../pixels/storage.js';
import { createLevel, type Raster, rasterOfLevel } from '../raster.js';
import { chainSizes, sameSize } from '../sizes/plan.js';
import type { MipLevel, Size } from '../types.js';
import { keepDetail } from './alpha/adaptive.js';
import { type AlphaLevel, alphaLevel } from './alpha/alpha-level.js';
import { type BandedChain, bandedChain } from './alpha/bands.js';
import { bleed } from './alpha/bleed.js';
import { countPassing, coverageFixer, cutoffOf } from './alpha/coverage.js';
import { keepDrawnArea } from './alpha/drawn.js';
import { keepLocalArea } from './alpha/local.js';
import { fixInsideRing } from './alpha/ring.js';
import { keepBorder } from './border.js';
import { conversionRecipe, floatRecipes, testsAlpha, usesAlpha } from './choose-recipe.js';
import { convert, filterLevels } from './levels.js';
import { FLOAT_RGBA, plainRecipe, type Recipe } from './resampling/recipe.js';
import { toLevel } from './resampling/rows.js';
import { coverageOf } from './resampling/source-checks.js';

function bleeds(source: Raster, settings: Settings): boolean {
  if (!settings.bleed || !usesAlpha(source, settings) || settings.format === 'alpha') return false;
  // Premultiplied colour is black under zero alpha by definition.
  return !settings.premultiply && settings.alpha !== 'premultiplied';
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

function alphaOf(source: Raster): AlphaLevel {
  const recipe = plainRecipe(source, { format: 'alpha', type: 'float' });
  return alphaLevel(convert(source, recipe, true), 1, 1);
}

/** The source as it is, if that is four bytes to a texel. */
function wordsOf(source: Raster): AlphaLevel | undefined {
  const isWords = source.type === 'unsigned_byte' && FORMATS[source.format].channels.length === 4;
  return isWords ? alphaLevel(toLevel(source, true), 4, 255) : undefined;
}

/** Where level 0 was rescaled or rounded anew, it too is held to the source's coverage. */
function keepsSourceAlpha(
  source: Raster,
  base: Size,
  { type }: TexelFormat,
  settings: Settings,
): boolean {
  return sameSize(source, base) && source.type === type && type === settings.type;
}

/** `unbled` holds the texels of level 0, where bleeding is to fill that. */
function adjustAlpha(
  source: Raster,
  chain: MipLevel[],
  texelFormat: TexelFormat,
  settings: Settings,
  unbled?: MipLevel,
): void {
  const channels = FORMATS[texelFormat.format].channels.length;
  const one = oneOf(TYPES[texelFormat.type]);
  const levels = chain.map((level) => alphaLevel(level, channels, one));
  if (bleeds(source, settings)) bleed(levels, settings.wrap, unbled?.data);
  if (!settings.alphaTest || !testsAlpha(source, settings)) return;

  const [base] = levels;
  const baseIsSource = keepsSourceAlpha(source, base, texelFormat, settings);
  const adjusted = levels.slice(baseIsSource ? 1 : 0);
  if (adjusted.length === 0) return;
  const test = {
    cutoff: settings.alphaTest,
    wrap: settings.wrap,
    steps: alphaSteps(settings),
    keepsRing: settings.keepBorder,
  };
  if (settings.coverage === 'adaptive') {
    keepDetail(baseIsSource ? base : (wordsOf(source) ?? alphaOf(source)), adjusted, test);
    return;
  }

  const cutoff = cutoffOf(settings.alphaTest, test.steps, one);
  const least = one === 1 ? Math.fround(settings.alphaTest) : cutoff.lowestPass;
  const share = baseIsSource
    ? countPassing(base, least) / (base.data.length / channels)
    : coverageOf(source, settings.alphaTest);
  for (const level of adjusted) {
    if (settings.keepBorder) fixInsideRing(level, share, cutoff, least);
    else coverageFixer(level, share, cutoff)?.(level, 0);
  }
  if (settings.coverage === 'texels') return;

  const original = baseIsSource ? base : alphaOf(source);
  const keep = settings.coverage === 'drawn' ? keepDrawnArea : keepLocalArea;
  keep(original, levels, test);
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
    keepBorder: false,
  });
  return rasterOfLevel(level, source);
}

/** Bleeds the source itself, where bleeding its levels would come too late. */
export function bledEarly(source: Raster, settings: Settings): [Raster, Settings] {
  const { alpha, filter } = settings;
  const ignoresAlpha = alpha === 'independent' || filter === 'min' || filter === 'max';
  if (!ignoresAlpha || !bleeds(source, settings)) return [source, settings];
  return [bledSource(source, settings), { ...settings, bleed: false }];
}

export function adjustsAlpha(source: Raster, settings: Settings): boolean {
  return bleeds(source, settings) || testsAlpha(source, settings);
}

/** Bleeding draws on the smaller levels, even those that are not kept. */
export function sizesToFilter(source: Raster, sizes: Size[], settings: Settings): Size[] {
  return bleeds(source, settings) ? chainSizes(sizes[0]) : sizes;
}

/** The first `count` of a chain of floats, adjusted and in the output's format. */
export function finishFloats(
  source: Raster,
  levels: MipLevel[],
  count: number,
  settings: Settings,
): MipLevel[] {
  adjustAlpha(source, levels, FLOAT_RGBA, settings);
  const { fromFloats } = floatRecipes(source, settings);
  return levels
    .slice(0, count)
    .map((level) => convert(rasterOfLevel(level, FLOAT_RGBA), fromFloats, true));
}

/** `finishFloats` for a chain whose large levels come in bands. */
function finishBands(
  source: Raster,
  { levels, large, scan, finish }: BandedChain,
  count: number,
  settings: Settings,
): MipLevel[] {
  const isBled = bleeds(source, settings);
  if (isBled) bleed(levels.slice(large), settings.wrap);
  const alphaTest = testsAlpha(source, settings) && settings.alphaTest;
  const firstFixed = Number(keepsSourceAlpha(source, levels[0], FLOAT_RGBA, settings));
  let share = 0;
  if (alphaTest && firstFixed) {
    scan(0)((rows) => {
      share += countPassing(rows, Math.fround(alphaTest));
    });
    share /= source.width * source.height;
  } else if (alphaTest) share = coverageOf(source, alphaTest);
  const { fromFloats } = floatRecipes(source, settings);
  return levels.slice(0, count).map((level, i) => {
    const cutoff = alphaTest && i >= firstFixed && cutoffOf(alphaTest, alphaSteps(settings), 1);
    const fix = cutoff
      ? coverageFixer(level, share, cutoff, i < large ? scan(i) : undefined)
      : undefined;
    if (i < large) return finish(i, isBled, fix);
    fix?.(level, 0);
    return convert(rasterOfLevel(level, FLOAT_RGBA), fromFloats, true);
  });
}

function filtered(source: Raster, sizes: Size[], settings: Settings, recipe?: Recipe): MipLevel[] {
  const conversion = recipe ?? conversionRecipe(source, settings);
  const levels = filterLevels(source, sizes, settings, conversion);
  if (settings.keepBorder) keepBorder(levels, source, settings, conversion);
  return levels;
}

/** The whole pipeline, from a checked source to finished levels. */
export function buildLevels(image: Raster, sizes: Size[], given: Settings): MipLevel[] {
  const [source, settings] = bledEarly(image, given);
  if (!adjustsAlpha(source, settings)) return filtered(source, sizes, settings);

  const allSizes = sizesToFilter(source, sizes, settings);
  if (adjustsInPlace(source, settings)) {
    // Bleeding copies level 0 as it goes, so until then the source may stand in for it.
    const isBled = bleeds(source, settings);
    const levels = filtered(source, allSizes, {
      ...settings,
      shareBase: settings.shareBase || isBled,
    });
    const [base] = levels;
    if (isBled && base.data.buffer === source.bytes.buffer) levels[0] = createLevel(base, settings);
    adjustAlpha(source, levels, settings, settings, base);
    return levels.slice(0, sizes.length);
  }
  const banded = bandedChain(source, allSizes, settings);
  if (banded) return finishBands(source, banded, sizes.length, settings);
  const { toFloats } = floatRecipes(source, settings);
  const levels = filtered(source, allSizes, { ...settings, shareBase: false }, toFloats);
  return finishFloats(source, levels, sizes.length, settings);
}
