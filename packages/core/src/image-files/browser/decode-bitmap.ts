import { MipmapError } from '../../errors.js';
import { checkSize } from '../../sizes/plan.js';
import type { PixelImage } from '../../types.js';
import { viaCanvas } from './canvas-readback.js';
import { isOpaque } from './decode-raster.js';
import { readBitmap } from './readback.js';

/**
 * The pixels of an image that the page has decoded. With `hasOpacity`, colour under low alpha need
 * not be exact.
 */
export async function pixelsOfBitmap(
  bitmap: ImageBitmap,
  hasOpacity: boolean,
): Promise<PixelImage> {
  const { width, height } = checkSize(bitmap);
  const exact = await readBitmap(bitmap, true);
  const data = exact ?? viaCanvas(bitmap);
  if (exact || hasOpacity || isOpaque(data)) return { data, width, height };
  throw new MipmapError('unsupported', 'This browser cannot read the colour of clear texels.');
}
