// sharp misreads most sample types and channel layouts, but its libtiff decompresses them all. So
// it is given the strips or tiles as one tall picture of grey bytes.
import { endianness } from 'node:os';
import sharp from 'sharp';
import { bytesAt, unsupported } from '../decoded.js';
import type { TiffHeader } from './header.js';
import { PHOTOMETRIC, TAGS } from './tags.js';
import { writeTiff } from './write.js';

const [UNCOMPRESSED, LZW, DEFLATE, PACK_BITS, OLD_DEFLATE] = [1, 5, 8, 32773, 32946];
/** The compressions that take no notice of what the bytes mean. */
export const BYTE_COMPRESSIONS = [UNCOMPRESSED, LZW, DEFLATE, PACK_BITS, OLD_DEFLATE];
const [NO_PREDICTOR, HORIZONTAL, FLOATING_POINT] = [1, 2, 3];
/** None of those compressions shrinks its input more. */
const BEST_RATIO = 4096;
const BATCH_BYTES = 1 << 25;
const IS_LITTLE = endianness() === 'LE';

/** A run of texels: all their samples, or those of one plane. */
export interface Row {
  x: number;
  y: number;
  plane: number;
  /** In this machine's byte order. The next row overwrites them. */
  bytes: Buffer;
}

async function decompress(header: TiffHeader, blocks: Buffer[], rowBytes: number, rows: number) {
  const tags = {
    [TAGS.width]: rowBytes,
    [TAGS.height]: rows,
    [TAGS.bits]: 8,
    [TAGS.compression]: header.compression,
    [TAGS.photometric]: PHOTOMETRIC.grey,
    [TAGS.fillOrder]: header.fillOrder,
    [TAGS.rowsPerStrip]: header.blockHeight,
  };
  const image = sharp(writeTiff(tags, blocks), { limitInputPixels: false, failOn: 'error' });
  return image.toColourspace('b-w').raw().toBuffer();
}

/** Fills `row` from a stored one, undoing its byte order and its predictor. */
function restoreRow(header: TiffHeader, stored: Buffer, row: Buffer): void {
  const stride = header.isPlanar ? 1 : header.samples;
  const size = header.bits / 8;
  const predicts = header.compression !== UNCOMPRESSED && header.compression !== PACK_BITS;
  const predictor = predicts ? header.predictor : NO_PREDICTOR;
  if (predictor === FLOATING_POINT) {
    for (let i = stride; i < stored.length; i++) stored[i] += stored[i - stride];
    // The most significant bytes of all samples come first.
    for (let byte = 0, from = 0; byte < size; byte++) {
      for (let to = IS_LITTLE ? size - 1 - byte : byte; to < row.length; to += size)
        row[to] = stored[from++];
    }
    return;
  }
  stored.copy(row);
  if (size > 1 && header.isLittle !== IS_LITTLE) row[`swap${header.bits as 16 | 32 | 64}`]();
  if (predictor === NO_PREDICTOR) return;
  if (predictor !== HORIZONTAL)
    throw unsupported(`a TIFF with predictor ${predictor}`, 'without one');
  if (size === 8) {
    const words = new BigUint64Array(row.buffer);
    for (let i = stride; i < words.length; i++) words[i] += words[i - stride];
  } else {
    const Words = size === 1 ? Uint8Array : size === 2 ? Uint16Array : Uint32Array;
    const words = new Words(row.buffer as ArrayBuffer);
    for (let i = stride; i < words.length; i++) words[i] += words[i - stride];
  }
}

/** Throws unless the file has enough data for its size, so call it before allocating. */
export function gridOf(header: TiffHeader) {
  const { width, height, blockWidth, blockHeight, blocks, samples, isPlanar } = header;
  const across = Math.ceil(width / blockWidth);
  const perPlane = across * Math.ceil(height / blockHeight);
  const planes = isPlanar ? samples : 1;
  const rowBytes = (blockWidth * (isPlanar ? 1 : samples) * header.bits) / 8;
  const rowsPerPlane = header.isTiled ? perPlane * blockHeight : height;
  if (!(blocks.length >= perPlane * planes)) throw new Error('some of its pixels are missing');
  if (header.isTiled && blocks.some(({ length }) => length === 0))
    throw unsupported('a sparse TIFF', 'with all its tiles');
  const storedBytes = blocks.reduce((sum, { length }) => sum + length, 0);
  if (rowBytes * rowsPerPlane * planes > BEST_RATIO * storedBytes)
    throw new Error('the pixels end early');
  return { across, perPlane, planes, rowBytes, rowsPerPlane };
}

/** Tiles reach past the right edge, and so do their rows. */
export async function forEachRow(header: TiffHeader, use: (row: Row) => void): Promise<void> {
  const { blockWidth, blockHeight } = header;
  const { across, perPlane, planes, rowBytes, rowsPerPlane } = gridOf(header);
  const bytes = Buffer.from(new ArrayBuffer(rowBytes));
  const batch = Math.ceil(BATCH_BYTES / (rowBytes * blockHeight));
  for (let plane = 0; plane < planes; plane++) {
    const blocks = header.blocks.slice(plane * perPlane, (plane + 1) * perPlane);
    for (let first = 0; first < perPlane; first += batch) {
      const rows = Math.min(batch * blockHeight, rowsPerPlane - first * blockHeight);
      const stored = await decompress(header, blocks.slice(first, first + batch), rowBytes, rows);
      for (let i = 0; i < rows; i++) {
        const block = first + Math.floor(i / blockHeight);
        const y = Math.floor(block / across) * blockHeight + (i % blockHeight);
        if (y >= header.height) continue;
        restoreRow(header, bytesAt(stored, i * rowBytes, rowBytes), bytes);
        use({ x: (block % across) * blockWidth, y, plane, bytes });
      }
    }
  }
}
