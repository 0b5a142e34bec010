import { convert } from './pipeline/levels.js';
import { plainRecipe } from './pipeline/resampling/recipe.js';
import type { TexelFormat } from './pixels/formats.js';
import { flipped, rasterOfImage } from './raster.js';
import type { MipLevel, PixelImage } from './types.js';

/**
 * The same numbers in another format, type or row order; colour is not decoded or encoded on the
 * way. The result is a view of the input where nothing changes.
 */
export function convertPixels(
  image: PixelImage,
  wanted: Partial<TexelFormat> & { flipY?: boolean },
): MipLevel {
  const source = rasterOfImage(image);
  const { format = source.format, type = source.type, flipY } = wanted;
  return convert(flipY ? flipped(source) : source, plainRecipe(source, { format, type }), true);
}
