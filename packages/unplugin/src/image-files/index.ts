import { MipmapError, type PixelImage } from '@mipwright/core';
import { convertPixels, messageOf, openImageFile } from '@mipwright/core/internal';
import { bufferOf } from '../buffers.js';
import { decodeBmp } from './bmp/index.js';
import { type Decoded, type Decoder, type Decoding, unsupported } from './decoded.js';
import { to16Bits } from './depth.js';
import { decodeExr } from './exr/index.js';
import { unpremultiply } from './premultiplied.js';
import { decodeRadiance } from './radiance.js';
import { decodeSvg } from './svg/index.js';
import { decodeTga, looksLikeTga } from './tga.js';
import { decodeTiff } from './tiff/index.js';
import { secondsToDecode, tookTooLong, withinSeconds } from './time-limit.js';
import { decodeWithSharp } from './with-sharp.js';

const KNOWN = 'PNG, JPEG, WebP, AVIF, GIF, TIFF, SVG, TGA, BMP, Radiance HDR or OpenEXR';
const DECODERS: Record<string, Decoder | undefined> = {
  bmp: decodeBmp,
  exr: decodeExr,
  hdr: decodeRadiance,
  svg: decodeSvg,
  tga: decodeTga,
  tiff: decodeTiff,
};

function refusalOf(fileType: string | undefined, cause: unknown, seconds: number): MipmapError {
  if (cause instanceof MipmapError) return cause;
  const [why] = messageOf(cause).trim().split('\n');
  if (/^timeout: /.test(why)) return tookTooLong(seconds);
  if (/allocation failed/.test(why)) {
    const message = 'There is not enough memory to decode the image. Scale it down.';
    return new MipmapError('out-of-memory', message, { cause });
  }
  if (/Unsupported JPEG (process|data precision)/.test(why))
    return unsupported('a lossless, hierarchical or 12-bit JPEG', 'as an ordinary JPEG or as PNG');
  const message = fileType
    ? `The ${fileType.toUpperCase()} image is damaged or truncated (${why}). Save or copy it again.`
    : `This is not an image of a known format. Use ${KNOWN}.`;
  return new MipmapError('invalid-file', message, { cause });
}

/** Decodes a file by its content, with all of its bits. High-range files come out as floats. */
export async function decodeFile(
  given: ArrayBufferView | ArrayBuffer,
  options: unknown,
  warn: Decoding['warn'],
): Promise<Decoded> {
  const { file, colorSpace, ...found } = openImageFile(given, options);
  const fileType = found.fileType ?? (looksLikeTga(file) ? 'tga' : undefined);
  const decode = DECODERS[fileType ?? ''] ?? decodeWithSharp;
  const decoding = { isColor: colorSpace === 'srgb', warn };
  const seconds = secondsToDecode(file);
  try {
    const image = await withinSeconds(seconds, () => decode(bufferOf(file), decoding));
    return {
      ...image,
      data: convertPixels(image, {}).data,
      format: 'rgba',
      colorSpace: image.type === 'float' ? 'linear' : colorSpace,
    };
  } catch (cause) {
    throw refusalOf(fileType, cause, seconds);
  }
}

/**
 * Decodes an image file in Node to upright, straight-alpha RGBA at its own depth: bytes, 16 bits,
 * or half floats for HDR and EXR. `srgb`, the default, applies a colour profile; `linear` does not.
 *
 * @example
 * const chain = await readMipmaps(await readFile('wall.mipw'), { decodeImage });
 */
export async function decodeImage(
  bytes: ArrayBufferView | ArrayBuffer,
  options?: { colorSpace?: 'srgb' | 'linear' },
): Promise<PixelImage> {
  const warn = (message: string) => console.warn(`mipwright: ${message}`);
  const stored = await decodeFile(bytes, options, warn);
  const isData = stored.mayBeStraight && options?.colorSpace === 'linear';
  const image = to16Bits(isData ? stored : unpremultiply(stored, warn), warn);
  const { data, width, height, format, type, colorSpace } = image;
  return { data, width, height, format, type, colorSpace };
}
