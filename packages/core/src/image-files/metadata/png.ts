import { bytesAt, bytesOfText, type KeptParts, textAt, viewOf } from '../file-parts.js';

const END = '\0\0\0\0IEND\xae\x42\x60\x82';

export function stripPng(file: Uint8Array, keepProfile: boolean): KeptParts {
  const view = viewOf(file);
  const parts = [bytesAt(file, 0, 8)];
  // Decoders heed only the first of each, and only before the pixels.
  const wanted = new Set(['IHDR', 'PLTE', 'tRNS', ...(keepProfile ? ['iCCP'] : [])]);
  let exif: Uint8Array | undefined;
  let hasPixels = false;
  let type = '';
  for (let at = 8; at + 8 <= file.length && type !== 'IEND'; ) {
    type = textAt(file, at + 4, 4);
    const length = view.getUint32(at) + 12;
    if (type === 'IDAT') {
      hasPixels = true;
      parts.push(bytesAt(file, at, length));
    } else if (!hasPixels) {
      const chunk = bytesAt(file, at, length);
      if (wanted.delete(type)) parts.push(chunk);
      else if (type === 'eXIf') exif ??= chunk.subarray(8, -4);
      // A capital says that the pixels cannot be read without this chunk.
      else if (!/^[a-z]/.test(type)) throw new Error('it has an unknown chunk');
    }
    at += length;
  }
  if (!hasPixels) throw new Error('it has no pixels');
  const mayBeCut = type === 'IDAT';
  if (!mayBeCut) parts.push(bytesOfText(END));
  return { parts, exif, mayBeCut };
}
