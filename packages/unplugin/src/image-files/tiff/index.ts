import { convertPixels } from '@mipwright/core/internal';
import { type Decoded, type Decoding, unsupported } from '../decoded.js';
import { unpremultiply } from '../premultiplied.js';
import { decodeWithSharp } from '../with-sharp.js';
import { readTiffHeader, type TiffHeader } from './header.js';
import { applyProfile } from './profile.js';
import { BYTE_COMPRESSIONS } from './rows.js';
import { readSamples, sampleTypeOf } from './samples.js';
import { PHOTOMETRIC } from './tags.js';

const JPEG = 7;
/** The fax codings, JPEG, LogLuv and WebP, which only sharp can turn into pixels. */
const PICTURE_COMPRESSIONS = [2, 3, 4, JPEG, 34676, 34677, 50001];
const COMPRESSION_NAMES: Record<number, string> = {
  6: 'old-style JPEG',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50000: 'Zstandard (ZSTD)',
  50002: 'JPEG XL',
};
const FORMAT_NAMES = ['', 'unsigned', 'signed', 'floating-point'];
const UNSIGNED_TYPES = {
  byte: 'unsigned_byte',
  short: 'unsigned_short',
  int: 'unsigned_int',
} as const;

/** The layouts, of those that `readSamples` does not take, that sharp is known to read rightly. */
function suitsSharp(header: TiffHeader): boolean {
  const { photometric, bits, samples, sampleFormat, compression, hasFullChroma } = header;
  if (photometric === PHOTOMETRIC.logLuv) return samples === 3;
  if (sampleFormat !== 1) return false;
  switch (photometric) {
    case PHOTOMETRIC.invertedGrey:
    case PHOTOMETRIC.grey:
    case PHOTOMETRIC.palette:
      return samples === 1 ? [1, 2, 4, 8].includes(bits) : samples === 2 && bits === 8;
    case PHOTOMETRIC.rgb:
      return bits === 8 && (samples === 3 || samples === 4);
    case PHOTOMETRIC.ycbcr:
      // Otherwise it hands Y, Cb and Cr on as red, green and blue.
      return bits === 8 && samples === 3 && (compression === JPEG || !hasFullChroma);
    case PHOTOMETRIC.cmyk:
      return (bits === 8 || bits === 16) && (samples === 4 || samples === 5);
    default:
      return false;
  }
}

function describe({ photometric, bits, samples, sampleFormat }: TiffHeader): string {
  const [model] = Object.entries(PHOTOMETRIC).find(([, number]) => number === photometric) ?? [];
  const kind = FORMAT_NAMES[sampleFormat] || 'complex or untyped';
  const channels = `${samples} ${kind} ${bits}-bit channel${samples === 1 ? '' : 's'}`;
  return `a TIFF of ${channels} in colour model ${model ?? photometric}`;
}

/** More can be done with an unsigned type, so a signed one stays only for its negative values. */
function unsignedIfPossible(image: Decoded): Decoded {
  const type = UNSIGNED_TYPES[image.type as keyof typeof UNSIGNED_TYPES];
  if (!type || (image.data as Int32Array).some((value) => value < 0)) return image;
  return { ...image, data: convertPixels(image, { type }).data, type };
}

export async function decodeTiff(file: Buffer, decoding: Decoding): Promise<Decoded> {
  const header = readTiffHeader(file);
  const { compression } = header;
  const holdsBytes = BYTE_COMPRESSIONS.includes(compression);
  if (!holdsBytes && !PICTURE_COMPRESSIONS.includes(compression)) {
    const name = COMPRESSION_NAMES[compression] ?? `method ${compression}`;
    throw unsupported(`a TIFF compressed with ${name}`, 'with LZW or ZIP compression');
  }
  // sharp would take its white for D65, whatever the file means.
  if (header.photometric === PHOTOMETRIC.lab) throw unsupported('a TIFF in Lab colour', 'as RGB');
  // Inks with a profile need sharp's colour management, and it can guess the strips' lengths.
  const needsSharp =
    !holdsBytes ||
    header.blocks.length === 0 ||
    (header.photometric === PHOTOMETRIC.cmyk && header.profile);
  const sampleType = needsSharp ? undefined : sampleTypeOf(header);
  if (!sampleType) {
    if (suitsSharp(header)) return decodeWithSharp(file, decoding);
    throw unsupported(describe(header), 'as grey or RGB of 8, 16 or 32 bits, with LZW or ZIP');
  }

  const image = unsignedIfPossible(await readSamples(header, sampleType, decoding));
  const takesProfile = image.type === 'unsigned_byte' || image.type === 'unsigned_short';
  if (!decoding.isColor || !header.profile || !takesProfile) return image;
  return applyProfile(unpremultiply(image, decoding.warn), header.profile);
}
