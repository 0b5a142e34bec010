// Rows are read and written in whole vectors, up to 64 bytes past their ends.

/** How many bytes of whole texel pairs one vector holds. */
export function stepOf(channels: i32): usize {
  return channels === 3 ? 12 : 16;
}

/** Of two vectors of 32-bit elements, the texels that are the left one of a pair. */
export function leftTexels(a: v128, b: v128, channels: i32): v128 {
  if (channels > 2) return a;
  return channels === 1 ? v128.shuffle<i32>(a, b, 0, 2, 4, 6) : v128.shuffle<i32>(a, b, 0, 1, 4, 5);
}

export function rightTexels(a: v128, b: v128, channels: i32): v128 {
  if (channels > 2) return b;
  return channels === 1 ? v128.shuffle<i32>(a, b, 1, 3, 5, 7) : v128.shuffle<i32>(a, b, 2, 3, 6, 7);
}

function pairSums<T>(at: usize, pairing: v128): v128 {
  return v128.extadd_pairwise<T>(v128.swizzle(v128.load(at), pairing));
}

function integerMeans<T, Wide>(
  rows: usize,
  pitch: usize,
  volume: bool,
  pairing: v128,
  bias: v128,
  negativeBias: v128,
): v128 {
  let sum = v128.add<Wide>(pairSums<T>(rows, pairing), pairSums<T>(rows + pitch, pairing));
  if (volume) {
    sum = v128.add<Wide>(sum, pairSums<T>(rows + 2 * pitch, pairing));
    sum = v128.add<Wide>(sum, pairSums<T>(rows + 3 * pitch, pairing));
  }
  if (isSigned<T>())
    sum = v128.add<Wide>(sum, v128.and(v128.lt<Wide>(sum, i32x4.splat(0)), negativeBias));
  sum = v128.add<Wide>(sum, bias);
  return volume ? v128.shr<Wide>(sum, 3) : v128.shr<Wide>(sum, 2);
}

function integerRow<T, Wide>(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  elements: i32,
  channels: i32,
  pairingAt: usize,
  truncate: bool,
): void {
  const samples = volume ? 8 : 4;
  const bias = v128.splat<Wide>((truncate ? 0 : samples / 2) as Wide);
  const negativeBias = v128.splat<Wide>((truncate ? samples - 1 : 0) as Wide);
  const pairing = v128.load(pairingAt);
  const step = stepOf(channels);
  for (const end = out + elements * sizeof<T>(); out < end; out += step, rows += 2 * step) {
    const means = v128.narrow<Wide>(
      inline.always(integerMeans<T, Wide>(rows, pitch, volume, pairing, bias, negativeBias)),
      inline.always(integerMeans<T, Wide>(rows + step, pitch, volume, pairing, bias, negativeBias)),
    );
    v128.store(out, means);
    if (step === 12) v128.store64_lane(out, means, 1, 6);
  }
}

/** Loaded from memory, as in srgb-bytes.ts. */
const ONE = memory.data<u32>([1]);

/**
 * Unsigned RGBA, never widened. The mean of two rounded means is one too high just where one of
 * them was rounded up and their sum is odd.
 */
function rgbaRow<T>(rows: usize, pitch: usize, out: usize, elements: i32): void {
  const one = v128.load_splat<T>(ONE);
  const words = sizeof<T>() as i32;
  for (const end = out + elements * sizeof<T>(); out < end; out += 16, rows += 32) {
    const a = v128.load(rows);
    const b = v128.load(rows + pitch);
    const c = v128.load(rows, 16);
    const d = v128.load(rows + pitch, 16);
    const first = v128.avgr<T>(a, b);
    const second = v128.avgr<T>(c, d);
    const left = inline.always(leftTexels(first, second, words));
    const right = inline.always(rightTexels(first, second, words));
    const wasRounded = v128.or(
      inline.always(leftTexels(v128.xor(a, b), v128.xor(c, d), words)),
      inline.always(rightTexels(v128.xor(a, b), v128.xor(c, d), words)),
    );
    const excess = v128.and(v128.and(wasRounded, v128.xor(left, right)), one);
    v128.store(out, v128.sub<T>(v128.avgr<T>(left, right), excess));
  }
}

export function meanOfIntegers(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  elements: i32,
  channels: i32,
  pairing: usize,
  elementBytes: i32,
  signed: bool,
  truncate: bool,
): void {
  const isFlatRgba = channels === 4 && !volume && !truncate;
  if (elementBytes === 4) {
    if (isFlatRgba) wideRgbaRow(rows, pitch, out, elements, signed);
    else wideRow(rows, pitch, volume, out, elements, channels, signed, truncate);
  } else if (isFlatRgba && !signed) {
    if (elementBytes === 1) rgbaRow<u8>(rows, pitch, out, elements);
    else rgbaRow<u16>(rows, pitch, out, elements);
  } else if (elementBytes === 1) {
    if (signed)
      integerRow<i8, i16>(rows, pitch, volume, out, elements, channels, pairing, truncate);
    else integerRow<u8, u16>(rows, pitch, volume, out, elements, channels, pairing, truncate);
  } else if (signed)
    integerRow<i16, i32>(rows, pitch, volume, out, elements, channels, pairing, truncate);
  else integerRow<u16, u32>(rows, pitch, volume, out, elements, channels, pairing, truncate);
}

