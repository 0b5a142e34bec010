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
  counts = i32x4.add(counts, v128.shuffle<i32>(counts, counts, 2, 3, 0, 1));
  return i32x4.extract_lane(counts, 0) + i32x4.extract_lane(counts, 1);
}
