// The kernels that 32-bit integers spend their time in, in double precision. A texel is two vectors.
import { COMBINE_MAX, COMBINE_SUM, LANE_UINT32 } from '../src/kernels/constants';

const PAIR: usize = 16;
const TEXEL: usize = 32;

function fraction(
  lanes: v128,
  isUnsigned: bool,
  at: usize,
  divisor: usize,
  offset: usize,
  lowest: usize,
): v128 {
  const values = isUnsigned ? f64x2.convert_low_i32x4_u(lanes) : f64x2.convert_low_i32x4_s(lanes);
  const scaled = f64x2.add(f64x2.div(values, v128.load(divisor + at)), v128.load(offset + at));
  return f64x2.pmax(scaled, v128.load(lowest + at));
}

export function unpackDoubles(
  lane: i32,
  from: usize,
  step: usize,
  out: usize,
  count: i32,
  order: usize,
  mask: usize,
  divisor: usize,
  offset: usize,
  lowest: usize,
): void {
  const isUnsigned = lane === LANE_UINT32;
  for (const end = out + count * TEXEL; out < end; out += TEXEL, from += step) {
    const lanes = v128.and(v128.swizzle(v128.load(from), v128.load(order)), v128.load(mask));
    const high = v128.shuffle<i32>(lanes, lanes, 2, 3, 2, 3);
    v128.store(out, inline.always(fraction(lanes, isUnsigned, 0, divisor, offset, lowest)));
    v128.store(out, inline.always(fraction(high, isUnsigned, PAIR, divisor, offset, lowest)), 16);
  }
}

/** Adding 1.5 * 2^52 leaves a whole number in a double's low bits. NaN gives 0. */
function wholes(
  row: usize,
  at: usize,
  scale: usize,
  threshold: usize,
  lowest: usize,
  highest: usize,
): v128 {
  const steps = f64x2.add(
    f64x2.mul(v128.load(row + at), v128.load(scale + at)),
    v128.load(threshold + at),
  );
  const held = f64x2.pmin(f64x2.pmax(steps, v128.load(lowest + at)), v128.load(highest + at));
  return v128.and(
    f64x2.add(f64x2.floor(held), f64x2.splat(6755399441055744)),
    f64x2.eq(held, held),
  );
}

export function packDoubles(
  _lane: i32,
  row: usize,
  out: usize,
  step: usize,
  count: i32,
  order: usize,
  scale: usize,
  thresholds: usize,
  lowest: usize,
  highest: usize,
): void {
  for (let x = 0; x < count; x++, row += TEXEL, out += step) {
    const threshold = thresholds + (x & 7) * TEXEL;
    const low = inline.always(wholes(row, 0, scale, threshold, lowest, highest));
    const high = inline.always(wholes(row, PAIR, scale, threshold, lowest, highest));
    v128.store(out, v128.swizzle(v128.shuffle<i32>(low, high, 0, 2, 4, 6), v128.load(order)));
  }
}

function pairSum(at: usize, offsets: usize): v128 {
  return f64x2.add(v128.load(at + load<usize>(offsets)), v128.load(at + load<usize>(offsets, 4)));
}

export function halveDoubles(
  pairs: i32,
  offsets: usize,
  weights: usize,
  stride: usize,
  out: usize,
  count: i32,
): void {
  for (let i = 0; i < 2 * count; i++, out += PAIR) {
    const at = (i >> 1) * stride + (i & 1) * PAIR;
    const middle = pairSum(at, offsets);
    let sum = f64x2.mul(middle, f64x2.splat(0.5));
    for (let pair = 1; pair < pairs; pair++) {
      const difference = f64x2.sub(pairSum(at, offsets + 8 * pair), middle);
      sum = f64x2.add(sum, f64x2.mul(difference, v128.load64_splat(weights + 8 * pair)));
    }
    v128.store(out, sum);
  }
}

function combined(combine: i32, result: v128, first: v128, value: v128, weight: v128): v128 {
  if (combine === COMBINE_SUM) return f64x2.add(result, f64x2.mul(f64x2.sub(value, first), weight));
  return combine === COMBINE_MAX ? f64x2.pmax(result, value) : f64x2.pmin(result, value);
}

/** Inlined for sums of two or three taps, which leaves no branch in the loop. */
function gatherWith(
  combine: i32,
  taps: i32,
  offsets: usize,
  weights: usize,
  along: bool,
  out: usize,
  count: i32,
): void {
  const tableStep: usize = along ? 4 * taps : 0;
  const stride: usize = along ? 0 : TEXEL;
  let at: usize = 0;
  for (const end = out + count * TEXEL; out < end; out += TEXEL) {
    const firstLow = v128.load(at + load<usize>(offsets));
    const firstHigh = v128.load(at + load<usize>(offsets), 16);
    let low = firstLow;
    let high = firstHigh;
    for (let tap = 1; tap < taps; tap++) {
      const texel = at + load<usize>(offsets + 4 * tap);
      const weight = v128.load64_splat(weights + 8 * tap);
      low = inline.always(combined(combine, low, firstLow, v128.load(texel), weight));
      high = inline.always(combined(combine, high, firstHigh, v128.load(texel, 16), weight));
    }
    v128.store(out, low);
    v128.store(out, high, 16);
    at += stride;
    offsets += tableStep;
    weights += 2 * tableStep;
  }
}

export function gatherDoubles(
  combine: i32,
  taps: i32,
  offsets: usize,
  weights: usize,
  along: bool,
  out: usize,
  count: i32,
): void {
  const isSum = combine === COMBINE_SUM;
  if (isSum && taps === 2)
    inline.always(gatherWith(COMBINE_SUM, 2, offsets, weights, along, out, count));
  else if (isSum && taps === 3)
    inline.always(gatherWith(COMBINE_SUM, 3, offsets, weights, along, out, count));
  else inline.always(gatherWith(combine, taps, offsets, weights, along, out, count));
}
