import { allocateRow, type Kernels, withKernels } from '../../kernels/workspace.js';
import { wrapOfAxis } from '../../options/settings.js';
import { needsDoubles, storageOf } from '../../pixels/storage.js';
import { createLevel, type Raster } from '../../raster.js';
import { sameSize } from '../../sizes/plan.js';
import type { MipLevel, Size } from '../../types.js';
import { rowPacker } from './pack.js';
import type { Recipe } from './recipe.js';
import { levelWriter } from './rows.js';
import { hasHugeValues } from './source-checks.js';
import { columnStage, rowPairStage, rowStage, type Stage } from './stages.js';
import { isQuartered } from './taps.js';
import { halvingUnpacker, rowUnpacker } from './unpack.js';

/** Past this reduction a texel sums too many taps for single precision. */
const STEEPEST_SINGLE_REDUCTION = 512;

/**
 * The stages that take rows of one size to another. An axis that keeps its size is not filtered.
 */
function stagesBetween(
  kernels: Kernels,
  from: Size,
  to: Size,
  { filter, wrap, apron }: Recipe,
  last: Stage,
): Stage {
  const axis = (index: number, a: number, b: number) => ({
    from: a,
    to: b,
    filter,
    wrap: wrapOfAxis(wrap, index),
    apron,
  });
  if (isQuartered(from, to, filter)) return rowPairStage(kernels, to.width, last, true);
  let stage = last;
  if (from.depth !== to.depth)
    stage = columnStage(kernels, axis(2, from.depth, to.depth), to.width, to.height, true, stage);
  // A volume may interleave the rows of several slices.
  if (filter === 'box' && from.height === 2 * to.height && from.depth === 1)
    stage = rowPairStage(kernels, to.width, stage);
  else if (from.height !== to.height)
    stage = columnStage(
      kernels,
      axis(1, from.height, to.height),
      to.width,
      from.depth,
      false,
      stage,
    );
  if (from.width !== to.width) stage = rowStage(kernels, axis(0, from.width, to.width), stage);
  return stage;
}

/** Keeps only a part of what a pass makes, in the caller's memory. */
export interface Part {
  /** For each size, where its rows from `top` on go, if anywhere. */
  levels: (MipLevel | undefined)[];
  top?: number;
  /** The source rows that those depend on, if not all. */
  reads?: Set<number>;
}

function cascade(
  source: Raster,
  sizes: Size[],
  recipe: Recipe,
  double: boolean,
  part?: Part,
): MipLevel[] {
  const levels = part?.levels ?? sizes.map((size) => createLevel(size, recipe.output));
  const top = part?.top ?? 0;
  const [first] = sizes;
  withKernels(double, (kernels) => {
    const pack = rowPacker(kernels, source, recipe, first.width);
    const halving = halvingUnpacker(kernels, source, recipe, first);
    const { width, height, depth } = halving?.size ?? source;
    const aprons = 2 * (recipe.apron ?? 0);
    const unpacked = { width: width - aprons, height: height - aprons, depth };
    const lastRow = allocateRow(sizes[sizes.length - 1].width);
    let head: Stage = { nextRow: () => lastRow, push() {} };
    for (let i = levels.length - 1; i >= 0; i--) {
      const [{ width }, level] = [sizes[i], levels[i]];
      const write = level && levelWriter(kernels, level, recipe.output);
      const below = head;
      head = stagesBetween(kernels, i > 0 ? sizes[i - 1] : unpacked, sizes[i], recipe, {
        nextRow: below.nextRow,
        push(row, y, z) {
          if (write && y >= top && y - top < level.height) write(y - top, z, pack(row, width, y));
          below.push(row, y, z);
        },
      });
    }

    const unpack = halving?.unpack ?? rowUnpacker(kernels, source, recipe);
    for (let z = 0; z < depth; z++) {
      for (let y = 0; y < height; y++) {
        if (part?.reads?.has((y * source.height) / height) === false) continue;
        const row = head.nextRow();
        unpack(y, z, row);
        head.push(row, y, z);
      }
    }
  });
  return levels.filter((level) => level !== undefined);
}

/**
 * Whether sums of floats near their limit overflowed. Whatever does so reaches the last level,
 * which is small.
 */
function overflowed(source: Raster, last: MipLevel, { output }: Recipe): boolean {
  if (source.type !== 'float' || output.type !== 'float' || sameSize(source, last)) return false;
  const { data } = last;
  for (let i = 0; i < data.length; i++) if (!Number.isFinite(data[i])) return hasHugeValues(source);
  return false;
}

/**
 * Makes a level of each size, each filtered from the unrounded one before. The source is read
 * once, and every row runs down all the levels while it is still in cache.
 */
export function resample(source: Raster, sizes: Size[], recipe: Recipe, part?: Part): MipLevel[] {
  if (sizes.length === 0) return [];
  const [first] = sizes;
  const reduction = Math.max(
    source.width / first.width,
    source.height / first.height,
    source.depth / first.depth,
  );
  const double =
    needsDoubles(storageOf(source)) ||
    needsDoubles(storageOf(recipe.output)) ||
    reduction > STEEPEST_SINGLE_REDUCTION;
  const levels = cascade(source, sizes, recipe, double, part);
  return !double && !part && overflowed(source, levels[levels.length - 1], recipe)
    ? cascade(source, sizes, recipe, true)
    : levels;
}
