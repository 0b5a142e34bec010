import { buildMipmaps } from '../build.js';
import type { MipmapOptions } from '../options/schema.js';
import { sizeSettings } from '../options/settings.js';
import { flipInPlace } from '../pixels/flip-in-place.js';
import { freeUnused } from '../pixels/free.js';
import type { MipChain } from '../types.js';
import type { DecodedImage } from './open-image-file.js';

/** Builds with no second copy of the pixels. A disposable image becomes level 0, or is freed. */
export function buildFromDecoded(image: DecodedImage, given: MipmapOptions): MipChain {
  const options = { ...given, shareBase: true };
  if (!image.isDisposable) return buildMipmaps(image, options);
  // Layers are cut from a sheet before they are flipped, and a normal map is flipped with its image.
  const flipsFirst = options.flipY && !sizeSettings(options).layout && !options.normalMap;
  if (flipsFirst) flipInPlace(image);
  const chain = buildMipmaps(image, flipsFirst ? { ...options, flipY: false } : options);
  freeUnused([image], chain.levels);
  return flipsFirst ? { ...chain, flipY: true } : chain;
}
