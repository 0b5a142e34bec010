import { decompress } from 'fzstd';
import { buildMipmaps } from '../build.js';
import { MipmapError, messageOf } from '../errors.js';
import { imageSizeOf } from '../image-files/image-size.js';
import { bytesOf } from '../pixels/formats.js';
import { createLevel, levelBytes } from '../pixels/raster.js';
import type { MipLevel, PixelImage } from '../types.js';
import { bytesToBitmap } from './bitmap-bytes.js';
import { checksumOf, damaged, type Header } from './header.js';
import { storedFormat } from './ktx2-format.js';

/** Decodes an image file to straight-alpha RGBA. */
export type ImageDecoder = (
  bytes: Uint8Array,
  options?: { colorSpace?: 'srgb' | 'linear' },
) => Promise<PixelImage>;

/** The size that a zstd frame says it decompresses to, if it says (RFC 8878, section 3.1.1.1). */
function zstdContentSize(frame: Uint8Array): number | undefined {
  const flags = frame[4];
  const singleSegment = (flags >> 5) & 1;
  const length = flags >> 6 ? 1 << (flags >> 6) : singleSegment;
  const start = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  if (length === 0) return undefined;
  return (
    frame.subarray(start, start + length).reduceRight((size, byte) => size * 256 + byte, 0) +
    (length === 2 ? 256 : 0)
  );
}

async function decodeWebp(
  { info, levels }: Header,
  index: number,
  stored: Uint8Array,
  decodeImage: ImageDecoder,
): Promise<MipLevel> {
  const { width, height } = levels[index];
  const declared = imageSizeOf(stored);
  if (declared?.width !== width || declared.height !== height)
    throw damaged(`level ${index} is no WebP image of its size`);
  const image = await decodeImage(stored, { colorSpace: 'linear' });
  if (image.width !== width || image.height !== height)
    throw damaged(`level ${index} decoded to the wrong size`);
  return buildMipmaps(image, {
    preset: 'data',
    format: info.format,
    type: info.type,
    resize: 'none',
    levels: 1,
    shareBase: true,
  }).levels[0];
}

/** Throws unless a stored level is as it was written. */
export function checkStoredLevel(
  { info, levels }: Header,
  index: number,
  stored: Uint8Array,
): void {
  const { checksum } = levels[index];
  if (checksum !== undefined && checksum !== checksumOf(info, stored))
    throw damaged(`level ${index} fails its checksum`);
}

/** One stored level as pixels, in memory of its own. */
export async function decodeLevel(
  contents: Header,
  index: number,
  stored: Uint8Array,
  decodeImage: ImageDecoder,
): Promise<MipLevel> {
  const { info, coding } = contents;
  checkStoredLevel(contents, index, stored);
  try {
    if (coding === 'webp') return await decodeWebp(contents, index, stored, decodeImage);
    const texelFormat = storedFormat(info);
    const length = levelBytes(contents.levels[index], texelFormat);
    const declared = coding === 'zstd' ? zstdContentSize(stored) : undefined;
    const wrongSize = () => damaged(`level ${index} decompresses to the wrong size`);
    if ((declared ?? length) !== length) throw wrongSize();
    const level = createLevel(contents.levels[index], texelFormat);
    // fzstd is over twice as fast into a buffer of its own, but then allocates whatever each frame
    // asks for. So only a level that passed our checksum is trusted with that.
    const isTrusted = declared !== undefined && contents.levels[index].checksum !== undefined;
    const target = bytesOf(level.data);
    const pixels = coding === 'raw' ? stored : decompress(stored, isTrusted ? undefined : target);
    if (pixels.length !== length) throw wrongSize();
    if (pixels !== target) target.set(pixels);
    return info.type === 'bitmap' ? bytesToBitmap(level, info.format) : level;
  } catch (error) {
    throw error instanceof MipmapError
      ? error
      : damaged(`level ${index} cannot be decoded (${messageOf(error)})`, error);
  }
}
