// Rows are read and written in whole vectors, up to 64 bytes past their ends.

/** How many bytes of whole texel pairs one vector holds. */
export function stepOf(channels: i32): usize {
  return channels === 3 ? 12 : 16;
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
  if (isSigned<T>()) sum = v128.add<Wide>(sum, v128.and(v128.lt<Wide>(sum, i32x4.splat(0)), negativeBias));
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
  if (elementBytes === 1) {
    if (signed) integerRow<i8, i16>(rows, pitch, volume, out, elements, channels, pairing, truncate);
    // The commonest case gets a loop of its own, with no branch in it.
    else if (!volume && channels !== 3)
      inline.always(integerRow<u8, u16>(rows, pitch, false, out, elements, 4, pairing, truncate));
    else integerRow<u8, u16>(rows, pitch, volume, out, elements, channels, pairing, truncate);
  } else if (signed) integerRow<i16, i32>(rows, pitch, volume, out, elements, channels, pairing, truncate);
  else integerRow<u16, u32>(rows, pitch, volume, out, elements, channels, pairing, truncate);
}

/** Every other field is summed at once, so each has its neighbour's bits to overflow into. */
function wordRow<T>(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  elements: i32,
  channels: i32,
  evenFields: i32,
  truncate: bool,
): void {
  const shift: i64 = volume ? 3 : 2;
  const even: i64 = evenFields === -1 ? -1 : (evenFields as u32 as i64);
  const odd = ~even;
  const evenBias = truncate ? 0 : (even & ~(even << 1)) << (shift - 1);
  const oddBias = (odd & ~(odd << 1)) << (shift - 1);
  const texel = channels * sizeof<T>();
  for (const end = out + elements * sizeof<T>(); out < end; rows += texel) {
    for (const next = out + texel; out < next; out += sizeof<T>(), rows += sizeof<T>()) {
      let a = load<T>(rows) as i64;
      let b = load<T>(rows + texel) as i64;
      let c = load<T>(rows + pitch) as i64;
      let d = load<T>(rows + pitch + texel) as i64;
      let sum = a + b + c + d;
      let oddSum = (a & odd) + (b & odd) + (c & odd) + (d & odd);
      if (volume) {
        a = load<T>(rows + 2 * pitch) as i64;
        b = load<T>(rows + 2 * pitch + texel) as i64;
        c = load<T>(rows + 3 * pitch) as i64;
        d = load<T>(rows + 3 * pitch + texel) as i64;
        sum += a + b + c + d;
        oddSum += (a & odd) + (b & odd) + (c & odd) + (d & odd);
      }
      if (isSigned<T>() && truncate) sum += (sum >> 63) & ((1 << shift) - 1);
      store<T>(out, ((((sum - oddSum + evenBias) >> shift) & even) | (((oddSum + oddBias) >> shift) & odd)) as T);
    }
  }
}

export function meanOfWords(
  rows: usize,
  pitch: usize,
  volume: bool,
  out: usize,
  elements: i32,
  channels: i32,
  evenFields: i32,
  elementBytes: i32,
  signed: bool,
  truncate: bool,
): void {
  if (elementBytes === 1) wordRow<u8>(rows, pitch, volume, out, elements, channels, evenFields, truncate);
  else if (elementBytes === 2) wordRow<u16>(rows, pitch, volume, out, elements, channels, evenFields, truncate);
  else if (signed) wordRow<i32>(rows, pitch, volume, out, elements, channels, evenFields, truncate);
  else wordRow<u32>(rows, pitch, volume, out, elements, channels, evenFields, truncate);
}
