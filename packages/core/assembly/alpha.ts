/** Loaded from memory, because V8 builds a literal vector anew on every turn of a loop. */
const ALPHA_MASK = memory.data<u32>([0xff000000], 4);

/** Three texels' colours times their alphas, summed, with the sum of the alphas last. */
function weightedSum(at: usize): v128 {
  let sum = i32x4.splat(0);
  for (const end = at + 12; at < end; at += 4) {
    const word = load<u32>(at);
    const bytes = i32x4.splat((word & 0xffffff) | 0x1000000);
    const texel = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes));
    sum = i32x4.add(sum, i32x4.mul(texel, i32x4.splat(word >> 24)));
  }
  return sum;
}

function eitherSide(at: usize): v128 {
  return v128.or(v128.load(at - 4), v128.load(at, 4));
}

export function bleedRow(
  above: usize,
  row: usize,
  below: usize,
  parent: usize,
  out: usize,
  count: i32,
): void {
  const mask = v128.load32_splat(ALPHA_MASK);
  for (let at: usize = 0, end: usize = 4 * count; at < end; at += 16, parent += 8) {
    const texels = v128.load(row + at);
    const clear = i32x4.eq(v128.and(texels, mask), i32x4.splat(0));
    const pair = v128.load64_zero(parent);
    const colors = v128.andnot(v128.shuffle<i32>(pair, pair, 0, 0, 1, 1), mask);
    v128.store(out + at, v128.bitselect(colors, texels, clear));
    if (!v128.any_true(clear)) continue;
    const around = v128.or(
      v128.or(inline.always(eitherSide(above + at)), inline.always(eitherSide(below + at))),
      inline.always(eitherSide(row + at)),
    );
    if (!v128.any_true(v128.and(around, mask))) continue;
    for (let lanes = i32x4.bitmask(clear); lanes; lanes &= lanes - 1) {
      const x = at + 4 * ctz(lanes);
      const sum = i32x4.add(
        i32x4.add(weightedSum(above + x - 4), weightedSum(below + x - 4)),
        weightedSum(row + x - 4),
      );
      const total = i32x4.extract_lane(sum, 3);
      if (total === 0) continue;
      // A quotient is a tie, or 1/4080 from one at least, so single precision rounds it exactly.
      const mean = f32x4.div(f32x4.convert_i32x4_s(sum), f32x4.splat(total as f32));
      const ints = i32x4.trunc_sat_f32x4_s(f32x4.add(mean, f32x4.splat(0.5)));
      const shorts = i16x8.narrow_i32x4_s(ints, ints);
      store<u32>(out + x, i32x4.extract_lane(i8x16.narrow_i16x8_u(shorts, shorts), 0) & 0xffffff);
    }
  }
}

const RUN_BYTES: usize = 64;

/** Whether sixteen texels share one alpha, as most of a cutout's do. */
function isRun(at: usize, mask: v128): bool {
  const first = v128.load32_splat(at);
  const changes = v128.or(
    v128.or(v128.xor(v128.load(at), first), v128.xor(v128.load(at, 16), first)),
    v128.or(v128.xor(v128.load(at, 32), first), v128.xor(v128.load(at, 48), first)),
  );
  return !v128.any_true(v128.and(changes, mask));
}

export function countAlphas(row: usize, count: i32, histogram: usize): void {
  const mask = v128.load32_splat(ALPHA_MASK);
  for (const end = row + 4 * count; row < end; ) {
    const next = min(row + RUN_BYTES, end);
    const step = inline.always(isRun(row, mask)) ? next - row : 4;
    for (; row < next; row += step) {
      const bin = histogram + 4 * (load<u8>(row, 3) as usize);
      store<u32>(bin, load<u32>(bin) + ((step >> 2) as u32));
    }
  }
}

export function remapAlphas(row: usize, count: i32, table: usize, tied: i32, ties: usize): i32 {
  const mask = v128.load32_splat(ALPHA_MASK);
  let found = 0;
  for (let at = row, end = row + 4 * count; at < end; ) {
    const next = min(at + RUN_BYTES, end);
    const first: i32 = load<u8>(at, 3);
    const stays = first !== tied && (load<u8>(table + first) as i32) === first;
    if (stays && inline.always(isRun(at, mask))) at = next;
    for (; at < next; at += 4) {
      const alpha: i32 = load<u8>(at, 3);
      if (alpha === tied) store<u32>(ties + 4 * found++, ((at - row) >> 2) as u32);
      store<u8>(at, load<u8>(table + alpha), 3);
    }
  }
  return found;
}
