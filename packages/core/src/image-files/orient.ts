import { bytesOf } from '../pixels/formats.js';
import { free } from '../pixels/free.js';
import type { DecodedImage } from './open-image-file.js';

/** A quarter turn reads down columns, so it works in strips that stay in the cache. */
const STRIP = 64;

/** Turns tightly packed RGBA8 upright, given its EXIF orientation. For 1 it is not copied. */
export function orient(image: DecodedImage, orientation: number): DecodedImage {
  if (orientation === 1) return image;
  const { width: storedWidth, height: storedHeight = 1 } = image;
  const bytes = bytesOf(image.data);
  const aligned = bytes.byteOffset % 4 ? new Uint8Array(bytes) : bytes;
  const stored = new Int32Array(aligned.buffer, aligned.byteOffset, storedWidth * storedHeight);

  const fromRight = [2, 3, 7, 8].includes(orientation);
  const fromBottom = [3, 4, 6, 7].includes(orientation);
  const first = (fromRight ? storedWidth - 1 : 0) + (fromBottom ? stored.length - storedWidth : 0);
  const across = fromRight ? -1 : 1;
  const down = fromBottom ? -storedWidth : storedWidth;
  const isTurned = orientation > 4;
  const [width, height] = isTurned ? [storedHeight, storedWidth] : [storedWidth, storedHeight];
  const [stepX, stepY] = isTurned ? [down, across] : [across, down];

  const upright = new Int32Array(stored.length);
  const strip = isTurned ? STRIP : width;
  for (let left = 0; left < width; left += strip) {
    const right = Math.min(width, left + strip);
    for (let y = 0; y < height; y++) {
      const from = first + y * stepY;
      for (let x = left; x < right; x++) upright[y * width + x] = stored[from + x * stepX];
    }
  }
  if (image.isDisposable) free(image.data);
  return { ...image, data: new Uint8Array(upright.buffer), width, height };
}
