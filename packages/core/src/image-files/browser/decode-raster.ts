import { MipmapError } from '../../errors.js';
import { checkSize } from '../../sizes/plan.js';
import type { PixelImage } from '../../types.js';
import { warnOnce } from '../../warnings.js';
import { isCutShort } from '../cut-short.js';
import { stripOrThrow } from '../metadata/strip-metadata.js';
import type { ImageFile } from '../open-image-file.js';
import { orient } from '../orient.js';
import { viaCanvas } from './canvas-readback.js';
import { NEEDS_DOCUMENT } from './needs-document.js';
import { EXACTLY, readBitmap, readPngElement } from './readback.js';

export function isOpaque(rgba: Uint8Array): boolean {
  for (let i = 3; i < rgba.length; i += 4) if (rgba[i] !== 255) return false;
  return true;
}

/** Decodes anything but SVG, by the first route that is exact for it. */
export async function decodeRaster(
  { file, fileType, colorSpace }: ImageFile,
  canAskPage: boolean,
): Promise<PixelImage> {
  const keepProfile = colorSpace === 'srgb';
  // What a browser is not given, it cannot apply in its own way.
  const { bytes, orientation, mayBeCut } = stripOrThrow(file, keepProfile);
  if (mayBeCut || isCutShort(file, fileType)) throw new Error('it ends early');
  const blob = new Blob([bytes]);

  async function readWithoutExactBitmap(bitmap: ImageBitmap): Promise<Uint8Array> {
    const drawn = viaCanvas(bitmap);
    if (isOpaque(drawn)) return drawn;
    if (fileType === 'png') {
      if (canAskPage) throw new MipmapError(NEEDS_DOCUMENT, 'Only the page can read this exactly.');
      const exact = await readPngElement(blob, keepProfile);
      if (exact) return exact;
    }
    warnOnce(
      'translucent',
      'This browser cannot decode a translucent image exactly here, so colour under low alpha is ' +
        'damaged. Bake the image with a ?mipmaps import and encode=ktx2.',
    );
    return drawn;
  }

  const bitmap = await createImageBitmap(blob, {
    ...EXACTLY,
    colorSpaceConversion: keepProfile ? 'default' : 'none',
  });
  try {
    const { width, height } = checkSize(bitmap);
    const mayBeTurned = fileType === 'avif' || fileType === 'tiff' || !fileType;
    const data = (await readBitmap(bitmap, mayBeTurned)) ?? (await readWithoutExactBitmap(bitmap));
    return orient({ data, width, height }, orientation);
  } finally {
    bitmap.close();
  }
}
