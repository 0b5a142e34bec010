// What both containers record about a chain, and the checks on it.
import { MipmapError, messageOf } from '../errors.js';
import { readValue } from '../options/parse.js';
import { SHARED_OPTIONS } from '../options/schema.js';
import { checkTexelFormat } from '../pixels/formats.js';
import { chainSizes, checkSize, showSize } from '../plan.js';
import type { MipChain, Size } from '../types.js';

export type ChainInfo = Omit<MipChain, 'levels'>;

export interface StoredLevel extends Size {
  offset: number;
  length: number;
  checksum: number | undefined;
}

/** A baked file's header, as plain data. */
export interface Header {
  info: ChainInfo;
  coding: 'raw' | 'zstd' | 'webp' | 'uastc';
  /** Level 0 first; in the file they lie in the reverse order. */
  levels: StoredLevel[];
}

/**
 * Of the record that our files carry: the `mipwright` key of a KTX2 file, the header of a .mipw
 * file.
 */
export const RECORD_VERSION = 1;
export const LONGEST_HEADER = 1 << 20;

export function damaged(what: string, cause?: unknown): MipmapError {
  return new MipmapError(
    'invalid-file',
    `The file is damaged: ${what}. Download or bake it again.`,
    { cause },
  );
}

/** The chain's description alone, its keys in a fixed order. */
export function infoOf(chain: ChainInfo): ChainInfo {
  const {
    width,
    height,
    depth,
    format,
    type,
    colorSpace,
    premultiplied,
    flipY,
    wrap,
    sourceWidth,
    sourceHeight,
  } = chain;
  return {
    width,
    height,
    depth,
    format,
    type,
    colorSpace,
    premultiplied,
    flipY,
    wrap,
    sourceWidth,
    sourceHeight,
  };
}

export function checkInfo(given: ChainInfo): ChainInfo {
  const source = checkSize({ width: given.sourceWidth, height: given.sourceHeight });
  const info = {
    ...checkSize(given),
    format: readValue('format', SHARED_OPTIONS.format, given.format),
    type: readValue('type', SHARED_OPTIONS.type, given.type),
    colorSpace: readValue('colorSpace', SHARED_OPTIONS.colorSpace, given.colorSpace),
    premultiplied: readValue('premultiplied', SHARED_OPTIONS.premultiply, given.premultiplied),
    flipY: readValue('flipY', SHARED_OPTIONS.flipY, given.flipY),
    wrap: readValue('wrap', SHARED_OPTIONS.wrap, given.wrap),
    sourceWidth: source.width,
    sourceHeight: source.height,
  };
  checkTexelFormat(info, 'invalid-image');
  return info;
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

export function parseRecord(
  json: Uint8Array,
): ChainInfo & { version: number; checksums: number[]; lengths: number[] } {
  const record = JSON.parse(new TextDecoder().decode(json).replace(/\0$/, ''));
  if (record.version > RECORD_VERSION) {
    throw new MipmapError(
      'unsupported',
      `The file has format version ${record.version}, from a newer mipwright. Update mipwright to read it.`,
    );
  }
  if (record.version !== RECORD_VERSION) throw damaged('it has no format version');
  return record;
}

/**
 * Gives each stored level its size, and checks that they follow the header in order, smallest
 * first.
 */
export function placeLevels(
  base: Size,
  stored: Omit<StoredLevel, keyof Size>[],
  headerLength: number,
): StoredLevel[] {
  const sizes = chainSizes({ width: base.width, height: base.height, depth: base.depth });
  if (stored.length < 1 || stored.length > sizes.length)
    throw damaged(`${showSize(base)} cannot have ${stored.length} levels`);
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
  return stored.map((level, i) => ({ ...sizes[i], ...level }));
}

function adler32(bytes: Uint8Array, seed: number): number {
  let low = seed & 0xffff;
  let high = seed >>> 16;
  for (let i = 0; i < bytes.length; ) {
    // The sums stay below 2^31 for this many bytes.
    for (const end = Math.min(i + 3800, bytes.length); i < end; i++) {
      low = (low + bytes[i]) | 0;
      high = (high + low) | 0;
    }
    low %= 65521;
    high %= 65521;
  }
  return high * 65536 + low;
}

/**
 * Neither zstd nor WebP notices every flipped bit. This covers the description and one stored
 * level.
 */
export function checksumOf(info: ChainInfo, stored: Uint8Array): number {
  return adler32(stored, adler32(new TextEncoder().encode(JSON.stringify(infoOf(info))), 1));
}
