import sharp from 'sharp';
import { seeded } from '../test/support/random.js';

/** A JPEG with detail at the scale of a few pixels, which compresses about as a photo does. */
export function photo(side, seed) {
  const raw = { width: side / 8, height: side / 8, channels: 3 };
  return sharp(seeded(seed).bytes(raw.width * raw.height * 3), { raw })
    .resize(side)
    .jpeg({ quality: 85 })
    .toBuffer();
}
