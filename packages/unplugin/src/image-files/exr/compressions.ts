import { inflateSync } from 'node:zlib';
import { bufferOf } from '../../buffers.js';
import {
  decompressB44,
  decompressDwa,
  decompressRleBlock,
  decompressZip,
} from '../../generated/exr-codecs.js';
import { unsupported } from '../decoded.js';
import { type Channel, FLOAT } from './header.js';
import { decompressPiz } from './piz.js';

/** A block's size in texels, and in bytes when decompressed. */
export interface BlockShape {
  width: number;
  height: number;
  channels: Channel[];
  length: number;
}

type Decompress = (packed: Buffer, shape: BlockShape) => Uint8Array;

export interface Compression {
  /** Of a block that is no tile. */
  rows: number;
  decompress: Decompress;
}

/** No method shrinks its input more, so a block that claims to is not allocated for. */
const BEST_RATIO = 2 ** 17;

/** Written out here because hdrify's misplaces floats that follow an odd number of halves. */
const pxr24: Decompress = (packed, { width, height, channels, length }) => {
  const planes = inflateSync(packed, { maxOutputLength: length });
  const rows = Buffer.alloc(length);
  let [from, to] = [0, 0];
  for (let y = 0; y < height; y++) {
    for (const { pixelType, bytes } of channels) {
      const kept = pixelType === FLOAT ? 3 : bytes;
      for (let x = 0, value = 0; x < width; x++) {
        for (let byte = 0; byte < kept; byte++)
          value = (value + (planes[from + byte * width + x] << (8 * (bytes - 1 - byte)))) | 0;
        for (let byte = 0; byte < bytes; byte++) rows[to++] = value >> (8 * byte);
      }
      from += kept * width;
    }
  }
  if (from !== planes.length) throw new Error('a block has the wrong length');
  return rows;
};

const dwa: Decompress = (packed, { width, height, channels }) => {
  // The decoder allocates what these eleven counts say.
  const most = 4 * channels.length * (width + 8) * (height + 8) * 2 + packed.length;
  for (let at = 0; at < 88; at += 8)
    if (packed.readBigUInt64LE(at) > most) throw new Error('a block has the wrong length');
  return decompressDwa(packed, width, channels, packed.length, height);
};

const zip: Decompress = (packed) => decompressZip(packed);
const b44: Decompress = (packed, { width, height, channels }) =>
  decompressB44(packed, width, channels, packed.length, height);

/** By OpenEXR's number: none, RLE, ZIPS, ZIP, PIZ, PXR24, B44, B44A, DWAA and DWAB. */
const COMPRESSIONS: Compression[] = [
  { rows: 1, decompress: (packed) => packed },
  { rows: 1, decompress: (packed, { length }) => decompressRleBlock(packed, length) },
  { rows: 1, decompress: zip },
  { rows: 16, decompress: zip },
  {
    rows: 32,
    decompress: (packed, { width, height, channels }) =>
      decompressPiz(packed, width, height, channels),
  },
  { rows: 16, decompress: pxr24 },
  { rows: 32, decompress: b44 },
  { rows: 32, decompress: b44 },
  { rows: 32, decompress: dwa },
  { rows: 256, decompress: dwa },
];

export function compressionOf(number: number): Compression {
  if (number < COMPRESSIONS.length) return COMPRESSIONS[number];
  const name = number <= 11 ? 'HTJ2K' : `method ${number}`;
  throw unsupported(`an EXR compressed with ${name}`, 'with ZIP, PIZ or DWAA compression');
}

/** Row after row, each with one channel after another. */
export function unpackBlock(compression: Compression, packed: Buffer, shape: BlockShape): Buffer {
  // A block that would not shrink is stored as it is.
  if (packed.length === shape.length) return packed;
  if (shape.length > BEST_RATIO * packed.length) throw new Error('a block ends early');
  const rows = compression.decompress(packed, shape);
  if (rows.length !== shape.length) throw new Error('a block has the wrong length');
  return bufferOf(rows);
}
