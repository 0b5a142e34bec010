import { MipmapError, type PixelImage } from '@mipwright/core';
import { convertPixels, messageOf, openImageFile } from '@mipwright/core/internal';
import { decodeBmp } from './bmp.js';
import { decodeExr, decodeRadiance } from './high-range.js';
import { decodeSvg } from './svg.js';
import { decodeTga, looksLikeTga } from './tga.js';
import { decodeWithSharp } from './with-sharp.js';

const KNOWN = 'PNG, JPEG, WebP, AVIF, GIF, TIFF, SVG, TGA, BMP, Radiance HDR or OpenEXR';

/** Decodes a file by its content. High-range files come out as floats. */
export async function decodeFile(
  given: ArrayBufferView | ArrayBuffer,
  options?: unknown,
): Promise<PixelImage> {
  const { file: bytes, colorSpace, ...found } = openImageFile(given, options);
  const fileType = found.fileType ?? (looksLikeTga(bytes) ? 'tga' : undefined);
  const decoders = {
    hdr: decodeRadiance,
    exr: decodeExr,
    tga: decodeTga,
    bmp: decodeBmp,
    svg: decodeSvg,
  };
  try {
    const decode = decoders[fileType as keyof typeof decoders] ?? decodeWithSharp;
    const {
      data,
      width,
      height,
      type = 'unsigned_byte',
    } = await (decode as typeof decodeWithSharp)(bytes, colorSpace === 'srgb');
    return {
      data: convertPixels({ data, width, height, type }, {}).data,
      width,
      height,
      format: 'rgba',
      type,
      colorSpace: type === 'float' ? 'linear' : colorSpace,
    };
  } catch (cause) {
    if (cause instanceof MipmapError) throw cause;
    const message = fileType
      ? `The ${fileType.toUpperCase()} image is damaged or truncated (${messageOf(cause).trim().split('\n')[0]}). Save or copy it again.`
      : `This is not an image of a known format. Use ${KNOWN}.`;
    throw new MipmapError('invalid-file', message, { cause });
  }
}

export function toHalfFloats(image: PixelImage): PixelImage {
  if (image.type !== 'float') return image;
  const { data } = convertPixels(image, { type: 'half_float' });
  return { ...image, data, type: 'half_float' };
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
  return toHalfFloats(await decodeFile(bytes, options));
}
