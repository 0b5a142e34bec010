import { decodeTga as decode } from '@lunapaint/tga-codec';
import type { PixelImage } from '@mipwright/core';
import { checkSize } from '@mipwright/core/internal';
import { bufferOf } from '../buffers.js';

const HEADER_BYTES = 18;

/** TGA has no signature, so this asks whether the header makes sense. */
export function looksLikeTga(bytes: Uint8Array): boolean {
  const hasMap = bytes[1] === 1;
  const types = hasMap ? [1, 2, 9, 10] : [2, 3, 10, 11];
  return (
    bytes.length >= HEADER_BYTES &&
    bytes[1] <= 1 &&
    types.includes(bytes[2]) &&
    [8, 15, 16, 24, 32].includes(bytes[16])
  );
}

/** Where the pixels end. The decoder reads on past the end of a file without complaint. */
function endOfPixels(file: Buffer, texels: number): number {
  const texelBytes = Math.ceil(file[16] / 8);
  let at = HEADER_BYTES + file[0] + file[1] * file.readUInt16LE(5) * Math.ceil(file[7] / 8);
  if (file[2] < 9) return at + texels * texelBytes;
  for (let left = texels; left > 0 && at <= file.length; ) {
    const count = (file[at] & 0x7f) + 1;
    at += 1 + (file[at] & 0x80 ? 1 : count) * texelBytes;
    left -= count;
  }
  return at;
}

export async function decodeTga(bytes: Uint8Array): Promise<PixelImage> {
  const file = bufferOf(bytes);
  const { width, height } = checkSize({
    width: file.readUInt16LE(12),
    height: file.readUInt16LE(14),
  });
  if (endOfPixels(file, width * height) > file.length) throw new Error('the pixels end early');
  // The decoder needs the file at the start of its buffer.
  const { image } = await decode(new Uint8Array(bytes), { detectAmbiguousAlphaChannel: true });
  return { data: image.data, width, height, type: 'unsigned_byte' };
}
