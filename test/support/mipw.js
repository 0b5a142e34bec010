// Takes a .mipw file apart and puts it together again, as docs/file-formats.md describes it.
import { deflateSync } from 'node:zlib';
import { uint32 } from './metadata.js';

const CHECKSUMMED =
  'width height depth format type colorSpace premultiplied flipY wrap sourceWidth sourceHeight coding source';

/** `parts` are in the record's order: largest first. */
export function readMipw(bytes) {
  const file = Buffer.from(bytes);
  const record = JSON.parse(file.toString('utf8', 8, 8 + file.readUInt32LE(4)));
  let end = file.length;
  const parts = record.lengths.map((length) => {
    end -= length;
    return file.subarray(end, end + length);
  });
  return { record, parts };
}

/** A zlib stream ends in the Adler-32 of its contents. */
function adler32(bytes) {
  const stream = deflateSync(bytes);
  return stream.readUInt32BE(stream.length - 4);
}

/** A file with sound lengths and checksums, whatever its record says. */
export function writeMipw({ record, parts }) {
  const fields = Object.fromEntries(CHECKSUMMED.split(' ').map((name) => [name, record[name]]));
  const described = Buffer.from(JSON.stringify(fields));
  const lengths = parts.map((part) => part.length);
  const checksums = parts.map((part) => adler32(Buffer.concat([described, part])));
  const json = Buffer.from(JSON.stringify({ ...record, lengths, checksums }));
  return Buffer.concat([
    Buffer.from('MIPW'),
    uint32(json.length, 'LE'),
    json,
    ...parts.toReversed(),
  ]);
}
