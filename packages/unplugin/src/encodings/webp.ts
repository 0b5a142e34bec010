// Lossy WebP halves the resolution of colour, which ruins data, and some browsers damage the colour
// of a translucent WebP. So such channels are stored as grey images of their own.
import type { MipChain } from '@mipwright/core';
import { writeMipw } from '@mipwright/core/internal';
import sharp, { type WebpOptions } from 'sharp';
import type { EncoderInput } from './encoder-input.js';
import { rgba8Levels } from './rgba8.js';
import { LONGEST_WEBP_SIDE } from './size-limits.js';

type Level = ReturnType<typeof rgba8Levels>[number];

/** Levels this small cost next to nothing, and an error in one tints a whole distant surface. */
const MOST_LOSSLESS_TEXELS = 32 * 32;
const LOSSLESS = { lossless: true };
const ALPHA = 3;

export function fitsWebp({ type, width, height, depth }: MipChain): boolean {
  return type === 'unsigned_byte' && depth === 1 && Math.max(width, height) <= LONGEST_WEBP_SIDE;
}

function isFlat(rgba: Uint8Array, channel: number, value = rgba[channel]): boolean {
  for (let i = channel; i < rgba.length; i += 4) if (rgba[i] !== value) return false;
  return true;
}

function isGrey(rgba: Uint8Array): boolean {
  for (let i = 0; i < rgba.length; i += 4) {
    if (rgba[i] !== rgba[i + 1] || rgba[i] !== rgba[i + 2]) return false;
  }
  return true;
}

function encodeLevel({ data, width, height }: Level, quality: number, isData: boolean) {
  const image = () => sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  const plane = (channel: 0 | 1 | 2 | 3, options: WebpOptions) =>
    image().extractChannel(channel).webp(options).toBuffer();
  const isLossless = quality === 100 || width * height <= MOST_LOSSLESS_TEXELS;
  const planes: Promise<Buffer>[] = [];
  if (isLossless || !isData || isGrey(data)) {
    const options = isLossless ? LOSSLESS : { quality, smartSubsample: true };
    planes.push(image().removeAlpha().webp(options).toBuffer());
  } else {
    for (const channel of [0, 1, 2] as const) {
      planes.push(plane(channel, isFlat(data, channel) ? LOSSLESS : { quality }));
    }
  }
  // Alpha is always lossless, so coverage holds.
  if (!isFlat(data, ALPHA, 255)) planes.push(plane(ALPHA, LOSSLESS));
  return Promise.all(planes);
}

/** The stored bytes of each level, level 0 first. */
export async function webpLevels(
  chain: MipChain,
  quality: number,
  countBytes?: EncoderInput['countBytes'],
): Promise<Uint8Array[]> {
  const stored: Uint8Array[] = [];
  for (const level of rgba8Levels(chain, 'webp').reverse()) {
    stored.unshift(Buffer.concat(await encodeLevel(level, quality, chain.colorSpace === 'linear')));
    countBytes?.(stored[0].length);
  }
  return stored;
}

export async function encodeWebp({
  chain,
  quality = 85,
  countBytes,
}: EncoderInput): Promise<Uint8Array> {
  return writeMipw(chain, await webpLevels(chain, quality, countBytes));
}
