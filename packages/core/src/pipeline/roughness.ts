// A bump too small for a level still scatters light, so what the normal map loses there is added to
// that level's roughness.
import { COMBINE_SUM } from '../kernels/constants.js';
import { heap, realIndex } from '../kernels/heap.js';
import {
  allocate,
  allocateRow,
  type Kernels,
  storeInts,
  storeReals,
  withKernels,
} from '../kernels/workspace.js';
import type { NormalCoding, Settings } from '../options/settings.js';
import { bytesOf, FORMATS, type Format, type TexelFormat } from '../pixels/formats.js';
import { needsDoubles, storageOf } from '../pixels/storage.js';
import { createLevel, type Raster, rasterOfLevel } from '../raster.js';
import { sameSize } from '../sizes/plan.js';
import type { MipLevel, Size } from '../types.js';
import { keepBorder } from './border.js';
import { convert } from './levels.js';
import { FLOAT_RGBA, plainRecipe, type Recipe } from './resampling/recipe.js';
import { resample } from './resampling/resample.js';
import { levelWriter, type RowMover, rowReader } from './resampling/rows.js';
import { resamplingTaps } from './resampling/taps.js';
import { rowUnpacker } from './resampling/unpack.js';

const PLANE: TexelFormat = { format: 'luminance', type: 'float' };
const TEXEL_BYTES = 16;
const SINGLE_FORMATS: Record<string, Format | undefined> = {
  r: 'red',
  g: 'green',
  b: 'blue',
  l: 'luminance',
  la: 'luminance',
};

/** The part of a normal map that lies over one cell. */
export interface Bumps {
  normals: Raster;
  coding: NormalCoding;
}

/** Rows of texels that each hold a mean normal, and a roughness in place of alpha. */
interface Surface extends Size {
  reader(kernels: Kernels): RowMover;
}

/** The image's only colour channel, or the output's, or else green. */
function roughnessChannel(source: Raster, output: TexelFormat): Format {
  const singleOf = ({ format }: TexelFormat) => SINGLE_FORMATS[FORMATS[format].channels];
  return singleOf(source) ?? singleOf(output) ?? 'green';
}

function roughnessOf(source: Raster, format: Format, factor: number): Raster {
  const plane = convert(source, plainRecipe(source, { format, type: 'float' }), false);
  const { data } = plane;
  for (let i = 0; i < data.length; i++) data[i] = Math.min(Math.max(data[i] * factor, 0), 1);
  return rasterOfLevel(plane, PLANE);
}

function planesOf(roughness: Raster, sizes: Size[], more?: Partial<Recipe>): MipLevel[] {
  return resample(roughness, sizes, { ...plainRecipe(PLANE, PLANE), ...more });
}

/** A smaller normal map is enlarged without blending, which would smooth its bumps. */
function surfaceOf(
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
      unpack(rowUnder(y), z, unpacked);
      kernels.gather(COMBINE_SUM, 1, columns, 0, true, row, width);
      readRoughness(y, z, values);
      kernels.toSurface(row, values, width, normalScale);
    };
  };
  return { width, height, depth: 1, reader };
}

