import { checkSize } from '@mipwright/core/internal';
import { bytesAt, unsupported } from '../decoded.js';

const FILE_HEADER_BYTES = 14;
const OLDEST_HEADER_BYTES = 12;
const LATEST_HEADER_BYTES = 124;
/** OS/2's second header may stop after any field. */
const OS2_HEADERS = [16, 20, 24, 28, 32, 36, 44, 48, 60, 64];
const WINDOWS_HEADERS = [40, 52, 56, 108, LATEST_HEADER_BYTES];
const [PLAIN, RLE8, RLE4, BIT_FIELDS, ALPHA_BIT_FIELDS] = [0, 1, 2, 3, 6];
const DEPTHS: Record<number, number[]> = {
  [PLAIN]: [1, 2, 4, 8, 16, 24, 32],
  [RLE8]: [8],
  [RLE4]: [4],
  [BIT_FIELDS]: [16, 24, 32],
  [ALPHA_BIT_FIELDS]: [16, 24, 32],
};

export interface BmpHeader {
  width: number;
  height: number;
  fromBottom: boolean;
  bits: number;
  hasRuns: boolean;
  /** Of red, green, blue and alpha, for 16 bits and more. */
  masks: number[];
  /** BGR, `entryBytes` apart. */
  palette: Buffer;
  entryBytes: number;
  profile: Buffer | undefined;
  /** From the first row to the end of the file. */
  pixels: Buffer;
}

function masksOf(file: Buffer, bits: number, compression: number, hasAlphaMask: boolean): number[] {
  const maskAt = (i: number) => file.readUInt32LE(FILE_HEADER_BYTES + 40 + 4 * i);
  const alpha = hasAlphaMask ? maskAt(3) : 0;
  if (compression !== PLAIN) return [maskAt(0), maskAt(1), maskAt(2), alpha];
  if (bits === 16) return [0x7c00, 0x3e0, 0x1f, alpha === 0x8000 ? alpha : 0];
  return [0xff0000, 0xff00, 0xff, bits === 32 && alpha === 0xff000000 ? alpha : 0];
}

export function readBmpHeader(file: Buffer): BmpHeader {
  const headerBytes = file.readUInt32LE(FILE_HEADER_BYTES);
  const isOldest = headerBytes === OLDEST_HEADER_BYTES;
  const isWindows = WINDOWS_HEADERS.includes(headerBytes);
  if (!isOldest && !isWindows && !OS2_HEADERS.includes(headerBytes))
    throw new Error(`its header claims ${headerBytes} bytes`);
  const header = Buffer.alloc(LATEST_HEADER_BYTES);
  bytesAt(file, FILE_HEADER_BYTES, headerBytes).copy(header);
  const rows = isOldest ? header.readUInt16LE(6) : header.readInt32LE(8);
  const { width, height } = checkSize({
    width: isOldest ? header.readUInt16LE(4) : header.readInt32LE(4),
    height: Math.abs(rows),
  });
  const bits = header.readUInt16LE(isOldest ? 10 : 14);
  const compression = header.readUInt32LE(16);
  if (!DEPTHS[compression]?.includes(bits)) {
    const what = `a BMP of ${bits} bits with compression ${compression}`;
    throw unsupported(what, 'as a plain 24-bit or 32-bit BMP, or as PNG');
  }

  const start = file.readUInt32LE(10);
  const paletteStart = FILE_HEADER_BYTES + headerBytes;
  if (start < paletteStart) throw new Error('its pixels start inside its header');
  const hasAlphaMask = compression === ALPHA_BIT_FIELDS || (isWindows && headerBytes >= 56);
  const hasProfile =
    headerBytes === LATEST_HEADER_BYTES && header.toString('latin1', 56, 60) === 'DEBM';
  return {
    width,
    height,
    fromBottom: rows > 0,
    bits,
    hasRuns: compression === RLE8 || compression === RLE4,
    masks: bits > 8 ? masksOf(file, bits, compression, hasAlphaMask) : [],
    palette: file.subarray(paletteStart, start),
    entryBytes: isOldest ? 3 : 4,
    profile: hasProfile
      ? bytesAt(file, FILE_HEADER_BYTES + header.readUInt32LE(112), header.readUInt32LE(116))
      : undefined,
    pixels: bytesAt(file, start, file.length - start),
  };
}
