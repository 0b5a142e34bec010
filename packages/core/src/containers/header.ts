// What a baked file says of itself before its levels, in either container.

import type { ChainInfo } from '../chain.js';
import { MipmapError, messageOf } from '../errors.js';
import type { MipmapOptions } from '../options/schema.js';
import { levelSizes, showSize } from '../sizes/plan.js';
import type { Size } from '../types.js';
import { adler32 } from './adler32.js';

/** How a level's bytes are stored. `gpu` is any GPU format that only other tools write, as BC7. */
export type Coding = 'raw' | 'zstd' | 'webp' | 'uastc' | 'etc1s' | 'gpu';

export interface StoredLevel extends Size {
  offset: number;
  length: number;
  checksum: number | undefined;
}

export interface StoredSource {
  /** How many levels, from level 0 on, are not stored. */
  builds: number;
  /** As in EXIF. The stored file no longer says it. */
  orientation: number;
  options: MipmapOptions;
}

/** A baked file's header, as plain data. */
export interface Header {
  info: ChainInfo;
  coding: Coding;
  /** What messages call the texels of another tool's file, in place of `coding`. */
  formatName?: string;
  /** The file holds level 0 alone, and asks its reader to build the rest. */
  wantsMipmaps?: boolean;
  /** The file says that its two channels are the X and Y of normals. */
  normal?: boolean;
  /** The image file that the largest levels are built from. Each of them points at its bytes. */
  source?: StoredSource;
  /** Where the levels' checksums start from. */
  seed: number;
  /** Level 0 first; in the file they lie in the reverse order. */
  levels: StoredLevel[];
}

export const LONGEST_HEADER = 1 << 20;

export function isBuiltFromSource({ source }: Header, index: number): boolean {
  return index < (source?.builds ?? 0);
}

/** Only our files have checksums. */
export function isOurs({ levels }: Header): boolean {
  return levels[0].checksum !== undefined;
}

export function damaged(what: string, cause?: unknown): MipmapError {
  return new MipmapError(
    'invalid-file',
    `The file is damaged: ${what}. Download or bake it again.`,
    { cause },
  );
}

/** Runs a step of header parsing, and reports any failure of it as damage. */
export function inHeader<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (
      error instanceof MipmapError &&
      ['invalid-file', 'unsupported', 'too-large'].includes(error.code)
    )
      throw error;
    throw damaged(`its header cannot be read (${messageOf(error)})`, error);
  }
}

/**
 * Gives each stored level its size, and checks that they follow the header in order, smallest
 * first. The first of `stored` stands for `builds` levels.
 */
export function placeLevels(
  base: ChainInfo,
  stored: Omit<StoredLevel, keyof Size>[],
  headerLength: number,
  builds = 1,
): StoredLevel[] {
  const count = stored.length + builds - 1;
  const sizes = levelSizes(base, count);
  if (stored.length < 1 || count > sizes.length)
    throw damaged(`${showSize(base)} cannot have ${count} levels`);
  stored.reduceRight((end, { offset, length }, level) => {
    if (
      !Number.isSafeInteger(length) ||
      length < 1 ||
      !(offset >= end && offset < end + LONGEST_HEADER)
    ) {
      throw damaged(`the offset or length of level ${level} is impossible`);
    }
    return offset + length;
  }, headerLength);
  return sizes.map((size, i) => ({ ...size, ...stored[Math.max(0, i - builds + 1)] }));
}

/** Throws unless a stored level is as it was written. */
export function checkStoredLevel(header: Header, index: number, stored: Uint8Array): void {
  const { seed, levels } = header;
  const { checksum } = levels[index];
  if (checksum !== undefined && checksum !== adler32(stored, seed)) {
    const part = isBuiltFromSource(header, index) ? 'its source image' : `level ${index}`;
    throw damaged(`${part} fails its checksum`);
  }
}
