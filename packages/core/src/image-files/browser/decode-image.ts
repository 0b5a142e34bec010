import { MipmapError, messageOf } from '../../errors.js';
import type { PixelImage } from '../../types.js';
import type { FileType } from '../identify.js';
import { type DecodedImage, openImageFile } from '../open-image-file.js';
import { pixelsOfElement } from './decode-bitmap.js';
import { decodeRaster, type WorkerHooks } from './decode-raster.js';
import { decodeSvg } from './decode-svg.js';
import { loadImageElement } from './image-element.js';
import { needsDocument } from './needs-document.js';

function whyUndecodable(fileType: FileType | undefined, cause: unknown): string {
  if (!fileType)
    return 'This is not an image that the browser can decode. Use PNG, JPEG, WebP or AVIF, or bake it with a ?mipmaps import.';
  if (fileType === 'hdr' || fileType === 'exr' || fileType === 'tiff') {
    return `The browser cannot decode ${fileType.toUpperCase()}. Bake it with a ?mipmaps import, or decode it yourself and pass the pixels.`;
  }
  return `The ${fileType.toUpperCase()} image is damaged or cut short (${messageOf(cause)}). Save it again.`;
}

export async function decodeForTask(
  bytes: ArrayBufferView | ArrayBuffer,
  options?: unknown,
  hooks: WorkerHooks = {},
): Promise<DecodedImage> {
  const { file, fileType, colorSpace } = openImageFile(bytes, options);
  const hasBitmaps = typeof createImageBitmap !== 'undefined';
  if (hooks.canAskPage && (fileType === 'svg' || !hasBitmaps)) throw needsDocument();
  if (!hasBitmaps && typeof Image === 'undefined') {
    throw new MipmapError(
      'unsupported',
      "Only a browser or worker can decode images here. In Node, use decodeImage from '@mipwright/unplugin/bake'.",
    );
  }
  const decode = async () => {
    if (fileType === 'svg') return decodeSvg(file);
    if (hasBitmaps) return decodeRaster({ file, fileType, colorSpace }, hooks);
    return pixelsOfElement(await loadImageElement(new Blob([file])), colorSpace === 'srgb');
  };
  try {
    const image = await decode();
    return { ...image, format: 'rgba', type: 'unsigned_byte', colorSpace, isDisposable: true };
  } catch (cause) {
    throw cause instanceof MipmapError
      ? cause
      : new MipmapError('invalid-file', whyUndecodable(fileType, cause), { cause });
  }
}

/**
 * Decodes an image file in a browser or worker to upright, straight-alpha RGBA8. `srgb`, the
 * default, applies a colour profile; `linear` gives the stored values.
 *
 * As in a bake, EXIF orientation is applied, and PNG's `gAMA`, `cHRM` and `cICP` are ignored. The
 * browser converts a profile itself, and may round differently. A file that is cut short is
 * refused.
 *
 * It tests each way of reading pixels before using it: `VideoFrame`, WebGL 2, then a 2D canvas,
 * which is exact for opaque images only. On that last path, as in WebKitGTK, a translucent PNG is
 * exact only with a `document` and `blob:` in the policy's `img-src`. SVG needs both too. One with
 * no size takes its `viewBox`'s; an inch is 96 pixels here, and 72 in a bake.
 *
 * @example
 * const image = await decodeImage(await file.arrayBuffer());
 */
export async function decodeImage(
  bytes: ArrayBufferView | ArrayBuffer,
  options?: { colorSpace?: 'srgb' | 'linear' },
): Promise<PixelImage> {
  const { isDisposable, ...image } = await decodeForTask(bytes, options);
  return image;
}
