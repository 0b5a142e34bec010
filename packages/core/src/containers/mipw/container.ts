// A .mipw file: "MIPW", the record's length as a little-endian uint32, the record as JSON, the
// stored levels, smallest first, and last the source image if there is one.

import { type ByteSource, joinChunks } from '../../byte-source.js';
import type { ChainInfo } from '../../chain.js';
import {
  damaged,
  type Header,
  inHeader,
  LONGEST_HEADER,
  placeLevels,
  type StoredSource,
} from '../header.js';
import {
  checkInfo,
  checksumSeed,
  type FileRecord,
  lowestVersionFor,
  parseRecord,
  writeRecord,
} from '../record.js';
import { checkStoredSource } from './stored-source.js';
import { splitPlanes } from './webp-level.js';

const MAGIC = 'MIPW';
const VERSIONS = [1, 2, 3];
const FIXED_BYTES = 8;

export interface MipwContents {
  /** How the levels are stored. Default: `webp`. */
  coding?: 'webp' | 'zstd';
  source?: StoredSource;
}

/** The lowest version that holds a file. Its readers must know every stored option's value. */
function lowestVersion(parts: Uint8Array[], source?: StoredSource): number {
  const { coverage, alpha } = source?.options ?? {};
  if (coverage === 'adaptive' || alpha === 'premultiplied-srgb') return 3;
  return source || parts.some((level) => splitPlanes(level).length > 1) ? 2 : 1;
}

/** `parts` are the source image, if there is one, and then the stored levels, largest first. */
export function writeMipw(
  info: ChainInfo,
  parts: Uint8Array[],
  { coding = 'webp', source }: MipwContents = {},
): Uint8Array {
  const version = Math.max(lowestVersionFor(info), lowestVersion(parts, source));
  const encoder = new TextEncoder();
  const fields = { ...info, coding, source };
  const lengths = parts.map((part) => part.length);
  const record = encoder.encode(writeRecord(version, fields, parts, { lengths }));
  const fixed = new Uint8Array(FIXED_BYTES);
  fixed.set(encoder.encode(MAGIC));
  new DataView(fixed.buffer).setUint32(4, record.length, true);
  return joinChunks([fixed, record, ...[...parts].reverse()]);
}

function headerOf(record: FileRecord, headerLength: number): Header {
  const { version, lengths = [], checksums } = record;
  const { coding, source: claimed } = version > 1 ? record : { coding: 'webp', source: undefined };
  const info = checkInfo(record);
  const isSound =
    (coding === 'zstd' || (coding === 'webp' && info.type === 'unsigned_byte')) &&
    info.depth === 1 &&
    !info.layout &&
    checksums.length === lengths.length;
  if (!isSound) throw damaged('its header contradicts itself');

  let end = lengths.reduce((sum, bytes) => sum + bytes, headerLength);
  const parts = lengths.map((length, i) => {
    end -= length;
    return { offset: end, length, checksum: checksums[i] };
  });
  const source = claimed === undefined ? undefined : checkStoredSource(claimed, info, parts.length);
  const fields = { ...info, coding, source: claimed };
  return {
    info,
    seed: checksumSeed(version, fields),
    coding,
    normal: record.normal === true,
    source,
    levels: placeLevels(info, parts, headerLength, source?.builds),
  };
}

export async function readMipwHeader(source: ByteSource): Promise<Header> {
  const fixed = joinChunks(await source.take(FIXED_BYTES));
  const length = new DataView(fixed.buffer, fixed.byteOffset).getUint32(4, true);
  if (length > LONGEST_HEADER) throw damaged('its header has an impossible length');
  const json = joinChunks(await source.take(length));
  return inHeader(() => headerOf(parseRecord(json, VERSIONS), source.position));
}
