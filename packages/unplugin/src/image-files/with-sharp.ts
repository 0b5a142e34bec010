import type { PixelImage } from '@mipwright/core';
import { checkSize } from '@mipwright/core/internal';
import sharp from 'sharp';

/** By libvips's name for a sample type: the colour space that keeps its bits, and our type. */
const DEPTHS = {
  uchar: { space: 'srgb', type: 'unsigned_byte' },
  ushort: { space: 'rgb16', type: 'unsigned_short' },
  float: { space: 'scrgb', type: 'float' },
} as const;

/**
 * Our own limit applies instead of sharp's, and a mere warning (an odd profile, say) is no failure.
 */
const LENIENT = { limitInputPixels: false, failOn: 'error' } as const;

/** CMYK without a profile, read as browsers read it; sharp would assume a printing press. */
async function decodeInks(bytes: Uint8Array): Promise<PixelImage> {
  const inks = sharp(bytes, { ...LENIENT, autoOrient: true })
    .pipelineColourspace('cmyk')
    .toColourspace('cmyk');
  const { data, info } = await inks.raw().toBuffer({ resolveWithObject: true });
  for (let black = 3; black < data.length; black += 4) {
    for (let i = black - 3; i < black; i++)
      data[i] = Math.round(((255 - data[i]) * (255 - data[black])) / 255);
    data[black] = 255;
  }
  return { data, width: info.width, height: info.height, type: 'unsigned_byte' };
}

async function decodePixels(bytes: Uint8Array, depth: keyof typeof DEPTHS, converts: boolean) {
  const { space, type } = DEPTHS[depth];
  let image = sharp(bytes, { ...LENIENT, autoOrient: true, ignoreIcc: !converts }).toColourspace(
    space,
  );
  // Left alone, sharp takes a 16-bit file with a profile to Display P3.
  if (converts && depth === 'ushort') image = image.withIccProfile('srgb');
  const { data, info } = await image
    .ensureAlpha()
    .raw({ depth })
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, type };
}

function differsOnlyInRounding(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (Math.abs(a[i] - b[i]) > 1) return false;
  return true;
}

/** PNG, JPEG, WebP, AVIF, GIF, TIFF and SVG. */
export async function decodeWithSharp(
  bytes: Uint8Array,
  applyProfile: boolean,
): Promise<PixelImage> {
  const metadata = await sharp(bytes, LENIENT).metadata();
  checkSize({ width: metadata.width, height: metadata.height });
  if (metadata.space === 'cmyk' && metadata.channels === 4 && !metadata.icc)
    return decodeInks(bytes);
  const depth =
    metadata.depth === 'ushort' || metadata.depth === 'float' ? metadata.depth : 'uchar';
  const converts = applyProfile && depth !== 'float' && metadata.icc !== undefined;
  const image = await decodePixels(bytes, depth, converts);
  if (!converts || depth !== 'uchar') return image;
  // Each maker's sRGB profile rounds a little differently from the next. Browsers ignore them all.
  const stored = await decodePixels(bytes, depth, false);
  return differsOnlyInRounding(image.data, stored.data) ? stored : image;
}
