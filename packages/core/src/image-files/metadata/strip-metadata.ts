import { copyChunks } from '../../byte-source.js';
import type { Stripper } from '../file-parts.js';
import { type FileType, identify } from '../identify.js';
import { exifOrientation } from './exif-orientation.js';
import { stripJpeg } from './jpeg.js';
import { stripPng } from './png.js';
import { stripWebp } from './webp.js';

export interface StrippedFile {
  bytes: Uint8Array<ArrayBuffer>;
  /** As in EXIF, from 1 to 8. `bytes` no longer says it, so the pixels decode as stored. */
  orientation: number;
}

const STRIPPERS: Partial<Record<FileType, Stripper>> = {
  png: stripPng,
  jpeg: stripJpeg,
  webp: stripWebp,
};

/** `stripMetadata` that throws for a file that it cannot parse. */
export function stripOrThrow(
  file: Uint8Array,
  keepProfile: boolean,
): StrippedFile & { mayBeCut?: boolean } {
  const fileType = identify(file);
  const strip = fileType && STRIPPERS[fileType];
  if (!strip) return { bytes: file as Uint8Array<ArrayBuffer>, orientation: 1 };
  const { parts, exif, mayBeCut } = strip(file, keepProfile);
  return { bytes: copyChunks(parts), orientation: exif ? exifOrientation(exif) : 1, mayBeCut };
}

/**
 * Keeps only what decides the stored pixels of a PNG's, JPEG's or WebP's still image, and the ICC
 * profile if asked. Any other file, or one that cannot be parsed, comes back as the very same
 * array, metadata and all.
 */
export function stripMetadata(
  file: Uint8Array,
  { keepProfile }: { keepProfile: boolean },
): StrippedFile {
  try {
    const { bytes, orientation } = stripOrThrow(file, keepProfile);
    return { bytes, orientation };
  } catch {
    return { bytes: file as Uint8Array<ArrayBuffer>, orientation: 1 };
  }
}
