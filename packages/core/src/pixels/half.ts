const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

export function floatBits(value: number): number {
  float[0] = value;
  return bits[0];
}

export function floatOfBits(word: number): number {
  bits[0] = word;
  return float[0];
}

export function fromHalf(half: number): number {
  const magnitude = half & 0x7fff;
  let value = floatOfBits(magnitude << 13) * floatOfBits(0x77800000); // 2^112
  if (magnitude >= 0x7c00) value = magnitude === 0x7c00 ? Number.POSITIVE_INFINITY : Number.NaN;
  return half & 0x8000 ? -value : value;
}

/** Rounds to nearest, ties to even. A finite value that is too large becomes the largest half. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = (floatBits(value) >>> 16) & 0x8000;
  if (!Number.isFinite(value)) return sign | 0x7c00;
  const held = Math.fround(Math.min(Math.abs(value), 65504));
  // Adding 0.5 rounds to the spacing of subnormal halves.
  if (held < 1 / 16384) return sign | (floatBits(held + 0.5) - floatBits(0.5));
  const word = floatBits(held);
  return sign | ((word + 0xfff - 0x38000000 + ((word >> 13) & 1)) >> 13);
}
