import { writeMipw } from '@mipwright/core/internal';
import sharp from 'sharp';
import type { EncodeJob } from './index.js';
import { rgba8Levels } from './rgba8.js';

const LONGEST_SIDE = 16383;
/** Levels this small cost next to nothing, and an error in one tints a whole distant surface. */
const MOST_LOSSLESS_TEXELS = 32 * 32;

export async function encodeWebp({ chain, quality = 85 }: EncodeJob): Promise<Uint8Array> {
  const images: Uint8Array[] = [];
  for (const { data, width, height } of rgba8Levels(chain, 'webp', LONGEST_SIDE)) {
    const lossless = quality === 100 || width * height <= MOST_LOSSLESS_TEXELS;
    const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
    // `exact` keeps the colour under zero alpha. Alpha itself is always lossless, so coverage
    // holds.
    images.push(
      await image
        .webp(lossless ? { lossless, exact: true } : { quality, exact: true, smartSubsample: true })
        .toBuffer(),
    );
  }
  return writeMipw(chain, images);
}
