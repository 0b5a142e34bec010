import { MipmapError } from '../../errors.js';
import { checkSize } from '../../sizes/plan.js';
import type { PixelImage } from '../../types.js';
import { LARGEST_CANVAS_TEXELS, viaCanvas } from './canvas-readback.js';
import { loadImageElement } from './image-element.js';
import { withSvgSize } from './svg-size.js';

export const SVG_IS_BLOCKED = "The page's Content Security Policy blocks the SVG";
const SOUND_SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';

const load = (svg: BlobPart) => loadImageElement(new Blob([svg], { type: 'image/svg+xml' }));

function refusal(why: string): MipmapError {
  return new MipmapError('unsupported', `${why}, or bake it with a ?mipmaps import.`);
}

/** Only an image element can draw SVG, so this needs a document. */
export async function decodeSvg(file: Uint8Array<ArrayBuffer>): Promise<PixelImage> {
  if (typeof Image === 'undefined')
    throw refusal('A worker cannot draw SVG. Decode it on the page');
  const image = await load(withSvgSize(file)).catch(async (cause) => {
    // A blocked image fails just as a damaged one does, so try one that is known to be sound.
    await load(SOUND_SVG).catch(() => {
      throw refusal(`${SVG_IS_BLOCKED}. Add blob: to its img-src`);
    });
    throw cause;
  });
  const { width, height } = checkSize(image);
  // Each strip draws the whole SVG again, and may shade an edge that crosses it a little otherwise.
  return { data: viaCanvas(image, LARGEST_CANVAS_TEXELS), width, height };
}
