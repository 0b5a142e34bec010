// These work four ranges at a time, so they may touch three past `count`.

function byteAt(words: v128, shift: i32): v128 {
  return i32x4.shr_u(i32x4.shl(words, 24 - shift), 24);
}

function evens(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 0, 2, 4, 6);
}

function odds(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 1, 3, 5, 7);
}

export function quarterRanges(
  top: usize,
  bottom: usize,
  lowShift: i32,
  highShift: i32,
  out: usize,
  count: i32,
): void {
  for (const end = out + 4 * count; out < end; out += 16, top += 32, bottom += 32) {
    const a = v128.load(top);
    const b = v128.load(top, 16);
    const c = v128.load(bottom);
    const d = v128.load(bottom, 16);
    let left = i8x16.min_u(a, c);
    let right = i8x16.min_u(b, d);
    const low = byteAt(i8x16.min_u(evens(left, right), odds(left, right)), lowShift);
    left = i8x16.max_u(a, c);
    right = i8x16.max_u(b, d);
    const high = byteAt(i8x16.max_u(evens(left, right), odds(left, right)), highShift);
    v128.store(out, v128.or(low, i32x4.shl(high, 8)));
  }
}

export function settleRanges(
  texels: usize,
  ranges: usize,
  count: i32,
  least: i32,
  narrowest: i32,
  lowestPass: i32,
  highestFail: i32,
): void {
  const cutoff = i32x4.splat(least);
  const narrow = i32x4.splat(narrowest);
  const pass = i32x4.splat(lowestPass);
  const fail = i32x4.splat(highestFail);
  for (const end = ranges + 4 * count; ranges < end; ranges += 16, texels += 16) {
    const range = v128.load(ranges);
    const low = byteAt(range, 0);
    const high = byteAt(range, 8);
    const alpha = i32x4.shr_u(v128.load(texels), 24);
    const crosses = v128.andnot(i32x4.gt_s(cutoff, low), i32x4.gt_s(cutoff, high));
    const isFree = v128.andnot(crosses, i32x4.gt_s(narrow, i32x4.sub(high, low)));
    const bounds = v128.or(i32x4.min_s(low, fail), i32x4.shl(i32x4.max_s(high, pass), 8));
    const free = v128.or(bounds, i32x4.shl(alpha, 24));
    const fails = i32x4.gt_s(cutoff, alpha);
    const held = v128.bitselect(i32x4.min_s(alpha, fail), i32x4.max_s(alpha, pass), fails);
    const settled = v128.or(v128.or(held, i32x4.shl(held, 8)), i32x4.shl(v128.not(fails), 24));
    v128.store(ranges, v128.bitselect(free, settled, isFree));
  }
}

/** Rounds to a whole number, ties to even, and leaves that in the low bits. */
const ROUNDER: f32 = 8388608;

export function scaleInRanges(
  ranges: usize,
  gain: f32,
  steps: f32,
  texels: usize,
  count: i32,
): void {
  const gains = f32x4.splat(gain);
  const toSteps = f32x4.splat(steps / 255);
  const toBytes = f32x4.splat(255 / steps);
  const rounder = f32x4.splat(ROUNDER);
  for (const end = ranges + 4 * count; ranges < end; ranges += 16, texels += 16) {
    const range = v128.load(ranges);
    const low = f32x4.convert_i32x4_s(byteAt(range, 0));
    const high = f32x4.convert_i32x4_s(byteAt(range, 8));
    const above = f32x4.sub(f32x4.convert_i32x4_s(i32x4.shr_u(range, 24)), low);
    const scaled = f32x4.pmin(f32x4.pmax(f32x4.add(low, f32x4.mul(above, gains)), low), high);
    const step = f32x4.nearest(f32x4.mul(scaled, toSteps));
    const alpha = i32x4.shl(f32x4.add(f32x4.mul(step, toBytes), rounder), 24);
    v128.store(texels, v128.or(i32x4.shr_u(i32x4.shl(v128.load(texels), 8), 8), alpha));
  }
}
