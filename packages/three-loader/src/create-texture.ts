import {
  type MipChain,
  MipmapError,
  type MipmapOptions,
  type PixelImage,
  planMipmaps,
} from '@mipwright/core';
import {
  adaptChain,
  buildMipmaps,
  optionTypes,
  parseOptions,
  SHARED_OPTIONS,
} from '@mipwright/core/internal';
import type { DataTexture } from 'three';
import { type ThreeSpellings, withOurNames } from './constants.js';
import type { ThreeMipmapOptions } from './options.js';
import {
  checkRenderer,
  type Gpu,
  gpuOf,
  type Renderer,
  targetFor,
  warnIfShrunk,
} from './renderer.js';
import { checkLayout } from './texture/layouts.js';
import { LoadedTexture } from './texture/mipmap-texture.js';
import { samplingOf } from './texture/texture-levels.js';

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

function build(image: RawImage | DataTexture, gpu: Gpu, options: MipmapOptions): MipChain {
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
  const { maxSize } = targetFor(gpu, options);
  const chain = buildMipmaps(pixels as unknown as PixelImage, { flipY, ...options, maxSize });
  const sourceSide = Math.max(chain.sourceWidth, chain.sourceHeight);
  const { resize = chain.tiles && 'none' } = options;
  warnIfShrunk(gpu, options, planMipmaps({ width: sourceSide }, { resize })[0].width);
  return chain;
}

/**
 * A `DataTexture` with levels, from pixels that you already hold, a `DataTexture`, or a finished
 * chain. Synchronous. Rows stay in their order unless the input or the options say `flipY`.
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
  const gpu = gpuOf(checkRenderer(renderer));
  const isChain = 'levels' in imageOrChain;
  checkLayout('The options have', options.layout, undefined);
  if (isChain) checkLayout('The chain has', imageOrChain.layout, undefined);
  const chain = isChain ? imageOrChain : build(imageOrChain, gpu, options);
  if (isChain) warnIfShrunk(gpu, options, Math.max(chain.width, chain.height));

  const { normal, preset } = options;
  const target = { ...targetFor(gpu, options), normal, preset };
  const texture = LoadedTexture.start(false, samplingOf(chain));
  // As on any DataTexture, assigning flipY reverses the rows as they are now.
  texture.show({ ...adaptChain(chain, target), flipY: false });
  texture.finish();
  return texture;
}
