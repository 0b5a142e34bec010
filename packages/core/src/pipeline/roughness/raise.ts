// A bump too small for a level still scatters light, so what the normal map loses there is added to
// that level's roughness.
import type { Settings } from '../../options/settings.js';
import { FORMATS } from '../../pixels/formats.js';
import { createLevel, type Raster, rasterOfLevel } from '../../raster.js';
import { sameSize } from '../../sizes/plan.js';
import type { MipLevel, Size } from '../../types.js';
import { keepBorder } from '../border.js';
import { halvesExactly } from '../resampling/plain-mean.js';
import { FLOAT_RGBA, plainRecipe } from '../resampling/recipe.js';
import { rowReader } from '../resampling/rows.js';
import {
  PLANE,
  planesOf,
  replaceChannel,
  roughnessChannel,
  roughnessOf,
  withinOne,
} from './planes.js';
import { type Bumps, reduce, surfaceOf } from './surface.js';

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

/** Adds a surface's roughness to a plane, less the plain `mean` if there is one. */
function addRaised({ data }: MipLevel, { data: raised }: MipLevel, mean?: MipLevel): void {
  const means = mean?.data;
  for (let at = 0; at < data.length; at++)
    data[at] = withinOne((means ? data[at] - means[at] : 0) + raised[4 * at + 3]);
}

/** The filtered roughness of each level, plus what the bumps add to the plain mean of its size. */
function raisedPlanes(
  roughness: MipLevel,
  levels: Size[],
  bumps: Bumps,
  settings: Settings,
): MipLevel[] {
  const { filter, wrap } = settings;
  const { normals } = bumps;
  const above = sizesAbove(normals, levels[0]);
  const holdsBumps = ({ width, height }: Size) =>
    width >= normals.width && height >= normals.height;
  const skipped = Math.max(0, levels.filter(holdsBumps).length - 1);
  const sizes = [...above, ...levels.slice(skipped)];
  // The filtered roughness is then the plain mean, so the two cancel and neither is made.
  const cancels =
    filter === 'box' &&
    [normals, roughness].every((size) => sameSize(size, levels[0])) &&
    levels.slice(1).every((size, i) => halvesExactly(levels[i], size));
  const means = cancels ? [roughness] : planesOf(roughness, sizes);
  const planes = cancels
    ? levels.map((size, i) => (i === 0 ? roughness : createLevel(size, PLANE)))
    : planesOf(roughness, levels, { filter, wrap, lowest: 0, highest: 1 });
  // It may be `roughness` itself, which must stay as it is.
  if (above.length > 0) planes[0] = { ...planes[0], data: planes[0].data.slice() };

  let surface = surfaceOf(bumps, means[0], settings);
  for (let i = 1; i < sizes.length; i++) {
    const level = reduce(surface, sizes[i]);
    surface = {
      ...level,
      reader: (kernels) => rowReader(kernels, rasterOfLevel(level, FLOAT_RGBA)),
    };
    if (i >= above.length) addRaised(planes[i - above.length + skipped], level, means[i]);
  }
  return planes;
}

/** Replaces the roughness in the finished levels of `source`. */
export function raiseRoughness(
  levels: MipLevel[],
  source: Raster,
  bumps: Bumps,
  settings: Settings,
): void {
  const { roughnessFactor } = settings;
  const channel = roughnessChannel(source, settings);
  const roughness = roughnessOf(source, channel, roughnessFactor);
  const planes = raisedPlanes(roughness, levels, bumps, settings);
  if (settings.keepBorder) {
    keepBorder(
      planes,
      rasterOfLevel(roughness, PLANE),
      { ...settings, ...PLANE },
      plainRecipe(PLANE, PLANE),
    );
  }
  // Conversion to luminance dims a lone red, green or blue.
  const isDimmed = channel !== 'luminance' && FORMATS[settings.format].channels[0] === 'l';
  const keepsBase =
    !isDimmed && roughnessFactor === 1 && sizesAbove(bumps.normals, levels[0]).length === 0;
  for (let i = keepsBase ? 1 : 0; i < levels.length; i++) {
    replaceChannel(levels[i], planes[i], channel, settings);
  }
}
