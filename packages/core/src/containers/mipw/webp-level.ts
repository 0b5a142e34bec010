// A level stored as WebP is one image, or several end to end. Their number says what they hold:
// RGBA; RGB and alpha; red, green and blue; or red, green, blue and alpha.
import { viewOf } from '../../image-files/file-parts.js';
import { imageSizeOf } from '../../image-files/image-size.js';
import type { DecodedImage, ImageDecoder } from '../../image-files/open-image-file.js';
import { bytesOf } from '../../pixels/formats.js';
import { free } from '../../pixels/free.js';
import type { Size } from '../../types.js';
import { damaged } from '../header.js';

const RIFF_HEADER_BYTES = 8;
const MOST_PLANES = 4;

export function splitPlanes(stored: Uint8Array): Uint8Array[] {
  const planes: Uint8Array[] = [];
  let rest = stored;
  while (rest.length > RIFF_HEADER_BYTES && planes.length < MOST_PLANES) {
    const length = RIFF_HEADER_BYTES + viewOf(rest).getUint32(4, true);
    planes.push(rest.subarray(0, length));
    rest = rest.subarray(length);
  }
  return planes;
}

/** A plane is grey, so any of its colour channels will do. */
function copyPlane(plane: Uint8Array, rgba: Uint8Array, channel: number): void {
  for (let i = 0; i < rgba.length; i += 4) rgba[i + channel] = plane[i + 1];
}

/** `name` is what to call the level in an error. */
export async function decodeWebpLevel(
  stored: Uint8Array,
  { width, height }: Size,
  name: string,
  decodeImage: ImageDecoder,
): Promise<DecodedImage> {
  const decode = async (file = stored): Promise<DecodedImage> => {
    const declared = imageSizeOf(file);
    if (declared?.width !== width || declared.height !== height) {
      throw damaged(`${name} is no WebP image of its size`);
    }
    const image = await decodeImage(file, { colorSpace: 'linear' });
    if (image.width !== width || image.height !== height) {
      throw damaged(`${name} decoded to the wrong size`);
    }
    return image;
  };
  const [first, ...planes] = splitPlanes(stored);
  const image = await decode(first);
  for (const [i, plane] of planes.entries()) {
    const channel = planes.length === 1 ? 3 : i + 1;
    const { data, isDisposable } = await decode(plane);
    copyPlane(bytesOf(data), bytesOf(image.data), channel);
    if (isDisposable) free(data);
  }
  return image;
}
