// A bump too small for a level still scatters light, so what the normal map loses there is added to
// that level's roughness.
import type { Settings } from '../../options/settings.js';
import { FORMATS } from '../../pixels/formats.js';
import { type Raster, rasterOfLevel } from '../../raster.js';
import { sameSize } from '../../sizes/plan.js';
import type { MipLevel, Size } from '../../types.js';
import { keepBorder } from '../border.js';
import { FLOAT_RGBA, plainRecipe } from '../resampling/recipe.js';
import { rowReader } from '../resampling/rows.js';
import { PLANE, planesOf, replaceChannel, roughnessChannel, roughnessOf } from './planes.js';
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

/** Adds to each of `planes` what the bumps add to the plain mean of its size. */
function addBumps(planes: MipLevel[], roughness: MipLevel, bumps: Bumps, settings: Settings): void {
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
  const raisesBase = sizesAbove(bumps.normals, levels[0]).length > 0;
  if (raisesBase) planes[0] = { ...planes[0], data: planes[0].data.slice() };
  addBumps(planes, roughness, bumps, settings);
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
  const keepsBase = !isDimmed && roughnessFactor === 1 && !raisesBase;
  for (let i = keepsBase ? 1 : 0; i < levels.length; i++) {
    replaceChannel(levels[i], planes[i], channel, settings);
  }
}
