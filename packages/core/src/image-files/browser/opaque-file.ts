import { textAt, viewOf } from '../file-parts.js';
import type { FileType } from '../identify.js';

const PNG_COLOR_TYPE_AT = 25;
const PNG_HAS_ALPHA = 4;
/** A prime, so that the samples do not keep to a few columns. */
const SAMPLED_EVERY = 251;

function isOpaquePng(png: Uint8Array): boolean {
  for (let at = 8; at + 8 <= png.length; at += 12 + viewOf(png).getUint32(at)) {
    const type = textAt(png, at + 4, 4);
    if (type === 'tRNS') return false;
    if (type === 'IDAT') break;
  }
  return (png[PNG_COLOR_TYPE_AT] & PNG_HAS_ALPHA) === 0;
}

/** Whether the file's format has no place for alpha. */
export function isOpaqueFile(file: Uint8Array, fileType: FileType | undefined): boolean {
  if (fileType === 'png') return isOpaquePng(file);
  return fileType === 'jpeg' || (fileType === 'webp' && textAt(file, 12, 4) === 'VP8 ');
}

/** A browser that is short of memory gives zeros, and no error. An opaque file shows that up. */
export function hasBlankTexels(rgba: Uint8Array): boolean {
  for (let at = rgba.length - 1; at > 0; at -= 4 * SAMPLED_EVERY) if (rgba[at] === 0) return true;
  return false;
}
