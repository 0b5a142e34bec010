import { MipmapError } from '../../errors.js';
import { checkSize } from '../../sizes/plan.js';
import type { DecodedImage } from '../open-image-file.js';
import { viaCanvas } from './canvas-readback.js';
import { isOpaque } from './decode-raster.js';
import { type FrameListener, readBitmap, readElement } from './readback.js';

/**
 * The pixels of an image that the page has decoded. With `hasOpacity`, colour under low alpha need
 * not be exact.
 */
export async function pixelsOfBitmap(
  bitmap: ImageBitmap,
  hasOpacity: boolean,
  onFrame?: FrameListener,
): Promise<DecodedImage> {
  const { width, height } = checkSize(bitmap);
  const exact = await readBitmap(bitmap, { mayBeTurned: true, onFrame });
  const data = exact ?? viaCanvas(bitmap);
  if (exact || hasOpacity || isOpaque(data)) return { data, width, height, isDisposable: true };
  throw new MipmapError('unsupported', 'This browser cannot read the colour of clear texels.');
}

async function bitmapOf(element: HTMLImageElement, keepProfile: boolean) {
  const colorSpaceConversion = keepProfile ? 'default' : 'none';
  return createImageBitmap(element, { premultiplyAlpha: 'none', colorSpaceConversion });
}

/** As exactly as the browser allows. */
export async function pixelsOfElement(
  element: HTMLImageElement,
  keepProfile: boolean,
): Promise<DecodedImage> {
  const { width, height } = checkSize(element);
  // There may be no bitmaps at all, or none of an SVG that has no size of its own.
  const bitmap = await bitmapOf(element, keepProfile).catch(() => undefined);
  if (bitmap) return pixelsOfBitmap(bitmap, true).finally(() => bitmap.close());
  return { data: (await readElement(element, keepProfile)) ?? viaCanvas(element), width, height };
}
