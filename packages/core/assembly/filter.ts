import { COMBINE_MAX, COMBINE_SUM } from '../src/kernels/constants';
import { TEXEL } from './lanes';

function pairSum(at: usize, left: usize, right: usize): v128 {
  return f32x4.add(v128.load(at + left), v128.load(at + right));
}

export function addPair(sum: v128, middle: v128, pair: v128, weight: v128): v128 {
  return f32x4.add(sum, f32x4.mul(f32x4.sub(pair, middle), weight));
}

/** Inlined once for each number of pairs, which leaves no branch in the loop. */
function halveWith(
  pairs: i32,
  offsets: usize,
  weights: usize,
  stride: usize,
  out: usize,
  count: i32,
): void {
  const half = f32x4.splat(0.5);
  const w1 = v128.load32_splat(weights, 4);
  const w2 = v128.load32_splat(weights, 8);
  const w3 = v128.load32_splat(weights, 12);
  const w4 = v128.load32_splat(weights, 16);
  const w5 = v128.load32_splat(weights, 20);
  const left0 = load<usize>(offsets);
  const right0 = load<usize>(offsets, 4);
  const left1 = load<usize>(offsets, 8);
  const right1 = load<usize>(offsets, 12);
  const left2 = load<usize>(offsets, 16);
  const right2 = load<usize>(offsets, 20);
  const left3 = load<usize>(offsets, 24);
  const right3 = load<usize>(offsets, 28);
  let at: usize = 0;
  for (const end = out + count * TEXEL; out < end; out += TEXEL, at += stride) {
    const middle = pairSum(at, left0, right0);
    let sum = f32x4.mul(middle, half);
    if (pairs > 1) sum = addPair(sum, middle, pairSum(at, left1, right1), w1);
    if (pairs > 2) {
      sum = addPair(sum, middle, pairSum(at, left2, right2), w2);
      sum = addPair(sum, middle, pairSum(at, left3, right3), w3);
    }
    if (pairs > 4) {
      sum = addPair(
        sum,
        middle,
        pairSum(at, load<usize>(offsets, 32), load<usize>(offsets, 36)),
        w4,
      );
      sum = addPair(
        sum,
        middle,
        pairSum(at, load<usize>(offsets, 40), load<usize>(offsets, 44)),
        w5,
      );
    }
    v128.store(out, sum);
  }
}

/** Four pairs along a row, where the taps lie side by side and so need no address each. */
function halveAlong(from: usize, weights: usize, out: usize, count: i32): void {
  const half = f32x4.splat(0.5);
  const w1 = v128.load32_splat(weights, 4);
  const w2 = v128.load32_splat(weights, 8);
  const w3 = v128.load32_splat(weights, 12);
  for (const end = out + count * TEXEL; out < end; from += 2 * TEXEL, out += TEXEL) {
    const middle = f32x4.add(v128.load(from, 48), v128.load(from, 64));
    let sum = addPair(
      f32x4.mul(middle, half),
      middle,
      f32x4.add(v128.load(from, 32), v128.load(from, 80)),
      w1,
    );
    sum = addPair(sum, middle, f32x4.add(v128.load(from, 16), v128.load(from, 96)), w2);
    v128.store(out, addPair(sum, middle, f32x4.add(v128.load(from), v128.load(from, 112)), w3));
  }
}

/** Four pairs of rows, four texels at a time, which share the work on their addresses. */
function halveAcross(offsets: usize, weights: usize, out: usize, count: i32): void {
  const half = f32x4.splat(0.5);
  const w1 = v128.load32_splat(weights, 4);
  const w2 = v128.load32_splat(weights, 8);
  const w3 = v128.load32_splat(weights, 12);
  for (let at: usize = 0, end: usize = count * TEXEL; at < end; at += 4 * TEXEL) {
    let above = at + load<usize>(offsets);
    let below = at + load<usize>(offsets, 4);
    const middle0 = f32x4.add(v128.load(above), v128.load(below));
    const middle1 = f32x4.add(v128.load(above, 16), v128.load(below, 16));
    const middle2 = f32x4.add(v128.load(above, 32), v128.load(below, 32));
    const middle3 = f32x4.add(v128.load(above, 48), v128.load(below, 48));
    let sum0 = f32x4.mul(middle0, half);
    let sum1 = f32x4.mul(middle1, half);
    let sum2 = f32x4.mul(middle2, half);
    let sum3 = f32x4.mul(middle3, half);
    above = at + load<usize>(offsets, 8);
    below = at + load<usize>(offsets, 12);
    sum0 = addPair(sum0, middle0, f32x4.add(v128.load(above), v128.load(below)), w1);
    sum1 = addPair(sum1, middle1, f32x4.add(v128.load(above, 16), v128.load(below, 16)), w1);
    sum2 = addPair(sum2, middle2, f32x4.add(v128.load(above, 32), v128.load(below, 32)), w1);
    sum3 = addPair(sum3, middle3, f32x4.add(v128.load(above, 48), v128.load(below, 48)), w1);
    above = at + load<usize>(offsets, 16);
    below = at + load<usize>(offsets, 20);
    sum0 = addPair(sum0, middle0, f32x4.add(v128.load(above), v128.load(below)), w2);
    sum1 = addPair(sum1, middle1, f32x4.add(v128.load(above, 16), v128.load(below, 16)), w2);
    sum2 = addPair(sum2, middle2, f32x4.add(v128.load(above, 32), v128.load(below, 32)), w2);
    sum3 = addPair(sum3, middle3, f32x4.add(v128.load(above, 48), v128.load(below, 48)), w2);
    above = at + load<usize>(offsets, 24);
    below = at + load<usize>(offsets, 28);
    sum0 = addPair(sum0, middle0, f32x4.add(v128.load(above), v128.load(below)), w3);
    sum1 = addPair(sum1, middle1, f32x4.add(v128.load(above, 16), v128.load(below, 16)), w3);
    sum2 = addPair(sum2, middle2, f32x4.add(v128.load(above, 32), v128.load(below, 32)), w3);
    sum3 = addPair(sum3, middle3, f32x4.add(v128.load(above, 48), v128.load(below, 48)), w3);
    v128.store(out + at, sum0);
    v128.store(out + at, sum1, 16);
    v128.store(out + at, sum2, 32);
    v128.store(out + at, sum3, 48);
  }
}

