// The global data of an ETC1S file: five counts, a description of each level's slices, and then the
// codebook that all levels share (KTX 2.0, "BasisLZ Global Data").
import { adler32 } from '../adler32.js';
import { damaged, type StoredLevel } from '../header.js';
import { AT } from './offsets.js';

const COUNTS_BYTES = 20;
const IMAGE_BYTES = 20;
/** Where the counts hold the lengths of the endpoints, selectors, tables and extended data. */
const PART_LENGTHS_AT = [4, 8, 12, 16];

function viewOf({ buffer, byteOffset, byteLength }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** Where a file's global data starts and ends. This needs only the fixed part of the header. */
export function globalDataRange(file: Uint8Array): [start: number, end: number] {
  const field = (at: number) => Number(viewOf(file).getBigUint64(AT.globalDataRange + at, true));
  return [field(0), field(0) + field(8)];
}

function globalDataOf(file: Uint8Array): Uint8Array {
  return file.subarray(...globalDataRange(file));
}

export function codebookChecksumOf(file: Uint8Array, seed: number): number {
  return adler32(globalDataOf(file), seed);
}

/** Throws unless the global data is as long as its parts, and each slice lies in its level. */
export function checkCodebook(header: Uint8Array, levels: StoredLevel[], hasAlpha: boolean): void {
  const data = viewOf(globalDataOf(header));
  const word = (at: number) => data.getUint32(at, true);
  const [{ depth }] = levels;
  const partsStart = COUNTS_BYTES + levels.length * depth * IMAGE_BYTES;
  const isWhole =
    data.byteLength > partsStart &&
    data.byteLength === PART_LENGTHS_AT.reduce((sum, at) => sum + word(at), partsStart);
  if (!isWhole) throw damaged('its codebook has impossible lengths');

  for (let image = 0; image < levels.length * depth; image++) {
    const level = Math.floor(image / depth);
    const at = COUNTS_BYTES + image * IMAGE_BYTES;
    const holds = (slice: number) =>
      word(slice + 4) > 0 && word(slice) + word(slice + 4) <= levels[level].length;
    const isAlphaRight = hasAlpha ? holds(at + 12) : word(at + 16) === 0;
    if (!holds(at + 4) || !isAlphaRight) throw damaged(`level ${level} does not hold its slices`);
  }
}

/** Takes the first `count` images out of the global data, in place. Nothing after it moves. */
export function dropImageDescriptions(file: Uint8Array, count: number): void {
  const data = globalDataOf(file);
  const dropped = count * IMAGE_BYTES;
  data.copyWithin(COUNTS_BYTES, COUNTS_BYTES + dropped);
  viewOf(file).setBigUint64(AT.globalDataRange + 8, BigInt(data.length - dropped), true);
}
