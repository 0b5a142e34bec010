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

/** RGB noise that is `cell` texels coarse, and grey if `channels` is 1. */
function octave(side, cell, channels, seed) {
  const raw = { width: side / cell, height: side / cell, channels };
  const coarse = sharp(seeded(seed).bytes(raw.width * raw.height * channels), { raw });
  return coarse.resize(side).toColourspace('srgb').raw().toBuffer();
}

/** RGB with detail at every scale, and more of it in brightness than in hue, as in bark or stone. */
export async function surface(side, seed) {
  const sum = new Float32Array(side * side * 3).fill(120);
  for (const [cell, channels, weight] of [
    [128, 3, 0.15],
    [64, 1, 0.3],
    [16, 3, 0.06],
    [16, 1, 0.2],
    [4, 1, 0.16],
    [1, 1, 0.04],
  ]) {
    const noise = await octave(side, cell, channels, seed * 1000 + cell + channels);
    for (let i = 0; i < sum.length; i++) sum[i] += weight * (noise[i] - 127.5);
  }
  return sharp(new Uint8ClampedArray(sum), { raw: { width: side, height: side, channels: 3 } });
}

/** A JPEG of about 150 KB for each megatexel. */
export async function surfaceMap(side, seed) {
  return (await surface(side, seed)).jpeg({ quality: 78 }).toBuffer();
}