/** With `whole`, a sum that may wrap; without, a sum of eighths, which cannot. */
function wideColumn(at: usize, pitch: usize, volume: bool, flip: v128, whole: bool): v128 {
  let sum = i32x4.add(widePart(at, flip, whole), widePart(at + pitch, flip, whole));
  if (volume)
    sum = i32x4.add(
      sum,
      i32x4.add(widePart(at + 2 * pitch, flip, whole), widePart(at + 3 * pitch, flip, whole)),
    );
  return sum;
}

function widePart(at: usize, flip: v128, whole: bool): v128 {
  return whole ? v128.load(at) : i32x4.shr_u(v128.xor(v128.load(at), flip), 3);
}

function wideSum(
  rows: usize,
  pitch: usize,
  volume: bool,
  channels: i32,
  flip: v128,
  whole: bool,
): v128 {
  const a = inline.always(wideColumn(rows, pitch, volume, flip, whole));
  const b = inline.always(wideColumn(rows + stepOf(channels), pitch, volume, flip, whole));
  return i32x4.add(
    inline.always(leftTexels(a, b, channels)),
    inline.always(rightTexels(a, b, channels)),
  );
}

/** Signed values are made unsigned by flipping the sign bit, which the mean survives. */
function wideRow(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  elements: i32,
  channels: i32,
  signed: bool,
  truncate: bool,
): void {
  const shift = volume ? 3 : 2;
  const flip = i32x4.splat(signed ? 0x80000000 : 0);
  const bias = i32x4.splat(truncate ? 0 : 1 << (shift - 1));
  const remainder = i32x4.splat(signed && truncate ? (1 << shift) - 1 : 0);
  const step = stepOf(channels);
  for (const end = out + elements * 4; out < end; out += step, rows += 2 * step) {
    const eighths = inline.always(wideSum(rows, pitch, volume, channels, flip, false));
    // The whole sum wraps, but what the eighths leave of it is small.
    const rest = i32x4.sub(
      inline.always(wideSum(rows, pitch, volume, channels, flip, true)),
      i32x4.shl(eighths, 3),
    );
    const mean = v128.xor(
      i32x4.add(i32x4.shl(eighths, 3 - shift), i32x4.shr_u(i32x4.add(rest, bias), shift)),
      flip,
    );
    const wasCutDown = v128.and(
      i32x4.shr_s(mean, 31),
      i32x4.gt_s(v128.and(rest, remainder), i32x4.splat(0)),
    );
    v128.store(out, i32x4.sub(mean, wasCutDown));
  }
}

/** `avgr`, which 32-bit lanes lack. */
function roundedMean(a: v128, b: v128): v128 {
  return i32x4.sub(v128.or(a, b), i32x4.shr_u(v128.xor(a, b), 1));
}

/** As `rgbaRow`, with signs flipped as in `wideRow`. */
function wideRgbaRow(rows: usize, pitch: usize, out: usize, elements: i32, signed: bool): void {
  const flip = i32x4.splat(signed ? 0x80000000 : 0);
  const one = v128.load32_splat(ONE);
  for (const end = out + elements * 4; out < end; out += 16, rows += 32) {
    const a = v128.xor(v128.load(rows), flip);
    const b = v128.xor(v128.load(rows + pitch), flip);
    const c = v128.xor(v128.load(rows, 16), flip);
    const d = v128.xor(v128.load(rows + pitch, 16), flip);
    const left = inline.always(roundedMean(a, b));
    const right = inline.always(roundedMean(c, d));
    const wasRounded = v128.or(v128.xor(a, b), v128.xor(c, d));
    const excess = v128.and(v128.and(wasRounded, v128.xor(left, right)), one);
    v128.store(out, v128.xor(i32x4.sub(inline.always(roundedMean(left, right)), excess), flip));
  }
}

/** Every other field is summed at once, so each has its neighbour's bits to overflow into. */
function fieldRow<T>(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  texels: i32,
  evenFields: u32,
): void {
  const shift: u64 = volume ? 3 : 2;
  const even = evenFields as u64;
  const odd = ~even;
  const evenBias = (even & ~(even << 1)) << (shift - 1);
  const oddBias = (odd & ~(odd << 1)) << (shift - 1);
  const rowsEnd = pitch << ((shift as usize) - 1);
  for (
    const end = out + texels * sizeof<T>();
    out < end;
    out += sizeof<T>(), rows += 2 * sizeof<T>()
  ) {
    let sum: u64 = 0;
    let oddSum: u64 = 0;
    for (let at = rows; at < rows + rowsEnd; at += 2 * pitch) {
      const a = load<T>(at) as u64;
      const b = load<T>(at, sizeof<T>()) as u64;
      const c = load<T>(at + pitch) as u64;
      const d = load<T>(at + pitch, sizeof<T>()) as u64;
      sum += a + b + c + d;
      oddSum += (a & odd) + (b & odd) + (c & odd) + (d & odd);
    }
    store<T>(
      out,
      ((((sum - oddSum + evenBias) >> shift) & even) | (((oddSum + oddBias) >> shift) & odd)) as T,
    );
  }
}

export function meanOfFields(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  texels: i32,
  evenFields: u32,
  wordBytes: i32,
): void {
  if (wordBytes === 1) fieldRow<u8>(rows, pitch, volume, out, texels, evenFields);
  else if (wordBytes === 2) fieldRow<u16>(rows, pitch, volume, out, texels, evenFields);
  else fieldRow<u32>(rows, pitch, volume, out, texels, evenFields);
}
