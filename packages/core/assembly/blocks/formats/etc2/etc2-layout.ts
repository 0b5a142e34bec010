// Where ETC2's fields lie in its 64 bits, before they are put in big-endian order.

export const FIRST_TABLE_AT = 37;
export const SECOND_TABLE_AT = 34;
export const IS_DIFFERENTIAL_AT = 33;
export const IS_FLIPPED_AT = 32;
/** A bit for each texel: the sign and the size of its offset. */
export const IS_NEGATIVE_AT = 16;
export const IS_LARGE_AT = 0;

/** A channel's byte holds the colours of both halves. */
export function colorAt(channel: i32): i32 {
  return 56 - 8 * channel;
}

const OFFSETS = memory.data<u8>([2, 8, 5, 17, 9, 29, 13, 42, 18, 60, 24, 80, 33, 106, 47, 183]);

export function offsetOf(table: i32, isLarge: i32): i32 {
  return load<u8>(OFFSETS + 2 * table + isLarge);
}

/**
 * The other modes are marked by a channel whose 5 bits and signed difference of 3 add up to less
 * than 0 or more than 31. This gives such a byte, with four bits of data in bits 4, 3, 1 and 0.
 */
export function overflowingByte(data: i32): i32 {
  const high = data >> 2;
  const low = data & 3;
  return (high << 3) | low | (high + low < 4 ? 0b00000100 : 0b11100000);
}

/** A byte whose sum stays within 0 to 31, with seven bits of data. */
export function steadyByte(data: i32): i32 {
  return data | (data & 0x40 ? 0 : 0x80);
}

export function planarBitsOf(channel: i32): i32 {
  return channel === 1 ? 7 : 6;
}

/**
 * Each colour has red in its top 6 bits of 19, then 7 of green and 6 of blue. The mode is marked by
 * a blue byte that overflows, after a red and a green one that do not.
 */
export function planarBlock(origin: i32, right: i32, below: i32): u64 {
  const red = steadyByte(origin >> 12);
  const green = steadyByte((origin >> 5) & 0x7f);
  const blue = overflowingByte((origin >> 1) & 0xf);
  const aroundMark = ((origin & 1) << 7) | ((right >> 14) << 2) | ((right >> 13) & 1);
  const high = (red << 24) | (green << 16) | (blue << 8) | aroundMark;
  const low: u32 = (right << 19) | below;
  return ((<u64>high) << 32) | ((<u64>1) << IS_DIFFERENTIAL_AT) | low;
}
