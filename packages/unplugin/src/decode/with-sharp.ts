import type { PixelImage } from '@mipwright/core';
import { checkSize } from '@mipwright/core/internal';
import sharp from 'sharp';

/** By libvips's name for a sample type: the colour space that keeps its bits, and our type. */
const DEPTHS = {
  uchar: { space: 'srgb', type: 'unsigned_byte' },
  ushort: { space: 'rgb16', type: 'unsigned_short' },
  float: { space: 'scrgb', type: 'float' },
} as const;

/** PNG, JPEG, WebP, AVIF, GIF, TIFF and SVG. */
export async function decodeWithSharp(bytes: Uint8Array, applyProfile: boolean): Promise<PixelImage> {
  // Our own limit applies instead of sharp's, and a mere warning (an odd profile, say) is no failure.
  const lenient = { limitInputPixels: false, failOn: 'error' } as const;
  const metadata = await sharp(bytes, lenient).metadata();
  checkSize({ width: metadata.width, height: metadata.height });
  const depth = metadata.depth === 'ushort' || metadata.depth === 'float' ? metadata.depth : 'uchar';
  const converts = applyProfile && depth !== 'float' && metadata.icc !== undefined;
  let image = sharp(bytes, { ...lenient, autoOrient: true, ignoreIcc: !converts }).toColourspace(DEPTHS[depth].space);
  // Left alone, sharp takes a 16-bit file with a profile to Display P3.
  if (converts && depth === 'ushort') image = image.withIccProfile('srgb');
  const { data, info } = await image.ensureAlpha().raw({ depth }).toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, type: DEPTHS[depth].type };
}
