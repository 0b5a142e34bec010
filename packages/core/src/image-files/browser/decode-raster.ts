import { free, freeUnused } from '../../pixels/free.js';
import { checkSize } from '../../sizes/plan.js';
import { warnOnce } from '../../warnings.js';
import { isCutShort } from '../cut-short.js';
import { stripOrThrow } from '../metadata/strip-metadata.js';
import type { DecodedImage, ImageFile } from '../open-image-file.js';
import { orient } from '../orient.js';
import { blankRead, viaCanvas } from './canvas-readback.js';
import { needsDocument } from './needs-document.js';
import { hasBlankTexels, isOpaqueFile } from './opaque-file.js';
import { type FrameListener, prepareToRead, readBitmap, readPngElement } from './readback.js';

export function isOpaque(rgba: Uint8Array): boolean {
  for (let i = 3; i < rgba.length; i += 4) if (rgba[i] !== 255) return false;
  return true;
}

/** What a worker adds to a call of the decoder. */
export interface WorkerHooks {
  /** Throws `NEEDS_DOCUMENT` for a file that the page may read better. */
  canAskPage?: boolean;
  onFrame?: FrameListener;
}

/** Decodes anything but SVG, by the first route that is exact for it. */
export async function decodeRaster(
  { file, fileType, colorSpace }: ImageFile,
  { canAskPage, onFrame }: WorkerHooks,
): Promise<DecodedImage> {
  const keepProfile = colorSpace === 'srgb';
  // What a browser is not given, it cannot apply in its own way.
  const { bytes, orientation, mayBeCut } = stripOrThrow(file, keepProfile);
  if (mayBeCut || isCutShort(file, fileType)) throw new Error('it ends early');
  const mustBeOpaque = isOpaqueFile(bytes, fileType);
  const blob = new Blob([bytes]);
  freeUnused([{ data: bytes }], [{ data: file }]);

  async function readWithoutExactBitmap(bitmap: ImageBitmap): Promise<Uint8Array> {
    if (canAskPage && typeof OffscreenCanvas === 'undefined') throw needsDocument();
    const drawn = viaCanvas(bitmap);
    bitmap.close();
    if (mustBeOpaque && hasBlankTexels(drawn)) throw blankRead();
    if (mustBeOpaque || isOpaque(drawn)) return drawn;
    if (fileType === 'png') {
      const exact = canAskPage ? undefined : await readPngElement(blob, keepProfile);
      if (canAskPage || exact) free(drawn);
      if (canAskPage) throw needsDocument();
      if (exact) return exact;
    }
    warnOnce(
      'translucent',
      'This browser cannot decode a translucent image exactly here, so colour under low alpha is ' +
        'damaged. Bake the image with a ?mipmaps import and encode=ktx2.',
    );
    return drawn;
  }

  async function read(bitmap: ImageBitmap): Promise<DecodedImage> {
    const { width, height } = checkSize(bitmap);
    const mayBeTurned = fileType === 'avif' || fileType === 'tiff' || !fileType;
    const exact = await readBitmap(bitmap, { mayBeTurned, mustBeOpaque, onFrame });
    const data = exact ?? (await readWithoutExactBitmap(bitmap));
    return { data, width, height, isDisposable: true };
  }

  const decoding = createImageBitmap(blob, {
    // Opaque pixels are the same either way, and Chromium makes a second copy for `none`.
    premultiplyAlpha: mustBeOpaque ? 'premultiply' : 'none',
    colorSpaceConversion: keepProfile ? 'default' : 'none',
  });
  prepareToRead();
  const bitmap = await decoding;
  return orient(await read(bitmap).finally(() => bitmap.close()), orientation);
}
