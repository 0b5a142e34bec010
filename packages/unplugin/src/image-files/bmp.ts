import type { PixelImage } from '@mipwright/core';
import { decode } from 'bmp-ts';
import { bufferOf } from '../buffers.js';

export function decodeBmp(bytes: Uint8Array): PixelImage {
  const file = bufferOf(bytes);
  // The size has been checked against our own limits.
  const { data, width, height } = decode(file, {
    toRGBA: true,
    maxResolutionInMP: Number.POSITIVE_INFINITY,
  });
  // A file without an alpha channel decodes to zero alpha throughout.
  let hasAlpha = false;
  for (let i = 3; i < data.length && !hasAlpha; i += 4) hasAlpha = data[i] !== 0;
  for (let i = 3; i < data.length && !hasAlpha; i += 4) data[i] = 255;
  return { data, width, height, type: 'unsigned_byte' };
}
