import { bytesAt, bytesOfText, type KeptParts, textAt, viewOf } from '../file-parts.js';

const END = 0xd9;
const SCAN = 0xda;
const APP0 = 0xe0;
const APP1 = 0xe1;
const APP2 = 0xe2;
const APP14 = 0xee;

/** Its presence says that the channels are YCbCr. This one has no thumbnail. */
const PLAIN_JFIF = '\xff\xe0\0\x10JFIF\0\x01\x01\0\0\x01\0\x01\0\0';
/** All but the last byte, which says what the channels are. */
const PLAIN_ADOBE = '\xff\xee\0\x0eAdobe\0\x64\0\0\0\0';

/** The next marker that is not part of a scan's data, as restarts and escaped bytes are. */
function findMarker(file: Uint8Array, from: number): number {
  for (let at = file.indexOf(0xff, from); at >= 0; at = file.indexOf(0xff, at + 1)) {
    const marker = file[at + 1];
    const isRestart = marker >= 0xd0 && marker <= 0xd7;
    if (marker > 1 && marker < 0xff && !isRestart) return at;
  }
  return file.length;
}

export function stripJpeg(file: Uint8Array, keepProfile: boolean): KeptParts {
  const view = viewOf(file);
  const parts = [file.subarray(0, 2)];
  let exif: Uint8Array | undefined;
  let hasPixels = false;
  let at = findMarker(file, 2);
  while (at < file.length && file[at + 1] !== END) {
    const marker = file[at + 1];
    const segment = bytesAt(file, at, 2 + Math.max(2, view.getUint16(at + 2)));
    const next = findMarker(file, at + segment.length);
    if (marker === SCAN) {
      hasPixels = true;
      parts.push(file.subarray(at, next));
    } else if (marker < APP0) {
      // The frame and its tables.
      parts.push(segment);
    } else if (!hasPixels) {
      const is = (app: number, name: string, leastLength: number) =>
        marker === app && segment.length >= leastLength && textAt(segment, 4, name.length) === name;
      if (is(APP0, 'JFIF\0', 18)) parts.push(bytesOfText(PLAIN_JFIF));
      if (is(APP14, 'Adobe', 16)) parts.push(bytesOfText(PLAIN_ADOBE), segment.subarray(15, 16));
      if (is(APP2, 'ICC_PROFILE\0', 18) && keepProfile) parts.push(segment);
      if (is(APP1, 'Exif', 9)) exif ??= segment.subarray(10);
    }
    at = next;
  }
  if (!hasPixels) throw new Error('it has no pixels');
  return { parts: [...parts, file.subarray(at, at + 2)], exif, mayBeCut: at === file.length };
}
