import { checkSize, identify } from '@mipwright/core/internal';
import sharp from 'sharp';
import { bufferOf } from '../buffers.js';
import type { Decoded, Decoding } from './decoded.js';
import { secondsToDecode } from './time-limit.js';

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

const LONGEST_SHARP_TIMEOUT = 3600;
const COSTLY_ENTITY = /<!ENTITY(?!\s+[\w.-]+\s+(?:"[^"&%]{0,1000}"|'[^'&%]{0,1000}')\s*>)/;

/**
 * The XML parser refuses a text of over 10 MB, such as an embedded photo, unless its limits are
 * lifted. They also stop entities from expanding without end, so they stay for a file with an entity
 * that is more than a short plain text (Illustrator writes those).
 */
function optionsFor(bytes: Uint8Array) {
  const unlimited =
    identify(bytes) === 'svg' && !COSTLY_ENTITY.test(bufferOf(bytes).toString('latin1'));
  return { ...LENIENT, unlimited };
}

export function readMetadata(bytes: Uint8Array) {
  return sharp(bytes, optionsFor(bytes)).metadata();
}

/** sharp looks at the clock between tiles, and takes whole seconds. */
function openUpright(bytes: Uint8Array, ignoreIcc = false) {
  const seconds = Math.ceil(secondsToDecode(bytes));
  const image = sharp(bytes, { ...optionsFor(bytes), autoOrient: true, ignoreIcc });
  return seconds > LONGEST_SHARP_TIMEOUT ? image : image.timeout({ seconds });
}

/** CMYK without a profile, read as browsers read it; sharp would assume a printing press. */
async function decodeInks(bytes: Uint8Array): Promise<Decoded> {
  const inks = openUpright(bytes, true).pipelineColourspace('cmyk').toColourspace('cmyk');
  const { data, info } = await inks.raw().toBuffer({ resolveWithObject: true });
  for (let black = 3; black < data.length; black += 4) {
    for (let i = black - 3; i < black; i++)
      data[i] = Math.round(((255 - data[i]) * (255 - data[black])) / 255);
    data[black] = 255;
  }
  return { data, width: info.width, height: info.height, type: 'unsigned_byte' };
}

async function decodePixels(
  bytes: Uint8Array,
  storedSpace: string,
  depth: keyof typeof DEPTHS,
  converts: boolean,
) {
  const { space, type } = DEPTHS[depth];
  let image = openUpright(bytes, !converts);
  // A grey profile applies only while the image is grey.
  image = image.toColourspace(converts && storedSpace === 'grey16' ? storedSpace : space);
  // Left alone, sharp takes a 16-bit file with a profile to Display P3.
  if (converts && depth === 'ushort') image = image.withIccProfile('srgb');
  const { data, info } = await image
    .ensureAlpha()
    .raw({ depth })
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, type, channels: info.channels };
}

/** sharp shifts the 10 or 12 bits of an AVIF up, which leaves white and opaque short of 1. */
function fillLowBits(data: Buffer, bits: number): void {
  const values = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
  for (let i = 0; i < values.length; i++) values[i] |= values[i] >> bits;
}

function differsOnlyInRounding(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (Math.abs(a[i] - b[i]) > 1) return false;
  return true;
}

/** PNG, JPEG, WebP, AVIF, GIF, SVG and some kinds of TIFF. */
export async function decodeWithSharp(
  bytes: Uint8Array,
  { isColor }: Pick<Decoding, 'isColor'>,
): Promise<Decoded> {
  const { width, height, space, channels, icc, ...metadata } = await readMetadata(bytes);
  checkSize({ width, height });
  const hasInkProfile = icc?.toString('latin1', 16, 20) === 'CMYK';
  if (space === 'cmyk' && channels === 4 && !hasInkProfile) return decodeInks(bytes);
  // sharp's conversion of inks gives bytes.
  const isWide = space !== 'cmyk' && (metadata.depth === 'ushort' || metadata.depth === 'float');
  const depth = isWide ? (metadata.depth as 'ushort' | 'float') : 'uchar';
  const converts = isColor && depth !== 'float' && icc !== undefined;
  const image = await decodePixels(bytes, space, depth, converts);
  // A profile that could not be applied leaves a grey image grey.
  if (converts && image.channels !== 4) return decodeWithSharp(bytes, { isColor: false });
  const { format, bitsPerSample = 16 } = metadata;
  if (format === 'heif' && isWide && !converts) fillLowBits(image.data, bitsPerSample);
  if (!converts || depth !== 'uchar') return image;
  // Each maker's sRGB profile rounds a little differently from the next. Browsers ignore them all.
  const stored = await decodePixels(bytes, space, depth, false);
  return differsOnlyInRounding(image.data, stored.data) ? stored : image;
}