export function halve(
  pairs: i32,
  offsets: usize,
  weights: usize,
  stride: usize,
  out: usize,
  count: i32,
): void {
  if (pairs === 1) inline.always(halveWith(1, offsets, weights, stride, out, count));
  else if (pairs === 2) inline.always(halveWith(2, offsets, weights, stride, out, count));
  else if (pairs === 4 && stride === 2 * TEXEL)
    halveAlong(load<usize>(offsets, 24), weights, out, count);
  else if (pairs === 4) halveAcross(offsets, weights, out, count);
  else inline.always(halveWith(6, offsets, weights, stride, out, count));
}

export function quarter(above: usize, below: usize, out: usize, count: i32): void {
  const half = f32x4.splat(0.5);
  for (const end = out + count * TEXEL; out < end; above += 32, below += 32, out += TEXEL) {
    const upper = f32x4.mul(pairSum(above, 0, TEXEL), half);
    v128.store(out, f32x4.mul(f32x4.add(upper, f32x4.mul(pairSum(below, 0, TEXEL), half)), half));
  }
}

function addTap(sum: v128, first: v128, at: usize, offset: usize, weight: usize): v128 {
  const difference = f32x4.sub(v128.load(at + load<usize>(offset)), first);
  return f32x4.add(sum, f32x4.mul(difference, v128.load32_splat(weight)));
}

/** `unrolled` is the number of taps where the caller knows it, else 0. */
function gatherWith(
  unrolled: i32,
  combine: i32,
  taps: i32,
  offsets: usize,
  weights: usize,
  along: bool,
  out: usize,
  count: i32,
): void {
  const tableBytes: usize = taps * 4;
  const tableStep: usize = along ? tableBytes : 0;
  const stride: usize = along ? 0 : TEXEL;
  let at: usize = 0;
  for (const end = out + count * TEXEL; out < end; out += TEXEL) {
    const first = v128.load(at + load<usize>(offsets));
    let result = first;
    if (unrolled > 0) {
      result = addTap(result, first, at, offsets + 4, weights + 4);
      if (unrolled > 2) result = addTap(result, first, at, offsets + 8, weights + 8);
    } else {
      for (let tap: usize = 4; tap < tableBytes; tap += 4) {
        if (combine === COMBINE_SUM)
          result = addTap(result, first, at, offsets + tap, weights + tap);
        else {
          const texel = v128.load(at + load<usize>(offsets + tap));
          result = combine === COMBINE_MAX ? f32x4.pmax(result, texel) : f32x4.pmin(result, texel);
        }
      }
    }
    v128.store(out, result);
    at += stride;
    offsets += tableStep;
    weights += tableStep;
  }
}

/** Two or three rows, with their addresses and weights held in registers. */
function blendRows(taps: i32, offsets: usize, weights: usize, out: usize, count: i32): void {
  const first = load<usize>(offsets) - out;
  const second = load<usize>(offsets, 4) - out;
  const third = load<usize>(offsets, 8) - out;
  const w1 = v128.load32_splat(weights, 4);
  const w2 = v128.load32_splat(weights, 8);
  for (const end = out + count * TEXEL; out < end; out += TEXEL) {
    const texel = v128.load(out + first);
    const sum = addPair(texel, texel, v128.load(out + second), w1);
    v128.store(out, taps > 2 ? addPair(sum, texel, v128.load(out + third), w2) : sum);
  }
}

export function gather(
  combine: i32,
  taps: i32,
  offsets: usize,
  weights: usize,
  along: bool,
  out: usize,
  count: i32,
): void {
  if (combine !== COMBINE_SUM)
    inline.always(gatherWith(0, combine, taps, offsets, weights, along, out, count));
  else if (!along && (taps === 2 || taps === 3)) blendRows(taps, offsets, weights, out, count);
  else if (taps === 2)
    inline.always(gatherWith(2, COMBINE_SUM, 2, offsets, weights, true, out, count));
  else if (taps === 3)
    inline.always(gatherWith(3, COMBINE_SUM, 3, offsets, weights, true, out, count));
  else inline.always(gatherWith(0, COMBINE_SUM, taps, offsets, weights, along, out, count));
}
