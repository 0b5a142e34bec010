// Between a bitmap level and the bytes that stand for it in a file.
import { copyRaster } from '../pipeline/rows.js';
import type { Format } from '../pixels/formats.js';
import { createLevel, rasterOfLevel } from '../pixels/raster.js';
import type { MipLevel } from '../types.js';

export function bitmapToBytes(level: MipLevel, format: Format): MipLevel {
  const texelFormat = { format, type: 'unsigned_byte' } as const;
  const bytes = createLevel(level, texelFormat);
  copyRaster(rasterOfLevel(level, { format, type: 'bitmap' }), rasterOfLevel(bytes, texelFormat));
  // An index is a number, not a fraction of 1.
  if (format !== 'color_index') for (let i = 0; i < bytes.data.length; i++) bytes.data[i] *= 255;
  return bytes;
}

export function bytesToBitmap(level: MipLevel, format: Format): MipLevel {
  const texelFormat = { format, type: 'bitmap' } as const;
  const bitmap = createLevel(level, texelFormat);
  copyRaster(
    rasterOfLevel(level, { format, type: 'unsigned_byte' }),
    rasterOfLevel(bitmap, texelFormat),
  );
  return bitmap;
}
