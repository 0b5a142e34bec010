import { endianness } from 'node:os';
import { TAGS } from './tags.js';

const [LONG, BYTES] = [4, 7];
const HEADER_BYTES = 8;

/** In this machine's byte order, which is that of its typed arrays. */
const shorts = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer);
const longs = (values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

/** A TIFF to hand to sharp. `tags` has all but the strips' offsets and lengths. */
export function writeTiff(tags: Record<number, number | Buffer>, strips: Buffer[]): Buffer {
  const parts: Buffer[] = [];
  let end = HEADER_BYTES;
  function append(part: Buffer): number {
    parts.push(part);
    end += part.length;
    return end - part.length;
  }

  const all = {
    ...tags,
    [TAGS.stripOffsets]: strips.map(append),
    [TAGS.stripLengths]: strips.map(({ length }) => length),
  };
  // Numeric keys come in ascending order, as TIFF requires.
  const entries = Object.entries<number | number[] | Buffer>(all).flatMap(([tag, value]) => {
    const isBytes = Buffer.isBuffer(value);
    const bytes = isBytes ? value : longs([value].flat());
    return [
      shorts(Number(tag), isBytes ? BYTES : LONG),
      longs([isBytes ? bytes.length : bytes.length / 4]),
      bytes.length === 4 ? bytes : longs([append(bytes)]),
    ];
  });
  const header = [Buffer.from(endianness() === 'LE' ? 'II' : 'MM'), shorts(42), longs([end])];
  return Buffer.concat([...header, ...parts, shorts(entries.length / 3), ...entries, longs([0])]);
}
