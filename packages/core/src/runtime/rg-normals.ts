// A normal map of two channels. Widened like other data, its blue would be 0: a Z of -1, and black.
import { convertPixels } from '../convert-pixels.js';
import type { MipmapOptions } from '../options/schema.js';
import { type PixelType, TYPES } from '../pixels/formats.js';
import type { MipChain, MipLevel } from '../types.js';

const MOST_SAMPLES = 256;
/** The sine of 30 degrees. */
const MOST_MEAN_TILT = 0.5;

/** `undefined` where the options do not say. A chain never does. */
export function holdsNormals({ normal, preset }: MipmapOptions): boolean | undefined {
  return normal ?? (preset && preset === 'normal');
}

export function isLinearRg({ format, colorSpace }: MipChain): boolean {
  return format === 'rg' && colorSpace === 'linear';
}

/** Normals face outwards on average. So may other data, such as a flow map. */
export function looksLikeNormals({ levels, type }: MipChain): boolean {
  const smallest = { ...levels[levels.length - 1], format: 'rg', type } as const;
  const { data } = convertPixels(smallest, { type: 'float' });
  const step = 2 * Math.ceil(data.length / 2 / MOST_SAMPLES);
  let [x, y, count] = [0, 0, 0];
  for (let at = 0; at < data.length; at += step) {
    x += 2 * data[at] - 1;
    y += 2 * data[at + 1] - 1;
    count++;
  }
  return Math.hypot(x, y) / count < MOST_MEAN_TILT;
}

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
