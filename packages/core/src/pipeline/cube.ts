// A wide filter reads past a face's edge, where its neighbours lie as if the cube were unfolded.
import type { Settings } from '../options/settings.js';
import { createLevel, cropped, type Raster, rasterOfLevel } from '../raster.js';
import { sameSize } from '../sizes/plan.js';
import type { MipLevel, Size } from '../types.js';
import { adjustsAlpha, bledEarly, finishFloats, sizesToFilter } from './build-levels.js';
import {
  conversionRecipe,
  filteringRecipe,
  floatRecipes,
  premultipliesWithinOne,
  weighsAlpha,
} from './choose-recipe.js';
import { convert } from './levels.js';
import { WIDE_FILTERS, type WideFilter } from './resampling/filters.js';
import { FLOAT_RGBA, plainRecipe, type Recipe } from './resampling/recipe.js';
import { resample } from './resampling/resample.js';
import { copyRaster } from './resampling/rows.js';

const [LEFT, RIGHT, TOP, BOTTOM] = [0, 1, 2, 3];

/**
 * For each face (+x -x +y -y +z -z) and each of its edges (left, right, top, bottom): the face
 * beyond, which of its edges that is, and whether the two run in opposite directions.
 */
// biome-ignore format: a table
const NEIGHBOURS: [face: number, edge: number, isReversed?: boolean][][] = [
  [[4, RIGHT], [5, LEFT], [2, RIGHT, true], [3, RIGHT]],
  [[5, RIGHT], [4, LEFT], [2, LEFT], [3, LEFT, true]],
  [[1, TOP], [0, TOP, true], [5, TOP, true], [4, TOP]],
  [[1, BOTTOM, true], [0, BOTTOM], [4, BOTTOM], [5, BOTTOM, true]],
  [[1, RIGHT], [0, LEFT], [2, BOTTOM], [3, TOP]],
  [[0, RIGHT], [1, LEFT], [2, TOP, true], [3, BOTTOM, true]],
];

/** The index of a texel's first value, `inward` from an edge of an image and `along` that edge. */
function indexFrom({ width, height }: Size, edge: number, inward: number, along: number): number {
  if (edge === LEFT) return 4 * (along * width + inward);
  if (edge === RIGHT) return 4 * (along * width + width - 1 - inward);
  return 4 * ((edge === TOP ? inward : height - 1 - inward) * width + along);
}

function stripOf(face: Raster, edge: number, breadth: number): Raster {
  const far = face.width - breadth;
  const size = edge < TOP ? { ...face, width: breadth } : { ...face, height: breadth };
  return cropped(face, [edge === RIGHT ? far : 0, edge === BOTTOM ? far : 0, 0], size);
}

/** No face lies past a corner, so it is the mean of the two strips beside it. */
function fillCorners({ data, width }: MipLevel, apron: number): void {
  const inside = (position: number) => Math.min(Math.max(position, apron), width - 1 - apron);
  const outside = Array.from({ length: 2 * apron }, (_, i) =>
    i < apron ? i : width - 1 - i + apron,
  );
  for (const y of outside) {
    for (const x of outside) {
      const [beside, above] = [4 * (inside(y) * width + x), 4 * (y * width + inside(x))];
      for (let c = 0; c < 4; c++) {
        data[4 * (y * width + x) + c] = data[beside + c] / 2 + data[above + c] / 2;
      }
    }
  }
}

function withApron(faces: Raster[], index: number, apron: number, toFloats: Recipe): Raster {
  const side = faces[index].width;
  const padded = createLevel(
    { width: side + 2 * apron, height: side + 2 * apron, depth: 1 },
    FLOAT_RGBA,
  );
  const raster = rasterOfLevel(padded, FLOAT_RGBA);
  const own = convert(faces[index], toFloats, true);
  copyRaster(rasterOfLevel(own, FLOAT_RGBA), cropped(raster, [apron, apron, 0], own));
  for (const [edge, [face, theirEdge, isReversed]] of NEIGHBOURS[index].entries()) {
    const strip = convert(stripOf(faces[face], theirEdge, Math.min(apron, side)), toFloats, true);
    for (let out = 0; out < apron; out++) {
      for (let along = 0; along < side; along++) {
        const theirs = isReversed ? side - 1 - along : along;
        const from = indexFrom(strip, theirEdge, Math.min(out, side - 1), theirs);
        const to = indexFrom(padded, edge, apron - 1 - out, apron + along);
        for (let c = 0; c < 4; c++) padded.data[to + c] = strip.data[from + c];
      }
    }
  }
  fillCorners(padded, apron);
  return raster;
}

/** For each size, the six faces as floats. No size may be that of the faces. */
function filterFaces(sources: Raster[], sizes: Size[], settings: Settings): MipLevel[][] {
  const { toFloats } = floatRecipes(sources[0], settings);
  const { radius, hasNegativeLobes } = WIDE_FILTERS[settings.filter] as WideFilter;
  const weighs = toFloats.unweigh || weighsAlpha(sources[0], settings);
  const endsAtOne = hasNegativeLobes && premultipliesWithinOne(sources[0], settings);
  const asFloats: Settings = {
    ...settings,
    ...FLOAT_RGBA,
    alpha: weighs ? 'weighted' : 'independent',
    premultiply: false,
  };
  const unchanged = plainRecipe(FLOAT_RGBA, FLOAT_RGBA);
  const { normals } = toFloats;
  const between = {
    ...unchanged,
    normals: normals && { ...normals, fromBiased: normals.toBiased, rebuildZ: false },
  };

  let faces = sources;
  return sizes.map((size, i) => {
    const side = faces[0].width;
    const reach = Math.ceil(radius * Math.max(1, side / size.width));
    const apron = Math.min(reach, Math.max(2 * radius, side >> 2));
    const level = faces.map((_, index) => {
      const padded = withApron(faces, index, apron, i === 0 ? toFloats : unchanged);
      const recipe = { ...filteringRecipe(padded, asFloats, between), apron };
      if (endsAtOne) recipe.highest = 1;
      return resample(padded, [size], recipe)[0];
    });
    faces = level.map((face) => rasterOfLevel(face, FLOAT_RGBA));
    return level;
  });
}

/** Filters all six faces, and gives a function that finishes the levels of one. */
export function filterAcrossEdges(
  images: Raster[],
  sizes: Size[],
  given: Settings,
): (face: number) => MipLevel[] {
  const bled = images.map((image) => bledEarly(image, given));
  const sources = bled.map(([source]) => source);
  const [[first, settings]] = bled;
  const keepsSize = sameSize(first, sizes[0]);
  const allSizes = sizesToFilter(first, sizes, settings);
  const filtered = filterFaces(sources, allSizes.slice(keepsSize ? 1 : 0), settings);

  return (face) => {
    const source = sources[face];
    const levels = filtered.map((level) => level[face]);
    if (!keepsSize) return finishFloats(source, levels, sizes.length, settings);
    if (adjustsAlpha(source, settings)) {
      const base = convert(source, floatRecipes(source, settings).toFloats, false);
      return finishFloats(source, [base, ...levels], sizes.length, settings);
    }
    const base = convert(source, conversionRecipe(source, settings), settings.shareBase);
    return [base, ...finishFloats(source, levels, sizes.length, settings)];
  };
}
