import { buildMipmaps } from '../build.js';
import type { MipmapOptions } from '../options/schema.js';
import { inputColorSpace } from '../options/settings.js';
import type { MipChain, PixelImage } from '../types.js';
import type { ImageDecoder } from './open-image-file.js';

/** Only baking's decoder gives premultiplied pixels. */
type DecodedImage = PixelImage & { premultiplied?: boolean };

/**
 * From an image file to its chain. Baking and the loader both go this way, so they agree to the
 * byte.
 */
export async function buildFromFile(
  bytes: Uint8Array,
  options: MipmapOptions,
  decode: ImageDecoder,
): Promise<MipChain> {
  // A profile converts to sRGB, so it is not for data, nor for pixels declared to be Display P3.
  const image: DecodedImage = await decode(bytes, {
    colorSpace: inputColorSpace(options, 'srgb') === 'srgb' ? 'srgb' : 'linear',
  });
  const isHdr = image.type === 'half_float' || image.type === 'float';
  return buildMipmaps(
    { ...image, colorSpace: isHdr ? 'linear' : 'srgb' },
    { ...options, ...(image.premultiplied && { alpha: 'premultiplied' }), shareBase: true },
  );
}
