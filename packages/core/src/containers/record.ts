// The JSON record that our files carry: the `mipwright` key of a KTX2 file, the head of a .mipw
// file.

import type { ChainInfo } from '../chain.js';
import { MipmapError } from '../errors.js';
import { parseOptions, readValue } from '../options/parse.js';
import { SHARED_OPTIONS } from '../options/schema.js';
import { sizeSettings } from '../options/settings.js';
import { checkTexelFormat } from '../pixels/formats.js';
import { cellsOf } from '../sizes/cells.js';
import { checkSize } from '../sizes/plan.js';
import { adler32 } from './adler32.js';
import { damaged } from './header.js';

const CHAIN_FIELDS = [
  'width',
  'height',
  'depth',
  'format',
  'type',
  'colorSpace',
  'premultiplied',
  'flipY',
  'wrap',
  'sourceWidth',
  'sourceHeight',
];

/** By version, the fields that the checksums cover, in order. A released list never changes. */
const CHECKSUMMED_FIELDS: Record<number, readonly string[] | undefined> = {
  1: CHAIN_FIELDS,
  2: [...CHAIN_FIELDS, 'coding', 'source'],
  3: [...CHAIN_FIELDS, 'coding', 'source', 'alpha'],
};

export interface RecordedInfo extends ChainInfo {
  /** Two channels are the X and Y of normals. A bake says so; a chain of the public type cannot. */
  normal?: true;
}

export interface FileRecord extends RecordedInfo {
  version: number;
  /** One for each stored level, level 0 first. */
  checksums: number[];
  /** In a .mipw file: the bytes of each stored level. */
  lengths?: number[];
  /** In an `etc1s` file: of the global data, which all levels share. */
  codebookChecksum?: number;
  /** From version 2 on. */
  coding?: unknown;
  source?: unknown;
}

function checksummedPart(version: number, fields: object): object {
  const names = CHECKSUMMED_FIELDS[version] ?? [];
  return Object.fromEntries(names.map((name) => [name, fields[name as keyof object]]));
}

/**
 * Neither zstd nor WebP notices every flipped bit. Each level's checksum runs on from this one of
 * the description, so that it covers both.
 */
export function checksumSeed(version: number, fields: ChainInfo): number {
  return adler32(new TextEncoder().encode(JSON.stringify(checksummedPart(version, fields))), 1);
}

/** Readers before version 3 would take `alpha`'s product for one in linear light. */
export function lowestVersionFor({ alpha }: ChainInfo): number {
  return alpha ? 3 : 1;
}

/** The record's text. `more` holds the container's own fields. */
export function writeRecord(
  version: number,
  fields: RecordedInfo,
  stored: Uint8Array[],
  more?: object,
): string {
  const seed = checksumSeed(version, fields);
  const checksums = stored.map((bytes) => adler32(bytes, seed));
  // A reader that does not know these can still open the file.
  const { layout, tiles, normal } = fields;
  const described = { ...checksummedPart(version, fields), layout, tiles, normal };
  return JSON.stringify({ version, ...described, ...more, checksums });
}

/** `versions` are those that the container has. */
export function parseRecord(json: Uint8Array, versions: readonly number[]): FileRecord {
  const record = JSON.parse(new TextDecoder().decode(json).replace(/\0$/, ''));
  if (record.version > 1 && !versions.includes(record.version)) {
    throw new MipmapError(
      'unsupported',
      `The file has format version ${record.version}, from a newer mipwright. ` +
        'Update mipwright to read it.',
    );
  }
  if (!Number.isInteger(record.version) || record.version < 1)
    throw damaged('it has no format version');
  return record;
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
  const { layout, tiles } = sizeSettings(
    parseOptions(SHARED_OPTIONS, { layout: given.layout, tiles: given.tiles }),
  );
  cellsOf(info, { layout, tiles });
  const { alpha } = given;
  const holdsStoredProduct = info.premultiplied && info.colorSpace !== 'linear';
  if (alpha !== undefined && !(alpha === 'premultiplied-srgb' && holdsStoredProduct)) {
    throw new MipmapError(
      'invalid-image',
      "A chain's alpha can only be premultiplied-srgb, on premultiplied colour that is not linear.",
    );
  }
  return { ...info, ...(alpha && { alpha }), ...(layout && { layout }), ...(tiles && { tiles }) };
}
