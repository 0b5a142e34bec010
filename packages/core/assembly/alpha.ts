/** Loaded from memory, because V8 builds a literal vector anew on every turn of a loop. */
const ALPHA_MASK = memory.data<u32>([0xff000000], 4);

/** A quotient is a tie, or 1/4080 from one at least, so single precision rounds it exactly. */
function rounded(sum: v128, total: v128): v128 {
  const mean = f32x4.div(f32x4.convert_i32x4_s(sum), f32x4.convert_i32x4_s(total));
  return i32x4.trunc_sat_f32x4_s(f32x4.add(mean, f32x4.splat(0.5)));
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

    let red = i32x4.splat(0);
    let green = red;
    let blue = red;
    let total = red;
    for (let i = 0; i < 3; i++) {
      const start = (i === 0 ? above : i === 1 ? row : below) + at;
      for (let from = start - 4; from <= start + 4; from += 4) {
        const neighbours = v128.load(from);
        // The weight's upper half is zero, so a dot product takes the lower half of each texel.
        const weight = i32x4.shr_u(neighbours, 24);
        const redBlue = i16x8.shr_u(i16x8.shl(neighbours, 8), 8);
        red = i32x4.add(red, i32x4.dot_i16x8_s(redBlue, weight));
        green = i32x4.add(green, i32x4.dot_i16x8_s(i16x8.shr_u(neighbours, 8), weight));
        blue = i32x4.add(blue, i32x4.dot_i16x8_s(i32x4.shr_u(redBlue, 16), weight));
        total = i32x4.add(total, weight);
      }
    }
    const means = v128.or(
      v128.or(
        inline.always(rounded(red, total)),
        i32x4.shl(inline.always(rounded(green, total)), 8),
      ),
      i32x4.shl(inline.always(rounded(blue, total)), 16),
    );
    const touched = v128.and(clear, i32x4.gt_s(total, i32x4.splat(0)));
    v128.store(out + at, v128.bitselect(means, v128.load(out + at), touched));
  }
}

export function eightAlphas(at: usize): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_u(v128.load(at), 24), i32x4.shr_u(v128.load(at, 16), 24));
}

function sixteenAlphas(at: usize): v128 {
  return i8x16.narrow_i16x8_u(inline.always(eightAlphas(at)), inline.always(eightAlphas(at + 32)));
}

/** A bit for each lane that holds `value`. */
function lanesOf(alphas: v128, value: i32): i32 {
  return i8x16.bitmask(i8x16.eq(alphas, i8x16.splat(value as i8)));
}

function addTo(bin: usize, count: i32): void {
  store<i32>(bin, load<i32>(bin) + count);
}

function countAlpha(texel: usize, histogram: usize): void {
  inline.always(addTo(histogram + 4 * (load<u8>(texel, 3) as usize), 1));
}

/** Most of a cutout is clear or solid, and those texels are counted sixteen at a time. */
export function countAlphas(row: usize, count: i32, histogram: usize): void {
  for (; count > 0; count -= 16, row += 64) {
    const alphas = inline.always(sixteenAlphas(row));
    const inRow = (1 << min(count, 16)) - 1;
    const clear = inline.always(lanesOf(alphas, 0)) & inRow;
    const solid = inline.always(lanesOf(alphas, 255)) & inRow;
    if (count >= 16 && popcnt(clear | solid) < 4) {
      for (let at = row; at < row + 64; at += 16) {
        inline.always(countAlpha(at, histogram));
        inline.always(countAlpha(at + 4, histogram));
        inline.always(countAlpha(at + 8, histogram));
        inline.always(countAlpha(at + 12, histogram));
      }
      continue;
    }
    inline.always(addTo(histogram, popcnt(clear)));
    inline.always(addTo(histogram + 4 * 255, popcnt(solid)));
    for (let rest = inRow ^ clear ^ solid; rest; rest &= rest - 1)
      inline.always(countAlpha(row + 4 * ctz(rest), histogram));
  }
}

export function remapAlphas(row: usize, count: i32, table: usize, tied: i32, ties: usize): i32 {
  const solid = tied !== 255 && load<u8>(table, 255) === 255 ? 255 : 0;
  let found = 0;
  for (let x = 0; x < count; x += 16) {
    const alphas = inline.always(sixteenAlphas(row + 4 * x));
    const staying = inline.always(lanesOf(alphas, 0)) | inline.always(lanesOf(alphas, solid));
    for (let rest = ((1 << min(count - x, 16)) - 1) & ~staying; rest; rest &= rest - 1) {
      const texel = x + ctz(rest);
      const alpha: i32 = load<u8>(row + 4 * texel, 3);
      if (alpha === tied) store<i32>(ties + 4 * found++, texel);
      store<u8>(row + 4 * texel, load<u8>(table + alpha), 3);
    }
  }
  return found;
}
