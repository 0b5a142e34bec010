import { MipmapError, type MipmapOptions, planMipmaps } from '@mipwright/core';
import { checkSizes } from '../encodings/size-limits.js';
import { sizeFromHeader } from '../image-files/header-size.js';
import type { BakeInput } from './input.js';

const MOST_TEXELS = 2 ** 28;

/** Refuses what is too large from the files' headers, since decoding it could take gigabytes. */
export async function checkHeaders(
  { images, baseSize }: BakeInput,
  options: MipmapOptions,
  encode: string,
): Promise<void> {
  // The decoder refuses a layer that differs from the first as soon as it has read it.
  const size = await sizeFromHeader(images[0]);
  const depth = images.length;
  if (!size || baseSize || (depth > 1 && !options.layout)) return;
  if (depth > 1 && size.width * size.height * depth > MOST_TEXELS) {
    throw new MipmapError(
      'too-large',
      `${depth} images of ${size.width}x${size.height} are too large for one texture: the limit ` +
        'is 2^28 texels. Scale them down, or split them between several textures.',
    );
  }
  checkSizes(encode, planMipmaps({ ...size, depth }, options));
}
