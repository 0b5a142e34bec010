// How far apart two sets of RGBA8 texels are.
import type { MipLevel } from '@mipwright/core';

type Texels = MipLevel['data'];

const MOST_SAMPLES = 16384;
/** A step by this share covers a list evenly, and matches no pattern in it. */
const GOLDEN_STEP = 0.6180339887;

/**
 * The peak signal to noise ratio, in dB, of the first `channels`. Where alpha is opacity, colour
 * counts as it is drawn: multiplied by alpha, and not at all where both are clear.
 */
export function psnrOf(a: Texels, b: Texels, channels: number, hasOpacity: boolean): number {
  let [sum, count] = [0, 0];
  for (let at = 0; at < a.length; at += 4) {
    const alphaA = hasOpacity ? a[at + 3] / 255 : 1;
    const alphaB = hasOpacity ? b[at + 3] / 255 : 1;
    if (alphaA + alphaB === 0) continue;
    for (let i = at; i < at + channels; i++) sum += (a[i] * alphaA - b[i] * alphaB) ** 2;
    count += channels;
  }
  return sum === 0 ? Number.POSITIVE_INFINITY : 10 * Math.log10((255 ** 2 * count) / sum);
}

/** A shader makes a normal unit length, so only its direction is ever seen. */
function texelOf(data: Texels, at: number, isNormal: boolean): number[] {
  const texel = [data[at], data[at + 1], data[at + 2], data[at + 3]];
  if (!isNormal) return texel;
  const vector = texel.slice(0, 3).map((value) => value - 127.5);
  return vector.map((value) => (127.5 * value) / Math.hypot(...vector));
}

/** Of two levels of one size: the root mean square, in 8-bit steps, of the channel that differs most. */
export function distanceOf(a: MipLevel, b: MipLevel, isNormal: boolean): number {
  const texelCount = a.width * a.height;
  const samples = Math.min(texelCount, MOST_SAMPLES);
  const sums = [0, 0, 0, 0];
  for (let i = 0; i < samples; i++) {
    const at = 4 * (samples === texelCount ? i : Math.floor(((i * GOLDEN_STEP) % 1) * texelCount));
    // Colour that is clear on both sides is not drawn.
    if (a.data[at + 3] + b.data[at + 3] === 0) continue;
    const other = texelOf(b.data, at, isNormal);
    for (const [channel, value] of texelOf(a.data, at, isNormal).entries())
      sums[channel] += (value - other[channel]) ** 2;
  }
  return Math.sqrt(Math.max(...sums) / samples);
}
