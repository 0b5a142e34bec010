// Floats take 16 bytes a texel, so a chain's large levels are never held. Their rows are made anew
// from the source, a band at a time, whenever they are needed.
import { type Settings, wrapOfAxis } from '../../options/settings.js';
import { createLevel, cropped, type Raster, rasterOfLevel } from '../../raster.js';
import { chainSizes, sameSize } from '../../sizes/plan.js';
import type { MipLevel, Size } from '../../types.js';
import { filteringRecipe, floatRecipes, isPlainMean } from '../choose-recipe.js';
import { changesNothing } from '../levels.js';
import { WIDE_FILTERS } from '../resampling/filters.js';
import { FLOAT_RGBA, type Recipe } from '../resampling/recipe.js';
import { resample } from '../resampling/resample.js';
import { copyRaster } from '../resampling/rows.js';
import { wrapIndex } from '../resampling/taps.js';
import { type AlphaLevel, alphaLevel } from './alpha-level.js';
import { bleedLevel } from './bleed.js';
import type { RowsVisitor, Scan } from './coverage.js';

/** In texels: the largest level that is held, and a band. Tests change them. */
export const LIMITS = { held: 1 << 20, band: 1 << 18 };

/** Some of a picture's rows, in the same memory. */
function rowsOf({ data, width, height }: MipLevel, top: number, end: number): MipLevel {
  const pitch = data.length / height;
  return { data: data.subarray(top * pitch, end * pitch), width, height: end - top, depth: 1 };
}

function convertInto(source: Raster, recipe: Recipe, level: MipLevel): void {
  if (changesNothing(source, recipe)) copyRaster(source, rasterOfLevel(level, source));
  else resample(source, [source], recipe, { levels: [level] });
}

/** The source rows that some rows of the last size depend on, and a few more. */
function rowsRead(source: Size, sizes: Size[], { filter, wrap }: Recipe, top: number, end: number) {
  const radius = WIDE_FILTERS[filter]?.radius ?? 0;
  for (let i = sizes.length - 1; i >= 0; i--) {
    const ratio = (sizes[i - 1] ?? source).height / sizes[i].height;
    const reach = radius * Math.max(1, ratio) + 1;
    [top, end] = [Math.floor(top * ratio - reach), Math.ceil(end * ratio + reach)];
  }
  const rows = new Set<number>();
  for (let y = top; y < end; y++) rows.add(wrapIndex(y, source.height, wrapOfAxis(wrap, 1)));
  return rows;
}

export interface BandedChain {
  /** The large levels, which come first, have no data. */
  levels: AlphaLevel[];
  large: number;
  /** A large level's rows, as they were filtered. */
  scan(index: number): Scan;
  /** A large level in the output's format. To bleed it, the held levels must have been bled. */
  finish(index: number, bleeds: boolean, fix?: RowsVisitor): MipLevel;
}

/** The whole chain as floats; or nothing, where it is small, or all of it must be held. */
export function bandedChain(
  source: Raster,
  wanted: Size[],
  settings: Settings,
): BandedChain | undefined {
  const [base] = wanted;
  const sizes = chainSizes(base);
  const large = sizes.findIndex(({ width, height }) => width * height <= LIMITS.held);
  const needsWholeLevels =
    settings.keepBorder ||
    (settings.alphaTest && settings.coverage !== 'texels') ||
    // Plain means round level by level, and overflow is looked for in the last level wanted.
    (source.type === 'float' && (isPlainMean(source, settings) || wanted.length < sizes.length));
  if (large < 1 || source.depth > 1 || base.depth > 1 || needsWholeLevels) return undefined;

  const { toFloats, fromFloats } = floatRecipes(source, settings);
  const recipe = filteringRecipe(source, settings, toFloats);
  // A level 0 of the source's size is converted, and the filter starts from the source.
  const first = Number(sameSize(source, base));
  const held = resample(source, sizes.slice(first), recipe, {
    levels: sizes
      .map((size, i) => (i < large ? undefined : createLevel(size, FLOAT_RGBA)))
      .slice(first),
  });
  // Sums may have overflowed, which only a pass over whole levels mends.
  if (!held[held.length - 1].data.every(Number.isFinite)) return undefined;
  const levels = sizes.map((size, i) =>
    alphaLevel(held[i - large] ?? { ...size, data: new Float32Array(0) }, 4, 1),
  );

  const makeRows = (index: number, top: number, rows: MipLevel) => {
    if (index < first) return convertInto(cropped(source, [0, top, 0], rows), toFloats, rows);
    const steps = sizes.slice(first, index + 1);
    resample(source, steps, recipe, {
      levels: steps.map((size) => (size === sizes[index] ? rows : undefined)),
      top,
      reads: rowsRead(source, steps, recipe, top, top + rows.height),
    });
  };

  // Reused, because the collector would let dozens of them pile up.
  const buffers: MipLevel[] = [];
  const bufferOf = (index: number, height: number) => {
    if (!(buffers[index]?.height >= height))
      buffers[index] = createLevel({ ...sizes[index], height }, FLOAT_RGBA);
    return buffers[index];
  };

  /** Leaves the rows in the level's buffer, from its second row on. */
  const makeBand = (index: number, top: number, end: number, bleeds: boolean): AlphaLevel => {
    const { height } = sizes[index];
    const buffer = bufferOf(index, end - top + 2);
    const place = (from: number, to: number) => rowsOf(buffer, from - top + 1, to - top + 1);
    const [from, to] = [Math.max(top - 1, 0), Math.min(end + 1, height)];
    makeRows(index, from, place(from, to));
    const level = { ...levels[index], data: buffer.data, band: { top, end } };
    if (!bleeds) return level;

    for (const y of [top - 1, end]) {
      const wrapped = wrapIndex(y, height, wrapOfAxis(settings.wrap, 1));
      if (wrapped !== y) makeRows(index, wrapped, place(y, y + 1));
    }
    const above = (y: number) => (y * sizes[index + 1].height) / height;
    const parent =
      index + 1 < large
        ? makeBand(index + 1, Math.floor(above(top)), Math.ceil(above(end)), true)
        : levels[index + 1];
    bleedLevel(level, parent, settings.wrap);
    return level;
  };

  const eachBand = (index: number, bleeds: boolean, visit: RowsVisitor) => {
    const { width, height } = sizes[index];
    // Whole periods of the dither pattern.
    const step = 8 * Math.ceil(LIMITS.band / 8 / width);
    for (let top = 0; top < height; top += step) {
      const end = Math.min(top + step, height);
      makeBand(index, top, end, bleeds);
      visit(alphaLevel(rowsOf(buffers[index], 1, end - top + 1), 4, 1), top * width);
    }
  };

  return {
    levels,
    large,
    scan: (index) => (visit) => eachBand(index, false, visit),
    finish(index, bleeds, fix) {
      const level = createLevel(sizes[index], settings);
      eachBand(index, bleeds, (rows, texel) => {
        fix?.(rows, texel);
        const top = texel / level.width;
        const target = rowsOf(level, top, top + rows.height);
        convertInto(rasterOfLevel(rows, FLOAT_RGBA), fromFloats, target);
      });
      return level;
    },
  };
}
