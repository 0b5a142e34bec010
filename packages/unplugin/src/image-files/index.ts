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
 * A bake reads files in the same way. There a 32-bit `type` keeps a 32-bit file's precision, and a
 * warning asks for one if the values need it. NaN or infinity gets a warning. `display-p3` ignores
 * the profile, and PNG's `gAMA` and `cICP` are always ignored. CMYK with no profile is read as
 * browsers read it. A sound file that is refused gets `unsupported`, and a damaged one
 * `invalid-file`.
 *
 * - TIFF: integers are fractions of their type's largest value. Signed ones become unsigned unless
 *   one is negative. Alpha is the extra channel marked so, or the only one.
 * - A TIFF or TGA that declares premultiplied alpha is made straight, unless `alpha` is
 *   `premultiplied`.
 * - EXR: the picture is the display window. The layer is the unnamed one, else `Combined`, `beauty`
 *   or `rgba`, else the first with colour. A lone channel is grey, and `X`, `Y` and `Z` are RGB.
 *   Other primaries than sRGB's are not converted, and get a warning under a colour preset.
 * - An EXR's colour is premultiplied. It is kept as stored, unless `alpha` is `weighted`, as under
 *   the colour presets: then it is made straight, with a warning for light under zero alpha.
 *   `premultiply` and `alpha: 'premultiplied'` keep it, and mark it so.
 * - Radiance: `EXPOSURE` is not applied.
 * - SVG: links to other files, embedded images other than PNG and JPEG, HTML, CSS variables,
 *   `oklch()` and the like, and a root background get a warning.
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
