// Roughness as a plane of floats: out of an image, reduced, and back into its levels.
import { bytesOf, FORMATS, type Format, type TexelFormat } from '../../pixels/formats.js';
import { storageOf } from '../../pixels/storage.js';
import { createLevel, type Raster, rasterOfLevel, rowStart } from '../../raster.js';
import { sameSize } from '../../sizes/plan.js';
import type { MipLevel, Size } from '../../types.js';
import { convert } from '../levels.js';
import { plainRecipe, type Recipe } from '../resampling/recipe.js';
import { resample } from '../resampling/resample.js';
import { isQuartered } from '../resampling/taps.js';

export const PLANE: TexelFormat = { format: 'luminance', type: 'float' };
const SINGLE_FORMATS: Record<string, Format | undefined> = {
  r: 'red',
  g: 'green',
  b: 'blue',
  l: 'luminance',
  la: 'luminance',
};

/** The image's only colour channel, or the output's, or else green. */
export function roughnessChannel(source: Raster, output: TexelFormat): Format {
  const singleOf = ({ format }: TexelFormat) => SINGLE_FORMATS[FORMATS[format].channels];
  return singleOf(source) ?? singleOf(output) ?? 'green';
}

/** NaN passes through. Branches are quicker here than `Math.min` and `Math.max`. */
export function withinOne(value: number): number {
  if (value <= 0) return 0;
  if (value > 1) return 1;
  return value;
}

/** Where in a texel a channel lies, if it has a byte to itself; otherwise -1. */
function byteOf(channel: Format, { format, type }: TexelFormat): number {
  return type === 'unsigned_byte'
    ? FORMATS[format].channels.indexOf(FORMATS[channel].channels)
    : -1;
}

export function roughnessOf(source: Raster, channel: Format, factor: number): MipLevel {
  const offset = byteOf(channel, source);
  if (offset < 0) {
    const plane = convert(source, plainRecipe(source, { format: channel, type: 'float' }), false);
    const { data } = plane;
    for (let i = 0; i < data.length; i++) data[i] = withinOne(data[i] * factor);
    return plane;
  }
  const plane = createLevel(source, PLANE);
  const table = new Float32Array(256).map((_, byte) => withinOne(Math.fround(byte / 255) * factor));
  const { data, width, height } = plane;
  const { bytes } = source;
  const { texelBytes } = storageOf(source);
  for (let y = 0; y < height; y++) {
    let at = rowStart(source, y, 0) + offset;
    for (let i = y * width, end = i + width; i < end; i++, at += texelBytes)
      data[i] = table[bytes[at]];
  }
  return plane;
}

function mean(a: number, b: number): number {
  return Math.fround(Math.fround(a + b) * 0.5);
}

/** What the `quarter` kernel gives, which would spend four lanes on each value. */
function quarter({ data: from }: MipLevel, size: Size): MipLevel {
  const plane = createLevel(size, PLANE);
  const { data, width, height } = plane;
  for (let y = 0; y < height; y++) {
    for (let i = y * width, end = i + width, at = 4 * i; i < end; i++, at += 2) {
      const upper = mean(from[at], from[at + 1]);
      const lower = mean(from[at + 2 * width], from[at + 2 * width + 1]);
      data[i] = mean(upper, lower);
    }
  }
  return plane;
}

/** A plane of each size. One of its own size is `roughness` itself. */
export function planesOf(roughness: MipLevel, sizes: Size[], more?: Partial<Recipe>): MipLevel[] {
  const recipe = { ...plainRecipe(PLANE, PLANE), ...more };
  const planes: MipLevel[] = [];
  let last = roughness;
  for (const size of sizes) {
    if (isQuartered(last, size, recipe.filter)) last = quarter(last, size);
    else if (!sameSize(roughness, size) || planes.length > 0) break;
    planes.push(last);
  }
  return planes.concat(resample(rasterOfLevel(last, PLANE), sizes.slice(planes.length), recipe));
}

/** Writes a plane into one channel of a level, or into all three for luminance. */
export function replaceChannel(
  level: MipLevel,
  plane: MipLevel,
  channel: Format,
  output: TexelFormat,
) {
  const { channels, texelBytes } = storageOf(output);
  const byte = byteOf(channel, output);
  if (byte >= 0) {
    const [from, to] = [plane.data, level.data];
    for (let i = 0, at = byte; i < from.length; i++, at += texelBytes)
      to[at] = Math.fround(Math.fround(255 * withinOne(from[i])) + 0.5);
    return;
  }
  const masks = new Uint8Array(texelBytes);
  storageOf({ format: channel, type: 'float' }).channels.forEach((isUsed, lane) => {
    const { shift = 0, bits = 0 } = (isUsed && channels[lane]) || {};
    for (let bit = shift; bit < shift + bits; bit++) masks[bit >> 3] |= 1 << (bit & 7);
  });
  const from = bytesOf(convert(rasterOfLevel(plane, PLANE), plainRecipe(PLANE, output), true).data);
  const to = bytesOf(level.data);
  for (const [offset, mask] of masks.entries()) {
    if (mask === 0) continue;
    for (let at = offset; at < to.length; at += texelBytes)
      to[at] = (to[at] & ~mask) | (from[at] & mask);
  }
}
