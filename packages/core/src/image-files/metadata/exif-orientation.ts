import { textAt, viewOf } from '../file-parts.js';

const ORIENTATION = 0x112;
/** TIFF's numbers for these types, unsigned and signed. */
const SHORTS = [3, 8];
const LONGS = [4, 9];

/** From 1 to 8. EXIF that is damaged or does not say counts as 1, upright. */
export function exifOrientation(tiff: Uint8Array): number {
  const order = textAt(tiff, 0, 4);
  if (order !== 'II*\0' && order !== 'MM\0*') return 1;
  const isLittle = order[0] === 'I';
  const view = viewOf(tiff);
  try {
    const directory = view.getUint32(4, isLittle);
    for (let i = 0; i < view.getUint16(directory, isLittle); i++) {
      const at = directory + 2 + 12 * i;
      if (view.getUint16(at, isLittle) !== ORIENTATION) continue;
      const type = view.getUint16(at + 2, isLittle);
      let value = view.getUint8(at + 8);
      if (SHORTS.includes(type)) value = view.getUint16(at + 8, isLittle);
      if (LONGS.includes(type)) value = view.getUint32(at + 8, isLittle);
      return value >= 1 && value <= 8 ? value : 1;
    }
  } catch {
    // An offset points past the end.
  }
  return 1;
}
