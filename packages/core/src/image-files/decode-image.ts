import { MipmapError, messageOf } from '../errors.js';
import { checkSize } from '../plan.js';
import type { PixelImage } from '../types.js';
import type { FileType } from './identify.js';
import { openImageFile } from './open-image-file.js';
import { EXACTLY, readBitmap, viaCanvas } from './readback.js';

/** Only an image element can draw SVG, so this needs a document. */
async function decodeSvg(bytes: Uint8Array<ArrayBuffer>): Promise<PixelImage> {
  const image = new Image();
  image.src = URL.createObjectURL(new Blob([bytes], { type: 'image/svg+xml' }));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const { width, height } = checkSize(image);
  return { data: viaCanvas(image), width, height };
}

async function decodeBitmap(
  bytes: Uint8Array<ArrayBuffer>,
  applyProfile: boolean,
): Promise<PixelImage> {
  const bitmap = await createImageBitmap(new Blob([bytes]), {
    ...EXACTLY,
    colorSpaceConversion: applyProfile ? 'default' : 'none',
  });
  try {
    const { width, height } = checkSize(bitmap);
    return { data: await readBitmap(bitmap), width, height };
  } finally {
    bitmap.close();
  }
}

function whyUndecodable(fileType: FileType | undefined, cause: unknown): string {
  if (!fileType)
    return 'This is not an image that the browser can decode. Use PNG, JPEG, WebP or AVIF, or bake it with a ?mipmaps import.';
  if (fileType === 'hdr' || fileType === 'exr' || fileType === 'tiff') {
    return `The browser cannot decode ${fileType.toUpperCase()}. Bake it with a ?mipmaps import, or decode it yourself and pass the pixels.`;
  }
  return `The ${fileType.toUpperCase()} image is damaged or cut short (${messageOf(cause)}). Save it again.`;
}

/**
 * Decodes an image file in a browser or worker to upright, straight-alpha RGBA8. `srgb`, the
 * default, applies a colour profile; `linear` gives the stored values.
 *
 * @example
 * const image = await decodeImage(await file.arrayBuffer());
 */
export async function decodeImage(
  bytes: ArrayBufferView | ArrayBuffer,
  options?: { colorSpace?: 'srgb' | 'linear' },
): Promise<PixelImage> {
  const { file, fileType, colorSpace } = openImageFile(bytes, options);
  if (typeof createImageBitmap === 'undefined') {
    throw new MipmapError(
      'unsupported',
      "Only a browser or worker can decode images here. In Node, use decodeImage from '@mipwright/unplugin/bake'.",
    );
  }
  try {
    const image = await (fileType === 'svg'
      ? decodeSvg(file)
      : decodeBitmap(file, colorSpace === 'srgb'));
    return { ...image, format: 'rgba', type: 'unsigned_byte', colorSpace };
  } catch (cause) {
    throw cause instanceof MipmapError
      ? cause
      : new MipmapError('invalid-file', whyUndecodable(fileType, cause), { cause });
  }
}
