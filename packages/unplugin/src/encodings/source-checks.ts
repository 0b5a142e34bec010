// Which image files every browser decodes to the very pixels that a bake sees.
import { messageOf, openImageFile } from '@mipwright/core/internal';
import sharp from 'sharp';

/** Baseline, extended and progressive. Browsers have no arithmetic or lossless decoder. */
const HUFFMAN_FRAMES = [0xc0, 0xc1, 0xc2];
const NOT_FRAMES = [0xc4, 0xc8, 0xcc];

function jpegFrameMarker(file: Uint8Array): number {
  for (let at = 2; at >= 0; at = file.indexOf(0xff, at)) {
    const marker = file[at + 1];
    if (marker >> 4 === 0xc && !NOT_FRAMES.includes(marker)) return marker;
    at += marker === 0xff ? 1 : 2 + file[at + 2] * 256 + file[at + 3];
  }
  return 0;
}

/** Decoders mend damage each in its own way, but all skip the padding that some cameras leave. */
async function isFlawless(jpeg: Uint8Array): Promise<boolean> {
  const strict = sharp(jpeg, { limitInputPixels: false, failOn: 'warning', ignoreIcc: true });
  return strict
    .raw()
    .toBuffer()
    .then(
      () => true,
      (error) => /extraneous bytes/.test(messageOf(error)),
    );
}

/** Why browsers may decode the file differently, if they may. Colour profiles are not looked at. */
export async function whyBrowsersMayDiffer(file: Uint8Array): Promise<string | undefined> {
  const { fileType } = openImageFile(file);
  if (fileType !== 'png' && fileType !== 'jpeg' && fileType !== 'webp') {
    return 'it is no PNG, JPEG or WebP';
  }
  const image = sharp(file, { limitInputPixels: false, failOn: 'error' });
  const { depth, space, hasAlpha, pages = 1 } = await image.metadata();
  if (depth !== 'uchar') return 'it has 16 bits a channel, and browsers decode 8';
  if (space === 'cmyk') return 'it is CMYK, which each browser converts differently';
  if (fileType === 'webp') {
    if (pages > 1) return 'it is an animation';
    if (hasAlpha && !(await image.stats()).isOpaque) {
      return 'it is a translucent WebP, whose colour some browsers damage';
    }
  }
  if (fileType === 'jpeg') {
    if (!HUFFMAN_FRAMES.includes(jpegFrameMarker(file))) {
      return 'it is a kind of JPEG that browsers do not decode';
    }
    if (!(await isFlawless(file))) return 'its data has flaws that each browser mends differently';
  }
  return undefined;
}
