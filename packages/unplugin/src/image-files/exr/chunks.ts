import { bytesAt } from '../decoded.js';
import type { Box, Part } from './header.js';

/** Its place is relative to the data window. */
export interface Chunk extends Box {
  /** From after its coordinates to the end of the file. */
  body: Buffer;
}

/** The chunks of a part's largest level, which come first in its table. */
export function chunksOf(file: Buffer, part: Part, rowsPerChunk: number): Chunk[] {
  const { dataWindow, tile, number } = part;
  const { width, height } = tile ?? { width: dataWindow.width, height: rowsPerChunk };
  const across = Math.ceil(dataWindow.width / width);
  const count = across * Math.ceil(dataWindow.height / height);
  const table = bytesAt(file, part.tableAt, 8 * count);
  return Array.from({ length: count }, (_, i) => {
    const [column, row] = [i % across, Math.floor(i / across)];
    const [x, y] = [column * width, row * height];
    const expected = tile ? [column, row, 0, 0] : [dataWindow.y + y];
    if (number !== undefined) expected.unshift(number);
    const at = Number(table.readBigUInt64LE(8 * i));
    const stored = bytesAt(file, at, 4 * expected.length);
    if (expected.some((value, k) => stored.readInt32LE(4 * k) !== value))
      throw new Error('a block is missing');
    return {
      x,
      y,
      width: Math.min(width, dataWindow.width - x),
      height: Math.min(height, dataWindow.height - y),
      body: file.subarray(at + stored.length),
    };
  });
}
