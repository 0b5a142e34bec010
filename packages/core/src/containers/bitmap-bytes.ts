// A file holds a byte for each bit of a bitmap.
import { copyRaster } from '../pipeline/resampling/rows.js';
import type { Format } from '../pixels/formats.js';
import { createLevel, rasterOfLevel } from '../raster.js';
import type { MipLevel } from '../types.js';

export function bytesToBitmap(level: MipLevel, format: Format): MipLevel {
  const texelFormat = { format, type: 'bitmap' } as const;
  const bitmap = createLevel(level, texelFormat);
  copyRaster(
    rasterOfLevel(level, { format, type: 'unsigned_byte' }),
    rasterOfLevel(bitmap, texelFormat),
  );
  return bitmap;
}
