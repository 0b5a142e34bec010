import type { PixelImage } from '@mipwright/core';
import { MOST_TEXELS } from '@mipwright/core/internal';
import { decode } from 'bmp-ts';

export function decodeBmp(bytes: Uint8Array): PixelImage {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const { data, width, height } = decode(file, {
    toRGBA: true,
    maxResolutionInMP: MOST_TEXELS / 1e6,
  });
  // A file without an alpha channel decodes to zero alpha throughout.
  let hasAlpha = false;
  for (let i = 3; i < data.length && !hasAlpha; i += 4) hasAlpha = data[i] !== 0;
  for (let i = 3; i < data.length && !hasAlpha; i += 4) data[i] = 255;
  return { data, width, height, type: 'unsigned_byte' };
}
