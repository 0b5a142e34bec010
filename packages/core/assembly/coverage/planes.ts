import { eightAlphas } from '../alpha';

export function alphaToPlane(from: usize, out: usize, count: i32): void {
  const one = f32x4.splat(255);
  for (const end = from + 4 * count; from < end; from += 16, out += 16) {
    v128.store(out, f32x4.div(f32x4.convert_i32x4_s(i32x4.shr_u(v128.load(from), 24)), one));
  }
}

export function mixPlanes(
  a: usize,
  aWeight: f32,
  b: usize,
  bWeight: f32,
  lowest: f32,
  ceiling: usize,
  steps: f32,
  out: usize,
  count: i32,
): void {
  const aWeights = f32x4.splat(aWeight);
  const bWeights = f32x4.splat(bWeight);
  const floor = f32x4.splat(lowest);
  const scale = f32x4.splat(steps);
  const step = f32x4.splat(1 / steps);
  const half = f32x4.splat(0.5);
  for (let at: usize = 0, end: usize = 4 * count; at < end; at += 16) {
    const sum = f32x4.add(
      f32x4.mul(v128.load(a + at), aWeights),
      f32x4.mul(v128.load(b + at), bWeights),
    );
    const held = f32x4.pmin(f32x4.pmax(floor, sum), v128.load(ceiling + at));
    v128.store(out + at, f32x4.mul(f32x4.floor(f32x4.add(f32x4.mul(held, scale), half)), step));
  }
}

function lerp(from: v128, to: v128, share: v128): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), share));
}

function sumOfLanes(counts: v128): i32 {
  const pairs = i32x4.add(counts, v128.shuffle<i32>(counts, counts, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

export function testSamples(
  row: usize,
  across: i32,
  down: i32,
  xShare: f32,
  yShare: f32,
  least: usize,
  passes: usize,
  count: i32,
): i32 {
  const x = f32x4.splat(xShare);
  const y = f32x4.splat(yShare);
  const one = f32x4.splat(1);
  let counts = i32x4.splat(0);
  for (const end = row + 4 * count; row < end; row += 16, least += 16) {
    const near = lerp(v128.load(row), v128.load(row + across), x);
    const far = lerp(v128.load(row + down), v128.load(row + down + across), x);
    const passing = f32x4.ge(lerp(near, far, y), v128.load(least));
    counts = i32x4.sub(counts, passing);
    if (passes === 0) continue;
    v128.store(passes, f32x4.add(v128.load(passes), v128.and(passing, one)));
    passes += 16;
  }
  return sumOfLanes(counts);
}

function thrice(value: v128): v128 {
  return i16x8.add(i16x8.add(value, value), value);
}

/** Minus one for each of the two samples between two rows that passes. */
function passesBetween(upper: v128, lower: v128, upperFail: v128, lowerFail: v128): v128 {
  return i16x8.add(
    i16x8.gt_s(i16x8.add(thrice(upper), lower), upperFail),
    i16x8.gt_s(i16x8.add(thrice(lower), upper), lowerFail),
  );
}

const LANE_INDICES = memory.data<i16>([0, 1, 2, 3, 4, 5, 6, 7], 16);

export function testBetweenRows(
  row: usize,
  above: usize,
  count: i32,
  upperFail: i32,
  lowerFail: i32,
): i32 {
  const upper = i16x8.splat(upperFail as i16);
  const lower = i16x8.splat(lowerFail as i16);
  const lanes = v128.load(LANE_INDICES);
  let counts = i16x8.splat(0);
  for (; count > 0; count -= 8, row += 32, above += 32) {
    const middle = thrice(inline.always(eightAlphas(row)));
    const left = i16x8.add(middle, inline.always(eightAlphas(row - 4)));
    const right = i16x8.add(middle, inline.always(eightAlphas(row + 4)));
    let passing = i16x8.add(
      inline.always(passesBetween(v128.load(above), left, upper, lower)),
      inline.always(passesBetween(v128.load(above, 16), right, upper, lower)),
    );
    v128.store(above, left);
    v128.store(above, right, 16);
    if (count < 8) passing = v128.and(passing, i16x8.lt_s(lanes, i16x8.splat(count as i16)));
    counts = i16x8.sub(counts, passing);
  }
  return sumOfLanes(i32x4.extadd_pairwise_i16x8_u(counts));
}