function reduce(from: Surface, to: Size): MipLevel {
  const level = createLevel(to, FLOAT_RGBA);
  const across = resamplingTaps({ from: from.width, to: to.width, filter: 'box', wrap: 'clamp' });
  const down = resamplingTaps({ from: from.height, to: to.height, filter: 'box', wrap: 'clamp' });
  withKernels(false, (kernels) => {
    const read = from.reader(kernels);
    const write = levelWriter(kernels, level, FLOAT_RGBA);
    const rows = Array.from({ length: down.count }, () => allocateRow(from.width));
    const [rowTable, rowWeights] = [storeInts(rows), allocate(4 * down.count)];
    const columns = storeInts(across.indices.map((x) => x * TEXEL_BYTES));
    const [columnWeights, out] = [storeReals(across.weights), allocateRow(to.width)];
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

/** The sizes that lead from a larger normal map down to level 0, which is not among them. */
function sizesAbove(normals: Size, base: Size): Size[] {
  const atLeastBase = (width: number, height: number) => ({
    width: Math.max(base.width, width),
    height: Math.max(base.height, height),
    depth: 1,
  });
  const sizes: Size[] = [];
  let size = atLeastBase(normals.width, normals.height);
  for (; !sameSize(size, base); size = atLeastBase(size.width >> 1, size.height >> 1))
    sizes.push(size);
  return sizes;
}

/** Adds to each of `planes` what the bumps add to the plain mean of its size. */
function addBumps(planes: MipLevel[], roughness: Raster, bumps: Bumps, settings: Settings): void {
  const { normals } = bumps;
  const above = sizesAbove(normals, planes[0]);
  const holdsBumps = ({ width, height }: Size) =>
    width >= normals.width && height >= normals.height;
  const skipped = Math.max(0, planes.filter(holdsBumps).length - 1);
  const sizes = [...above, ...planes.slice(skipped)];
  const means = planesOf(roughness, sizes);
  let surface = surfaceOf(bumps, means[0], settings);
  for (let i = 1; i < sizes.length; i++) {
    const level = reduce(surface, sizes[i]);
    surface = {
      ...level,
      reader: (kernels) => rowReader(kernels, rasterOfLevel(level, FLOAT_RGBA)),
    };
    if (i < above.length) continue;
    const [raised, mean, { data }] = [level.data, means[i].data, sizes[i] as MipLevel];
    for (let at = 0; at < data.length; at++) {
      data[at] = Math.min(Math.max(data[at] - mean[at] + raised[4 * at + 3], 0), 1);
    }
  }
}

/** Writes a plane into one channel of a level, or into all three for luminance. */
function replaceChannel(level: MipLevel, plane: MipLevel, channel: Format, output: TexelFormat) {
  const { channels, texelBytes } = storageOf(output);
  const masks = new Uint8Array(texelBytes);
  storageOf({ format: channel, type: 'float' }).channels.forEach((isUsed, lane) => {
    const { shift = 0, bits = 0 } = (isUsed && channels[lane]) || {};
    for (let bit = shift; bit < shift + bits; bit++) masks[bit >> 3] |= 1 << (bit & 7);
  });
  const from = bytesOf(convert(rasterOfLevel(plane, PLANE), plainRecipe(PLANE, output), true).data);
  const to = bytesOf(level.data);
  for (const [offset, mask] of masks.entries()) {
    if (mask === 0) continue;
    for (let at = offset; at < to.length; at += texelBytes)
      to[at] = (to[at] & ~mask) | (from[at] & mask);
  }
}

/** Replaces the roughness in the finished levels of `source`. */
export function raiseRoughness(
  levels: MipLevel[],
  source: Raster,
  bumps: Bumps,
  settings: Settings,
): void {
  const { filter, wrap, roughnessFactor } = settings;
  const channel = roughnessChannel(source, settings);
  const roughness = roughnessOf(source, channel, roughnessFactor);
  const planes = planesOf(roughness, levels, { filter, wrap, lowest: 0, highest: 1 });
  addBumps(planes, roughness, bumps, settings);
  if (settings.keepBorder) {
    keepBorder(planes, roughness, { ...settings, ...PLANE }, plainRecipe(PLANE, PLANE));
  }
  // Conversion to luminance dims a lone red, green or blue.
  const isDimmed = channel !== 'luminance' && FORMATS[settings.format].channels[0] === 'l';
  const keepsBase =
    !isDimmed && roughnessFactor === 1 && sizesAbove(bumps.normals, levels[0]).length === 0;
  for (let i = keepsBase ? 1 : 0; i < levels.length; i++) {
    replaceChannel(levels[i], planes[i], channel, settings);
  }
}
