import { LANE_FIELD, LANE_FLOAT, LANE_HALF } from '../src/kernels/constants';
import { clamp, TEXEL } from './lanes';

export function shuffle(
  from: usize,
  fromStep: usize,
  out: usize,
  outStep: usize,
  groups: i32,
  orderAt: usize,
  fillAt: usize,
): void {
  const order = v128.load(orderAt);
  const fill = v128.load(fillAt);
  for (const end = out + groups * outStep; out < end; out += outStep, from += fromStep) {
    v128.store(out, v128.or(v128.swizzle(v128.load(from), order), fill));
  }
}

function fromHalves(lanes: v128): v128 {
  const magnitude = i32x4.shl(v128.and(lanes, i32x4.splat(0x7fff)), 13);
  const finite = f32x4.mul(magnitude, i32x4.splat(0x77800000)); // 2^112
  const special = v128.and(i32x4.gt_s(magnitude, i32x4.splat(0x0f7fffff)), i32x4.splat(0x7f800000));
  return v128.or(v128.or(finite, special), i32x4.shl(i32x4.shr_u(lanes, 15), 31));
}

function toHalves(texel: v128): v128 {
  const magnitude = f32x4.abs(texel);
  const held = f32x4.pmin(magnitude, f32x4.splat(65504));
  const odd = v128.and(i32x4.shr_u(held, 13), i32x4.splat(1));
  const normal = i32x4.shr_u(i32x4.add(i32x4.add(held, i32x4.splat(0xfff - 0x38000000)), odd), 13);
  // Adding 0.5 rounds to the spacing of subnormal halves.
  const subnormal = i32x4.sub(f32x4.add(held, f32x4.splat(0.5)), f32x4.splat(0.5));
  let half = v128.bitselect(subnormal, normal, f32x4.lt(held, f32x4.splat(0.00006103515625)));
  half = v128.bitselect(i32x4.splat(0x7c00), half, f32x4.eq(magnitude, f32x4.splat(Infinity)));
  half = v128.or(half, i32x4.shl(i32x4.shr_u(texel, 31), 15));
  return v128.bitselect(half, i32x4.splat(0x7e00), f32x4.eq(texel, texel));
}

export function unpack(
  lane: i32,
  from: usize,
  step: usize,
  out: usize,
  count: i32,
  orderAt: usize,
  maskAt: usize,
  divisorAt: usize,
  offsetAt: usize,
  lowestAt: usize,
): void {
  const order = v128.load(orderAt);
  const mask = v128.load(maskAt);
  const divisor = v128.load(divisorAt);
  const offset = v128.load(offsetAt);
  const lowest = v128.load(lowestAt);
  for (const end = out + count * TEXEL; out < end; out += TEXEL, from += step) {
    let texel = v128.and(v128.swizzle(v128.load(from), order), mask);
    if (lane === LANE_HALF) texel = fromHalves(texel);
    else if (lane !== LANE_FLOAT) texel = f32x4.convert_i32x4_s(texel);
    v128.store(out, f32x4.pmax(f32x4.add(f32x4.div(texel, divisor), offset), lowest));
  }
}

export function pack(
  lane: i32,
  row: usize,
  out: usize,
  step: usize,
  count: i32,
  orderAt: usize,
  scaleAt: usize,
  thresholds: usize,
  lowestAt: usize,
  highestAt: usize,
): void {
  const order = v128.load(orderAt);
  const scale = v128.load(scaleAt);
  const lowest = v128.load(lowestAt);
  const highest = v128.load(highestAt);
  for (let x = 0; x < count; x++, row += TEXEL, out += step) {
    let texel = v128.load(row);
    if (lane === LANE_HALF) texel = toHalves(texel);
    else if (lane === LANE_FLOAT)
      texel = v128.bitselect(texel, i32x4.splat(0x7fc00000), f32x4.eq(texel, texel));
    else {
      texel = f32x4.add(f32x4.mul(texel, scale), v128.load(thresholds + (x & 7) * TEXEL));
      texel = i32x4.trunc_sat_f32x4_s(f32x4.floor(clamp(texel, lowest, highest)));
    }
    if (lane === LANE_FIELD) {
      texel = i32x4.mul(texel, order);
      texel = v128.or(texel, v128.shuffle<i32>(texel, texel, 2, 3, 0, 1));
      store<i32>(out, i32x4.extract_lane(texel, 0) | i32x4.extract_lane(texel, 1));
    } else v128.store(out, v128.swizzle(texel, order));
  }
}
