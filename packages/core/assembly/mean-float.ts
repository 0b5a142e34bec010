import { leftTexels, rightTexels, stepOf } from './mean';

function columnSum(at: usize, pitch: usize, volume: bool): v128 {
  const sum = f32x4.add(v128.load(at), v128.load(at + pitch));
  return volume
    ? f32x4.add(sum, f32x4.add(v128.load(at + 2 * pitch), v128.load(at + 3 * pitch)))
    : sum;
}

function floatRow(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  elements: i32,
  channels: i32,
): bool {
  const scale = f32x4.splat(volume ? 0.125 : 0.25);
  const step = stepOf(channels);
  let nonFinite = i32x4.splat(0);
  for (const end = out + elements * 4; out < end; out += step, rows += 2 * step) {
    const a = columnSum(rows, pitch, volume);
    const b = columnSum(rows + step, pitch, volume);
    const sum = f32x4.add(
      inline.always(leftTexels(a, b, channels)),
      inline.always(rightTexels(a, b, channels)),
    );
    nonFinite = v128.or(nonFinite, f32x4.sub(sum, sum));
    v128.store(out, f32x4.mul(sum, scale));
  }
  return !v128.any_true(nonFinite);
}

/**
 * The halves in the lanes' high bits, as floats 2^112 times smaller: no exponent needs adjusting.
 */
function shrunk(lanes: v128, signAndMagnitude: v128): v128 {
  return v128.and(i32x4.shr_s(lanes, 3), signAndMagnitude);
}

/** Loaded from memory, as in srgb-bytes.ts. */
const HALF_CONSTANTS = memory.data<u32>([0x8fffe000, 0x7fff7fff, 1, 0xfff, 1 << 13, 1 << 29]);

function halfRow(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  elements: i32,
  channels: i32,
  pairing: v128,
): bool {
  const scale = f32x4.splat(volume ? 0.125 : 0.25);
  const step = stepOf(channels);
  const mask = v128.load32_splat(HALF_CONSTANTS);
  const magnitude = v128.load32_splat(HALF_CONSTANTS, 4);
  const one = v128.load32_splat(HALF_CONSTANTS, 8);
  const belowHalfway = v128.load32_splat(HALF_CONSTANTS, 12);
  let largest = i32x4.splat(0);
  for (const end = out + elements * 2; out < end; out += step >> 1, rows += step) {
    let a = v128.swizzle(v128.load(rows), pairing);
    let b = v128.swizzle(v128.load(rows + pitch), pairing);
    largest = i16x8.max_s(largest, i16x8.max_s(v128.and(a, magnitude), v128.and(b, magnitude)));
    let left = f32x4.add(shrunk(i32x4.shl(a, 16), mask), shrunk(i32x4.shl(b, 16), mask));
    let right = f32x4.add(shrunk(a, mask), shrunk(b, mask));
    if (volume) {
      a = v128.swizzle(v128.load(rows + 2 * pitch), pairing);
      b = v128.swizzle(v128.load(rows + 3 * pitch), pairing);
      largest = i16x8.max_s(largest, i16x8.max_s(v128.and(a, magnitude), v128.and(b, magnitude)));
      left = f32x4.add(
        left,
        f32x4.add(shrunk(i32x4.shl(a, 16), mask), shrunk(i32x4.shl(b, 16), mask)),
      );
      right = f32x4.add(right, f32x4.add(shrunk(a, mask), shrunk(b, mask)));
    }
    const mean = f32x4.mul(f32x4.add(left, right), scale);
    const rounded = i32x4.add(i32x4.add(mean, belowHalfway), v128.and(i32x4.shr_u(mean, 13), one));
    // The low 15 bits of the magnitude under the sign, sign-extended so that narrowing keeps them.
    const halves = v128.or(
      i32x4.shr_u(i32x4.shl(rounded, 4), 17),
      i32x4.shl(i32x4.shr_s(mean, 31), 15),
    );
    v128.store64_lane(out, i16x8.narrow_i32x4_s(halves, halves), 0);
  }
  return !v128.any_true(i16x8.ge_s(largest, i16x8.splat(0x7c00)));
}

/**
 * The means of every other channel of two 2x2 blocks, `a` over `b` and `c` over `d`, as floats
 * whose bits from the 13th up are the halves. A dot product with `pick` both chooses and shifts.
 */
function plainHalfMeans(
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  pick: v128,
  quarter: v128,
  one: v128,
  belowHalfway: v128,
): v128 {
  const first = f32x4.add(i32x4.dot_i16x8_s(a, pick), i32x4.dot_i16x8_s(b, pick));
  const second = f32x4.add(i32x4.dot_i16x8_s(c, pick), i32x4.dot_i16x8_s(d, pick));
  const sum = f32x4.add(
    inline.always(leftTexels(first, second, 2)),
    inline.always(rightTexels(first, second, 2)),
  );
  const mean = f32x4.mul(sum, quarter);
  return i32x4.add(i32x4.add(mean, belowHalfway), v128.and(i32x4.shr_u(mean, 13), one));
}

/** Eight at a time. It gives up on a row with a value that is negative or not finite. */
function plainHalfRow(rows: usize, pitch: usize, out: usize, elements: i32): bool {
  const quarter = f32x4.splat(0.25);
  const one = v128.load32_splat(HALF_CONSTANTS, 8);
  const belowHalfway = v128.load32_splat(HALF_CONSTANTS, 12);
  const evens = v128.load32_splat(HALF_CONSTANTS, 16);
  const odds = v128.load32_splat(HALF_CONSTANTS, 20);
  let largest = i32x4.splat(0);
  for (const end = out + elements * 2; out < end; out += 16, rows += 32) {
    const a = v128.load(rows);
    const b = v128.load(rows + pitch);
    const c = v128.load(rows, 16);
    const d = v128.load(rows + pitch, 16);
    largest = i16x8.max_u(largest, i16x8.max_u(i16x8.max_u(a, b), i16x8.max_u(c, d)));
    const low = inline.always(plainHalfMeans(a, b, c, d, evens, quarter, one, belowHalfway));
    const high = inline.always(plainHalfMeans(a, b, c, d, odds, quarter, one, belowHalfway));
    v128.store(
      out,
      v128.shuffle<i16>(i32x4.shr_u(low, 13), i32x4.shl(high, 3), 0, 9, 2, 11, 4, 13, 6, 15),
    );
  }
  return !v128.any_true(i16x8.ge_u(largest, i16x8.splat(0x7c00)));
}

export function meanOfFloats(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  elements: i32,
  channels: i32,
  pairing: usize,
  elementBytes: i32,
): bool {
  if (elementBytes === 4 && !volume && channels === 4)
    return inline.always(floatRow(rows, pitch, false, out, elements, 4));
  const isPlainRgba = elementBytes === 2 && !volume && channels === 4;
  if (isPlainRgba && load<i16>(rows) >= 0 && plainHalfRow(rows, pitch, out, elements)) return true;
  return elementBytes === 2
    ? halfRow(rows, pitch, volume, out, elements, channels, v128.load(pairing))
    : floatRow(rows, pitch, volume, out, elements, channels);
}
