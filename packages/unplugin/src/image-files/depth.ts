import { convertPixels } from '@mipwright/core/internal';
import type { Decoded, Decoding } from './decoded.js';

const NARROWER = { float: 'half_float', unsigned_int: 'unsigned_short', int: 'short' } as const;
const LARGEST_HALF = 65504;
/** Integers below this keep fewer than 8 of their bits. */
const SMALL_INTEGER = 2 ** 24;

function largestFinite(data: Float32Array): number {
  let largest = 0;
  for (let i = 0; i < data.length; i++) {
    const size = Math.abs(data[i]);
    if (size > largest && size < Number.POSITIVE_INFINITY && i % 4 < 3) largest = size;
  }
  return largest;
}

/** 16 bits are the usual depth for a file of 32. */
export function to16Bits(image: Decoded, warn: Decoding['warn']): Decoded {
  const type = NARROWER[image.type as keyof typeof NARROWER];
  if (!type) return image;
  const largest = largestFinite(image.data as Float32Array);
  const isLossy =
    type === 'half_float' ? largest > LARGEST_HALF : largest > 0 && largest < SMALL_INTEGER;
  if (isLossy)
    warn(`Its values reach ${largest}, and ${type} cannot hold them. Use type=float to keep them.`);
  return { ...image, data: convertPixels(image, { type }).data, type };
}
