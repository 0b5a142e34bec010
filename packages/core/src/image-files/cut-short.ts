// Some browsers decode a cut file as far as it goes, without a word. The strippers notice that
// for PNG, JPEG and WebP; these are the other formats.
import { viewOf } from './file-parts.js';
import type { FileType } from './identify.js';

/** Where the first frame ends. */
function gifEnd(file: Uint8Array): number {
  const paletteLength = (flags: number) => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let at = 13 + paletteLength(file[10]);
  for (let isFrame = false; !isFrame && at < file.length; at++) {
    isFrame = file[at] === 0x2c;
    // A stray byte between blocks.
    if (!isFrame && file[at] !== 0x21) continue;
    at += isFrame ? 11 + paletteLength(file[at + 9]) : 2;
    while (file[at]) at += file[at] + 1;
    if (isFrame) return at + 1;
  }
  return Number.POSITIVE_INFINITY;
}

function bmpEnd(file: Uint8Array): number {
  const view = viewOf(file);
  const int = (at: number) => view.getInt32(at, true);
  const short = (at: number) => view.getUint16(at, true);
  const isOldest = int(14) === 12;
  const isCompressed = !isOldest && int(14) >= 24 && ![0, 3, 6].includes(int(30));
  if (isCompressed) return int(10) + int(34);
  const rowBits = isOldest ? short(18) * short(24) : int(18) * short(28);
  const rows = isOldest ? short(20) : Math.abs(int(22));
  // The last row may go without its padding.
  return int(10) + Math.ceil(rowBits / 32) * 4 * (rows - 1) + Math.ceil(rowBits / 8);
}

/** AVIF is not here, because browsers refuse a cut one themselves. */
export function isCutShort(file: Uint8Array, fileType: FileType | undefined): boolean {
  if (fileType === 'gif') return gifEnd(file) > file.length;
  return fileType === 'bmp' && bmpEnd(file) > file.length;
}
