import { refuseConflicts } from './options/conflicts.js';
import { parseOptions, readValue } from './options/parse.js';
import { BUILD_OPTIONS, type MipmapOptions } from './options/schema.js';
import { resolveSettings, type Settings, sizeSettings } from './options/settings.js';
import { buildCells } from './pipeline/build-cells.js';
import { buildStoredProduct, leavesStoredProduct } from './pipeline/stored-product.js';
import { hasAlpha, type TexelFormat } from './pixels/formats.js';
import { type Raster, rasterOfImage } from './raster.js';
import { planSizes } from './sizes/plan.js';
import type { MipChain, PixelImage, Size } from './types.js';

/** Has the last word on the size of level 0. `source` is the image's, or that of one cell. */
export type BaseResizer = (base: Size & TexelFormat, source: Size) => Size;

/** A symbol, so that it is no part of the public options. */
const RESIZE_BASE = Symbol();
type Options = MipmapOptions & { [RESIZE_BASE]?: BaseResizer };

export function withResizer(options: MipmapOptions, resizeBase: BaseResizer): MipmapOptions {
  const extended: Options = { ...options, [RESIZE_BASE]: resizeBase };
  return extended;
}

/**
 * Builds every level of a texture. Synchronous, with no set-up call; the input is never changed.
 *
 * - Without `dither`, `normal`, `normalMap` or `alphaTest`, an image of one colour keeps it
 *   exactly, and a mirrored input gives the mirrored output within one step of the type. A texel
 *   that `bleed` filled can rarely be further off.
 * - Levels are made from unrounded values. The exception is linear colour under `independent` alpha
 *   and `box`, with one type in and out: that rounds at every level, as GLU does, and drifts up by
 *   about an eighth of a step a level.
 * - Floats are not clamped, but ringing makes no negative value where the image has none, and lifts
 *   no alpha-weighted colour above both 1 and the source's largest value. A finite value too large
 *   for `half_float` becomes 65,504.
 * - NaN spreads to every texel made from it. So does infinity, which becomes NaN under resizing or
 *   a wide filter.
 *
 * @example
 * const chain = buildMipmaps({ data, width: 57, height: 23 }, { preset: 'color' });
 * chain.levels[0].width; // 64
 */
export function buildMipmaps(image: PixelImage, options?: MipmapOptions): MipChain {
  const parsed = parseOptions(BUILD_OPTIONS, options);
  const source = rasterOfImage(image);
  const tag = image.colorSpace
    ? readValue('image colorSpace', BUILD_OPTIONS.colorSpace, image.colorSpace, 'invalid-image')
    : undefined;
  const settings = resolveSettings(parsed, source, tag);
  refuseConflicts(parsed, settings, source);
  const { format, type } = settings;
  const resizeBase = (options as Options | undefined)?.[RESIZE_BASE];
  const sizes = planSizes(source, parsed, (base, cell) =>
    resizeBase ? resizeBase({ ...base, format, type }, cell) : base,
  );
  const { width, height, depth } = sizes[0];
  const { layout, tiles } = sizeSettings(parsed);
  const build = (raster: Raster, how: Settings) => buildCells(raster, sizes, parsed, how);
  const isStoredProduct = settings.alpha === 'premultiplied-srgb';
  const premultiplied =
    hasAlpha(format) &&
    (settings.premultiply || settings.alpha === 'premultiplied' || isStoredProduct);
  const staysStoredProduct = premultiplied && isStoredProduct && !leavesStoredProduct(settings);
  const chain: MipChain = {
    width,
    height,
    depth,
    format,
    type,
    colorSpace: settings.outputColorSpace,
    premultiplied,
    flipY: settings.flipY,
    wrap: settings.wrap,
    sourceWidth: source.width,
    sourceHeight: source.height,
    levels: isStoredProduct ? buildStoredProduct(source, settings, build) : build(source, settings),
  };
  if (staysStoredProduct) chain.alpha = 'premultiplied-srgb';
  if (layout) chain.layout = layout;
  if (tiles) chain.tiles = tiles;
  return chain;
}
