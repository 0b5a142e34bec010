import { type MipChain, MipmapError, type MipmapOptions, type PixelImage } from '@mipwright/core';
import {
  buildMipmaps,
  gpu,
  optionTypes,
  parseOptions,
  SHARED_OPTIONS,
  usages,
} from '@mipwright/core/internal';
import type { DataTexture } from 'three';
import { samplingOf, type ThreeSpellings, withOurNames } from './constants.js';
import { checkLayout } from './load/layouts.js';
import type { ThreeMipmapOptions } from './options.js';
import {
  checkRenderer,
  deviceOf,
  type Renderer,
  type RendererDevice,
  warnIfShrunk,
} from './renderer.js';
import { TextureLoad } from './texture/mipmap-texture.js';

/**
 * Pixels as core takes them, or as the `parse` of Three's HDR, EXR and TGA loaders returns them.
 */
export interface RawImage extends Partial<Omit<PixelImage, keyof ThreeSpellings>>, ThreeSpellings {
  /** The rows are to be reversed. */
  flipY?: boolean;
}

/** The options of `createMipmapTexture`. On a finished chain only `maxSize` and `flipY` apply. */
export interface MipmapTextureOptions extends ThreeMipmapOptions {
  /** Sets the size limit and the formats to use. Without one the limit is 4096. */
  renderer?: Renderer;
}

const BUILD_OPTIONS = { ...SHARED_OPTIONS, shareBase: optionTypes.onOrOff };

function pixelsOf(image: RawImage | DataTexture): RawImage {
  if (!('isTexture' in image)) return image;
  const { format, type, colorSpace, flipY } = image;
  return { ...(image.image as RawImage), format, type, colorSpace: colorSpace || undefined, flipY };
}

function build(
  image: RawImage | DataTexture,
  device: RendererDevice,
  options: MipmapOptions,
): MipChain {
  // An ImageData's fields are getters, which a spread would miss.
  const {
    data,
    width,
    height,
    depth,
    format,
    type,
    colorSpace,
    unpack,
    flipY = false,
  } = pixelsOf(image);
  const pixels = withOurNames({
    data,
    width,
    height,
    depth,
    format,
    type,
    colorSpace: colorSpace || undefined,
    unpack,
  });
  const maxSize = gpu.sizeLimitOf({ device, limit: options });
  const chain = buildMipmaps(pixels as unknown as PixelImage, { flipY, ...options, maxSize });
  const sourceSide = Math.max(chain.sourceWidth, chain.sourceHeight);
  const { resize = chain.tiles && 'none' } = options;
  warnIfShrunk(device, options, gpu.planMipmaps({ width: sourceSide }, { resize })[0].width);
  return chain;
}

/**
 * A `DataTexture` with levels, from pixels that you already hold, a `DataTexture`, or a finished
 * chain. Synchronous. Rows stay in their order unless the input or the options say `flipY`.
 *
 * Pixels with no colour space are taken as data, so pass `preset: 'color'` for a TGA picture. A
 * `normalMap` must be pixels, and arrays and cubes are refused.
 *
 * @example
 * material.map = createMipmapTexture(imageData, { renderer, preset: 'cutout' });
 */
export function createMipmapTexture(
  imageOrChain: RawImage | DataTexture | MipChain,
  { renderer, ...given }: MipmapTextureOptions = {},
): DataTexture {
  if (typeof imageOrChain !== 'object' || imageOrChain === null) {
    throw new MipmapError(
      'invalid-image',
      'createMipmapTexture needs pixels or a chain. To load a URL, use MipmapLoader.',
    );
  }
  const options: MipmapOptions = parseOptions(BUILD_OPTIONS, withOurNames(given));
  const device = { ...deviceOf(checkRenderer(renderer)), flipY: options.flipY };
  const isChain = 'levels' in imageOrChain;
  checkLayout('The options have', options.layout, undefined);
  if (isChain) checkLayout('The chain has', imageOrChain.layout, undefined);
  const chain = isChain ? imageOrChain : build(imageOrChain, device, options);
  if (isChain) warnIfShrunk(device, options, Math.max(chain.width, chain.height));

  const upload = { usage: usages.resolveUsage(options), device, limit: options };
  const load = new TextureLoad(undefined, false, samplingOf(chain));
  // As on any DataTexture, assigning flipY reverses the rows as they are now.
  load.show({ ...gpu.toGpuChain(chain, upload), flipY: false });
  load.finish();
  return load.texture as DataTexture;
}
