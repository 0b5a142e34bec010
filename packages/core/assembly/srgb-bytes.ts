import { SRGB_DECODE_TABLE, SRGB_ENCODE_STEPS, SRGB_ENCODE_TABLE } from '../src/kernels/constants';
import { addPair } from './filter';
import { splatAlpha, TEXEL } from './lanes';

const STEPS = SRGB_ENCODE_STEPS as f32;
/** Loaded from memory, because V8 builds a literal vector anew on every turn of a loop. */
const CONSTANTS = memory.data<f32>([STEPS, STEPS, STEPS, 255, 1, 8388608, 0.5], 16);

function decodeTexel(word: u32, ones: v128, alphaTable: usize): v128 {
  let color = v128.load32_lane((word << 2) & 0x3fc, ones, 0, SRGB_DECODE_TABLE);
  color = v128.load32_lane((word >> 6) & 0x3fc, color, 1, SRGB_DECODE_TABLE);
  color = v128.load32_lane((word >> 14) & 0x3fc, color, 2, SRGB_DECODE_TABLE);
  return f32x4.mul(color, v128.load(alphaTable + ((word >> 24) << 4)));
}

/** Two texels at a time, so it may write one past the row. */
export function decodeSrgb(from: usize, out: usize, count: i32, alphaTable: usize): void {
  const ones = v128.load32_splat(CONSTANTS, 16);
  for (const end = from + count * 4; from < end; from += 8, out += 2 * TEXEL) {
    v128.store(out, inline.always(decodeTexel(load<u32>(from), ones, alphaTable)));
    v128.store(out, inline.always(decodeTexel(load<u32>(from, 4), ones, alphaTable)), 16);
  }
}

function decodeAt(from: usize, texel: i32, ones: v128, alphaTable: usize): v128 {
  return inline.always(decodeTexel(load<u32>(from + 4 * texel), ones, alphaTable));
}

export function decodeSrgbHalved(
  pairs: i32,
  weights: usize,
  from: usize,
  out: usize,
  count: i32,
  alphaTable: usize,
): void {
  const ones = v128.load32_splat(CONSTANTS, 16);
  const half = v128.load32_splat(CONSTANTS, 24);
  const end = out + count * TEXEL;
  if (pairs === 1) {
    for (; out < end; from += 8, out += TEXEL) {
      const left = inline.always(decodeTexel(load<u32>(from), ones, alphaTable));
      const right = inline.always(decodeTexel(load<u32>(from, 4), ones, alphaTable));
      v128.store(out, f32x4.mul(f32x4.add(left, right), half));
    }
    return;
  }
  const w1 = v128.load32_splat(weights, 4);
  const w2 = v128.load32_splat(weights, 8);
  const w3 = v128.load32_splat(weights, 12);
  // The eight taps slide along in registers, so each texel is decoded once and never stored.
  let a = decodeAt(from, -3, ones, alphaTable);
  let b = decodeAt(from, -2, ones, alphaTable);
  let c = decodeAt(from, -1, ones, alphaTable);
  let d = decodeAt(from, 0, ones, alphaTable);
  let e = decodeAt(from, 1, ones, alphaTable);
  let f = decodeAt(from, 2, ones, alphaTable);
  for (; out < end; from += 8, out += TEXEL) {
    const g = inline.always(decodeTexel(load<u32>(from, 12), ones, alphaTable));
    const h = inline.always(decodeTexel(load<u32>(from, 16), ones, alphaTable));
    const middle = f32x4.add(d, e);
    let sum = addPair(f32x4.mul(middle, half), middle, f32x4.add(c, f), w1);
    sum = addPair(sum, middle, f32x4.add(b, g), w2);
    v128.store(out, addPair(sum, middle, f32x4.add(a, h), w3));
    a = c;
    b = d;
    c = e;
    d = f;
    e = g;
    f = h;
  }
}

/** Room for the table indices of this many texels. */
const INDEX_BYTES = 512;
const INDICES = memory.data(INDEX_BYTES, 16);

function indicesOf(texel: v128, unweigh: bool, scale: v128, ones: v128, rounder: v128): v128 {
  if (unweigh) texel = f32x4.div(texel, v128.shuffle<f32>(splatAlpha(texel), ones, 0, 1, 2, 7));
  // Adding 2^23 leaves the nearest integer in a float's low bits.
  return i32x4.sub(
    f32x4.add(f32x4.mul(f32x4.pmin(f32x4.pmax(i32x4.splat(0), texel), ones), scale), rounder),
    rounder,
  );
}

/**
 * Indices go through memory, which is cheaper than taking each out of its lane. May write a texel
 * past the row.
 */
export function encodeSrgb(row: usize, out: usize, count: i32, unweigh: bool): void {
  const scale = v128.load(CONSTANTS);
  const ones = v128.load32_splat(CONSTANTS, 16);
  const rounder = v128.load32_splat(CONSTANTS, 20);
  for (; count > 0; count -= INDEX_BYTES / 8) {
    const end: usize = min(count * 8, INDEX_BYTES);
    for (let at: usize = 0; at < end; at += 16, row += 2 * TEXEL) {
      const first = inline.always(indicesOf(v128.load(row), unweigh, scale, ones, rounder));
      const second = inline.always(indicesOf(v128.load(row, 16), unweigh, scale, ones, rounder));
      v128.store(INDICES + at, i16x8.narrow_i32x4_s(first, second));
    }
    for (let at = INDICES; at < INDICES + end; at += 16, out += 8) {
      store<u8>(out, load<u8>(load<u16>(at), SRGB_ENCODE_TABLE));
      store<u8>(out, load<u8>(load<u16>(at, 2), SRGB_ENCODE_TABLE), 1);
      store<u8>(out, load<u8>(load<u16>(at, 4), SRGB_ENCODE_TABLE), 2);
      store<u8>(out, load<u8>(at, 6), 3);
      store<u8>(out, load<u8>(load<u16>(at, 8), SRGB_ENCODE_TABLE), 4);
      store<u8>(out, load<u8>(load<u16>(at, 10), SRGB_ENCODE_TABLE), 5);
      store<u8>(out, load<u8>(load<u16>(at, 12), SRGB_ENCODE_TABLE), 6);
      store<u8>(out, load<u8>(at, 14), 7);
    }
  }
}
