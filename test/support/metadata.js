// Puts chunks and segments into image files, as cameras and editors do.
import { crc32 } from 'node:zlib';

const bytesOf = (data) => Buffer.from(data, 'latin1');
const join = (...parts) => Buffer.concat(parts.map(bytesOf));

export function uint32(value, order = 'BE') {
  const bytes = Buffer.alloc(4);
  bytes[`writeUInt32${order}`](value);
  return bytes;
}

export const insert = (file, at, ...parts) =>
  join(file.subarray(0, at), ...parts, file.subarray(at));

export function pngChunk(type, data) {
  const body = join(type, data);
  return join(uint32(body.length - 4), body, uint32(crc32(body)));
}

/** Adds chunks right after the header. */
export const pngWith = (file, ...chunks) => insert(file, 33, ...chunks);

export const jpegSegment = (marker, data) =>
  join([0xff, marker], uint32(data.length + 2).subarray(2), data);

export const webpChunk = (type, data) =>
  join(type, uint32(data.length, 'LE'), data, Buffer.alloc(data.length % 2));

/** Appends chunks to a WebP and sets these flags, giving it the extended header if it has none. */
export function webpWith(file, { width, height }, flags, ...chunks) {
  let body = Buffer.from(file.subarray(12));
  if (body.toString('latin1', 0, 4) !== 'VP8X') {
    const sides = [width, height].map((side) => uint32(side - 1, 'LE').subarray(0, 3));
    const hasAlpha = body.toString('latin1', 0, 4) === 'VP8L' && body[12] & 0x10;
    body = join(webpChunk('VP8X', join([hasAlpha ? 0x10 : 0, 0, 0, 0], ...sides)), body);
  }
  body[8] |= flags;
  return webpChunk('RIFF', join('WEBP', body, ...chunks));
}

/** EXIF without its "Exif" prefix. `type` is TIFF's: 3 for 16 bits, 4 for 32. */
export function exif(orientation, { order = 'BE', type = 3, note = '' } = {}) {
  const bytes = Buffer.alloc(26);
  bytes.write(order === 'BE' ? 'MM\0*' : 'II*\0', 'latin1');
  bytes[`writeUInt32${order}`](8, 4);
  bytes[`writeUInt16${order}`](1, 8);
  bytes[`writeUInt16${order}`](0x112, 10);
  bytes[`writeUInt16${order}`](type, 12);
  bytes[`writeUInt32${order}`](1, 14);
  bytes[`writeUInt${order}`](orientation, 18, { 1: 1, 3: 2, 4: 4, 8: 2, 9: 4 }[type]);
  return join(bytes, note);
}

export const prefixed = (tiff) => join('Exif\0\0', tiff);
