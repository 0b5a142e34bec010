// The bits of the four blocks being written.
import { ints, Vectors } from './lanes';

/** Bits 0 to 31 of each block, then bits 32 to 63, and so on. */
export const words = Vectors.create(4);

export function clearFields(): void {
  words[0] = words[1] = words[2] = words[3] = ints(0);
}

/** Writes an empty field from bit `at` upwards, and returns where the next one starts. */
export function setField(at: i32, bits: i32, value: v128): i32 {
  const word = words.from(at >> 5);
  const shift = at & 31;
  word[0] = v128.or(word[0], i32x4.shl(value, shift));
  if (shift + bits > 32) word[1] = v128.or(word[1], i32x4.shr_u(value, 32 - shift));
  return at + bits;
}

function reverseBytes(word: v128): v128 {
  return i8x16.shuffle(word, word, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

/** Puts the 64 bits from `firstWord` on in the byte order of ETC2 and EAC. */
export function makeBigEndian(firstWord: i32): void {
  const low = words[firstWord];
  words[firstWord] = reverseBytes(words[firstWord + 1]);
  words[firstWord + 1] = reverseBytes(low);
}

function reverseBits(word: v128): v128 {
  const reversedNibbles = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
  const nibble = i8x16.splat(15);
  const low = i8x16.swizzle(reversedNibbles, v128.and(word, nibble));
  const high = i8x16.swizzle(reversedNibbles, v128.and(i16x8.shr_u(word, 4), nibble));
  return reverseBytes(v128.or(i16x8.shl(low, 4), high));
}

/** Moves bit 0 to bit 127, bit 1 to bit 126, and so on up to bit 95. */
export function mirrorFields(): void {
  const third = words[2];
  words[3] = reverseBits(words[0]);
  words[2] = reverseBits(words[1]);
  words[1] = reverseBits(third);
  words[0] = ints(0);
}
