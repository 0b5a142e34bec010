// The libraries' PIZ takes all channels to be of one type, so only its Huffman stage is theirs.
import { hufUncompress } from '../../generated/exr-codecs.js';
import { bytesAt } from '../decoded.js';
import type { Channel } from './header.js';

/** The words that occur, in order. PIZ stores each word's place in this list. */
function readAlphabet(bitmap: Buffer, firstByte: number): number[] {
  const alphabet = [0];
  for (let bit = firstByte === 0 ? 1 : 0; bit < 8 * bitmap.length; bit++)
    if (bitmap[bit >> 3] & (1 << (bit & 7))) alphabet.push(8 * firstByte + bit);
  return alphabet;
}

function decodeHuffman(coded: Buffer, count: number): Uint16Array {
  const words = new Uint16Array(count);
  const view = new DataView(coded.buffer, coded.byteOffset, coded.length);
  // The decoder stops early without a word, which shows as a last word that it never writes.
  for (const unwritten of [0xffff, 0xfffe]) {
    words[count - 1] = unwritten;
    hufUncompress(coded, view, { value: 0 }, coded.length, words, count);
    if (words[count - 1] !== unwritten) return words;
  }
  throw new Error('a block ends early');
}

/** Turns the mean at `low` and the difference at `high` back into two values. */
type Unpair = (words: Uint16Array, low: number, high: number) => void;

const unpairSigned: Unpair = (words, low, high) => {
  const difference = (words[high] << 16) >> 16;
  words[low] += (difference + 1) >> 1;
  words[high] = words[low] - difference;
};

const unpairModular: Unpair = (words, low, high) => {
  const difference = words[high];
  words[high] = words[low] - (difference >> 1);
  words[low] = words[high] + difference - 0x8000;
};

/** The inverse Haar transform of a plane whose words are `stride` apart. */
function undoWavelet(
  words: Uint16Array,
  width: number,
  height: number,
  stride: number,
  unpair: Unpair,
): void {
  const coarsest = 1 << (31 - Math.clz32(Math.min(width, height)));
  for (let half = coarsest >> 1; half >= 1; half >>= 1) {
    const right = half * stride;
    const below = right * width;
    for (let y = 0; y + half <= height; y += 2 * half) {
      const hasBelow = y + 2 * half <= height;
      for (let x = 0; x + half <= width; x += 2 * half) {
        const hasRight = x + 2 * half <= width;
        const at = (y * width + x) * stride;
        if (hasBelow) unpair(words, at, at + below);
        if (hasBelow && hasRight) {
          unpair(words, at + right, at + right + below);
          unpair(words, at + below, at + below + right);
        }
        if (hasRight) unpair(words, at, at + right);
      }
    }
  }
}

export function decompressPiz(packed: Buffer, width: number, height: number, channels: Channel[]) {
  const firstByte = packed.readUInt16LE(0);
  const bitmap = bytesAt(packed, 4, Math.max(0, packed.readUInt16LE(2) - firstByte + 1));
  const alphabet = readAlphabet(bitmap, firstByte);
  const coded = bytesAt(packed, 8 + bitmap.length, packed.readUInt32LE(4 + bitmap.length));
  const rowWords = channels.reduce((sum, { bytes }) => sum + (width * bytes) / 2, 0);
  const planes = decodeHuffman(coded, rowWords * height);
  const unpair = alphabet.length <= 1 << 14 ? unpairSigned : unpairModular;

  const rows = new Uint16Array(planes.length);
  let start = 0;
  for (const { bytes } of channels) {
    const stride = bytes / 2;
    const length = width * stride;
    const plane = planes.subarray(start * height, (start + length) * height);
    for (let word = 0; word < stride; word++)
      undoWavelet(plane.subarray(word), width, height, stride, unpair);
    for (let y = 0; y < height; y++) {
      for (let i = 0; i < length; i++)
        rows[y * rowWords + start + i] = alphabet[plane[y * length + i]];
    }
    start += length;
  }
  return new Uint8Array(rows.buffer);
}
