// From a level's stored bytes to its pixels: one row for each way of storing them.

import { convertPixels } from '../convert-pixels.js';
import { messageOf } from '../errors.js';
import type { ImageDecoder } from '../image-files/open-image-file.js';
import { bytesOf } from '../pixels/formats.js';
import { freeUnused } from '../pixels/free.js';
import { createLevel, levelBytes } from '../raster.js';
import type { MipLevel } from '../types.js';
import { bytesToBitmap } from './bitmap-bytes.js';
import { type Coding, damaged, type Header, isOurs } from './header.js';
import { storedFormat } from './ktx2/format.js';
import { decodeWebpLevel } from './mipw/webp-level.js';
import { decompressInto, framesOf } from './zstd-level.js';

interface Decoding {
  header: Header;
  index: number;
  stored: Uint8Array;
  decodeImage: ImageDecoder;
}

interface CodingRow {
  /** Gives a level in memory of its own. Compressed blocks have none: they need a transcoder. */
  decode?(decoding: Decoding): MipLevel | Promise<MipLevel>;
  needsImageDecoder?: boolean;
}

/** A level whose bytes, as KTX2 stores them, `fill` writes. */
function filledLevel({ header, index }: Decoding, fill: (bytes: Uint8Array) => void): MipLevel {
  const { info, levels } = header;
  const level = createLevel(levels[index], storedFormat(info));
  fill(bytesOf(level.data));
  return info.type === 'bitmap' ? bytesToBitmap(level, info.format) : level;
}

function decodeRaw(decoding: Decoding): MipLevel {
  return filledLevel(decoding, (bytes) => bytes.set(decoding.stored));
}

function decodeZstd(decoding: Decoding): MipLevel {
  const { header, index, stored } = decoding;
  const wrongSize = () => damaged(`level ${index} decompresses to the wrong size`);
  // Before the level is allocated, since a small file can claim a huge one.
  const frames = framesOf(stored, levelBytes(header.levels[index], storedFormat(header.info)));
  if (!frames) throw wrongSize();
  return filledLevel(decoding, (bytes) => {
    let isFilled: boolean;
    try {
      isFilled = decompressInto(frames, bytes, isOurs(header));
    } catch (error) {
      throw damaged(`level ${index} cannot be decoded (${messageOf(error)})`, error);
    }
    if (!isFilled) throw wrongSize();
  });
}

async function decodeWebp({ header, index, stored, decodeImage }: Decoding): Promise<MipLevel> {
  const image = await decodeWebpLevel(stored, header.levels[index], `level ${index}`, decodeImage);
  const level = convertPixels(image, { format: header.info.format, type: header.info.type });
  if (image.isDisposable) freeUnused([image], [level]);
  return level;
}

export const CODINGS: Record<Coding, CodingRow> = {
  raw: { decode: decodeRaw },
  zstd: { decode: decodeZstd },
  webp: { decode: decodeWebp, needsImageDecoder: true },
  uastc: {},
  etc1s: {},
  gpu: {},
};
