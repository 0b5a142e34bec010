// A .mipw file: "MIPW", the record's length as a little-endian uint32, the record as JSON, then
// one WebP image for each level, smallest first.

import type { ChainInfo } from '../chain.js';
import { type ByteSource, joinChunks } from './byte-source.js';
import { damaged, type Header, inHeader, LONGEST_HEADER, placeLevels } from './header.js';
import { checkInfo, checksumSeed, parseRecord, writeRecord } from './record.js';

const MAGIC = 'MIPW';
const NEWEST_VERSION = 1;
const FIXED_BYTES = 8;

/** `images` holds each level as WebP, level 0 first. */
export function writeMipw(info: ChainInfo, images: Uint8Array[]): Uint8Array {
  const encoder = new TextEncoder();
  const lengths = images.map((image) => image.length);
  const record = encoder.encode(writeRecord(NEWEST_VERSION, info, images, { lengths }));
  const fixed = new Uint8Array(FIXED_BYTES);
  fixed.set(encoder.encode(MAGIC));
  new DataView(fixed.buffer).setUint32(4, record.length, true);
  return joinChunks([fixed, record, ...[...images].reverse()]);
}

export async function readMipwHeader(source: ByteSource): Promise<Header> {
  const fixed = joinChunks(await source.take(FIXED_BYTES));
  const length = new DataView(fixed.buffer, fixed.byteOffset).getUint32(4, true);
  if (length > LONGEST_HEADER) throw damaged('its header has an impossible length');
  const json = joinChunks(await source.take(length));
  return inHeader(() => {
    const { version, lengths = [], checksums, ...record } = parseRecord(json, NEWEST_VERSION);
    const info = checkInfo(record);
    if (info.type !== 'unsigned_byte' || info.depth !== 1 || checksums.length !== lengths.length) {
      throw damaged('its header contradicts itself');
    }
    let end = lengths.reduce((sum, bytes) => sum + bytes, source.position);
    const stored = lengths.map((bytes, i) => {
      end -= bytes;
      return { offset: end, length: bytes, checksum: checksums[i] };
    });
    return {
      info,
      seed: checksumSeed(version, info),
      coding: 'webp',
      levels: placeLevels(info, stored, source.position),
    };
  });
}
