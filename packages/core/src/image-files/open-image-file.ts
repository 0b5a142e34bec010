import { MipmapError } from '../errors.js';
import { choice } from '../options/option-types.js';
import { parseOptions } from '../options/parse.js';
import { toBytes } from '../pixels/formats.js';
import { checkSize } from '../sizes/plan.js';
import type { PixelImage } from '../types.js';
import { type FileType, identify, whyNoImage } from './identify.js';
import { imageSizeOf } from './image-size.js';

/** Decodes an image file to straight-alpha RGBA. */
export type ImageDecoder = (
  bytes: Uint8Array,
  options?: { colorSpace?: 'srgb' | 'linear' },
) => Promise<PixelImage>;

/** What our own decoders add. */
export interface DecodedImage extends PixelImage {
  /** Only baking's decoder gives premultiplied pixels. */
  premultiplied?: boolean;
  /** The pixels are tightly packed, and nobody else holds them: a step may change or free them. */
  isDisposable?: boolean;
}

export interface ImageFile {
  file: Uint8Array<ArrayBuffer>;
  fileType: FileType | undefined;
  colorSpace: 'srgb' | 'linear';
}

const DECODING_OPTIONS = { colorSpace: choice(['srgb', 'linear'] as const) };

/**
 * Checks the arguments of both `decodeImage`s, the browser's and Node's. Refuses a file that is
 * plainly no image, or claims a size past the limits.
 */
export function openImageFile(bytes: ArrayBufferView | ArrayBuffer, options?: unknown): ImageFile {
  const { colorSpace = 'srgb' } = parseOptions(DECODING_OPTIONS, options);
  const file = toBytes(bytes) as Uint8Array<ArrayBuffer>;
  const fileType = identify(file);
  const why = whyNoImage(fileType);
  if (why)
    throw new MipmapError('invalid-file', `This is not an image that can be decoded. ${why}`);
  const size = imageSizeOf(file);
  if (size) checkSize(size);
  return { file, fileType, colorSpace };
}
