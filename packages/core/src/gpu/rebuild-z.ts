// A normal map of two channels. Widened like other data, its blue would be 0: a Z of -1, and black.
import { convertPixels } from '../convert-pixels.js';
import { type PixelType, TYPES } from '../pixels/formats.js';
import type { MipLevel } from '../types.js';

function zOf(x: number, y: number): number {
  return Math.sqrt(Math.max(0, 1 - x * x - y * y));
}

/**
 * Sets the blue of a fresh RGBA level. Floats are taken as 0..1, as the engines' materials take
 * them, unless the `stored` type was signed.
 */
export function rebuildZ(level: MipLevel, type: PixelType, stored: PixelType): MipLevel {
  if (type === 'half_float') {
    const floats = convertPixels({ ...level, format: 'rgba', type }, { type: 'float' });
    return convertPixels(
      { ...rebuildZ(floats, 'float', stored), format: 'rgba', type: 'float' },
      { type },
    );
  }
  const { data } = level;
  const isBytes = type === 'unsigned_byte';
  const one = isBytes ? 255 : 1;
  const zero = TYPES[stored].kind === 'signed' ? 0 : one / 2;
  const unit = one - zero;
  const rounding = isBytes ? 0.5 : 0;
  for (let at = 0; at < data.length; at += 4) {
    const z = zOf((data[at] - zero) / unit, (data[at + 1] - zero) / unit);
    data[at + 2] = zero + z * unit + rounding;
  }
  return level;
}
