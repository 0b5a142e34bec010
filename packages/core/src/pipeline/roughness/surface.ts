// A normal map and its roughness together, reduced level by level.
import { COMBINE_SUM } from '../../kernels/constants.js';
import { heap, realIndex } from '../../kernels/heap.js';
import {
  allocate,
  allocateRow,
  type Kernels,
  storeInts,
  storeReals,
  withKernels,
} from '../../kernels/workspace.js';
import type { NormalCoding, Settings } from '../../options/settings.js';
import { needsDoubles, storageOf } from '../../pixels/storage.js';
import { createLevel, type Raster, rasterOfLevel } from '../../raster.js';
import type { MipLevel, Size } from '../../types.js';
import { convert } from '../levels.js';
import { FLOAT_RGBA, plainRecipe, type Recipe } from '../resampling/recipe.js';
import { levelWriter, type RowMover, rowReader } from '../resampling/rows.js';
import { resamplingTaps } from '../resampling/taps.js';
import { rowUnpacker } from '../resampling/unpack.js';
import { PLANE } from './planes.js';

const TEXEL_BYTES = 16;

/** The part of a normal map that lies over one cell. */
export interface Bumps {
  normals: Raster;
  coding: NormalCoding;
}

/** Rows of texels that each hold a mean normal, and a roughness in place of alpha. */
interface Surface extends Size {
  reader(kernels: Kernels): RowMover;
}

/** A smaller normal map is enlarged without blending, which would smooth its bumps. */
export function surfaceOf(
  { normals: given, coding }: Bumps,
  roughness: MipLevel,
  { normalScale, flipY }: Settings,
): Surface {
  const { width, height } = roughness;
  const { isBiased: fromBiased, lacksZ: rebuildZ } = coding;
  const asFloats = () =>
    rasterOfLevel(convert(given, plainRecipe(given, FLOAT_RGBA), true), FLOAT_RGBA);
  const normals = needsDoubles(storageOf(given)) ? asFloats() : given;
  const recipe: Recipe = {
    ...plainRecipe(normals, FLOAT_RGBA),
    normals: { fromBiased, toBiased: false, renormalize: false, rebuildZ },
  };
  const nearest = (index: number, from: number, to: number) =>
    Math.floor(((index + 0.5) * from) / to);
  // A row that lies between two of the map's takes the same one, flipped or not.
  const rowUnder = (y: number) =>
    flipY
      ? normals.height - 1 - nearest(height - 1 - y, normals.height, height)
      : nearest(y, normals.height, height);

  const reader = (kernels: Kernels): RowMover => {
    const unpack = rowUnpacker(kernels, normals, recipe);
    const readRoughness = rowReader(kernels, rasterOfLevel(roughness, PLANE));
    const [unpacked, values] = [allocateRow(normals.width), allocate(4 * width)];
    const columns = storeInts(
      Array.from(
        { length: width },
        (_, x) => unpacked + nearest(x, normals.width, width) * TEXEL_BYTES,
      ),
    );
    return (y, z, row) => {
      const isStretched = normals.width !== width;
      unpack(rowUnder(y), z, isStretched ? unpacked : row);
      if (isStretched) kernels.gather(COMBINE_SUM, 1, columns, 0, true, row, width);
      readRoughness(y, z, values);
      kernels.toSurface(row, values, width, normalScale);
    };
  };
  return { width, height, depth: 1, reader };
}

/** Each texel's `count` taps, in the order that `reduceSurface` reads them. */
function byFours(taps: number[], count: number): number[] {
  const texels = taps.length / count;
  const ordered: number[] = new Array(4 * Math.ceil(texels / 4) * count).fill(0);
  for (let x = 0; x < texels; x++) {
    for (let tap = 0; tap < count; tap++)
      ordered[(x & ~3) * count + 4 * tap + (x & 3)] = taps[x * count + tap];
  }
  return ordered;
}

export function reduce(from: Surface, to: Size): MipLevel {
  const level = createLevel(to, FLOAT_RGBA);
  const across = resamplingTaps({ from: from.width, to: to.width, filter: 'box', wrap: 'clamp' });
  const down = resamplingTaps({ from: from.height, to: to.height, filter: 'box', wrap: 'clamp' });
  withKernels(false, (kernels) => {
    const read = from.reader(kernels);
    const write = levelWriter(kernels, level, FLOAT_RGBA);
    const rows = Array.from({ length: down.count }, () => allocateRow(from.width));
    const [rowTable, rowWeights] = [storeInts(rows), allocate(4 * down.count)];
    const columns = storeInts(byFours(across.indices, across.count).map((x) => x * TEXEL_BYTES));
    const [columnWeights, out] = [
      storeReals(byFours(across.weights, across.count)),
      allocateRow(to.width),
    ];
    for (let y = 0; y < to.height; y++) {
      for (const [tap, row] of rows.entries()) {
        read(down.indices[y * down.count + tap], 0, row);
        heap.reals[realIndex(rowWeights) + tap] = down.weights[y * down.count + tap];
      }
      kernels.reduceSurface(
        down.count,
        rowTable,
        rowWeights,
        across.count,
        columns,
        columnWeights,
        out,
        to.width,
      );
      write(y, 0, out);
    }
  });
  return level;
}
