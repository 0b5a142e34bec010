import { SRGB_DECODE_TABLE, SRGB_ENCODE_STEPS, SRGB_ENCODE_TABLE } from '../src/kernels/constants';
import { addPair } from './filter';
import { splatAlpha, TEXEL } from './lanes';

const STEPS = SRGB_ENCODE_STEPS as f32;
/** Loaded from memory, because V8 builds a literal vector anew on every turn of a loop. */
const CONSTANTS = memory.data<f32>([STEPS, STEPS, STEPS, 255, 1, 8388608, 0.5], 16);

/**
 * An opaque texel's weight is 1, so a row of them passes 0 for `alphaTable`. Callers test for 0
 * before their loop, which lets the compiler drop the test here.
 */
function decodeTexel(at: usize, ones: v128, alphaTable: usize): v128 {
  let color = v128.load32_lane((load<u8>(at) as usize) << 2, ones, 0, SRGB_DECODE_TABLE);
  color = v128.load32_lane((load<u8>(at, 1) as usize) << 2, color, 1, SRGB_DECODE_TABLE);
  color = v128.load32_lane((load<u8>(at, 2) as usize) << 2, color, 2, SRGB_DECODE_TABLE);
  if (alphaTable === 0) return color;
  return f32x4.mul(color, v128.load(((load<u8>(at, 3) as usize) << 4) + alphaTable));
}

function isOpaque(from: usize, count: i32): bool {
  const end = from + 4 * count;
  for (; from + 32 <= end; from += 32) {
    const both = v128.and(v128.load(from), v128.load(from, 16));
    if ((i8x16.bitmask(i8x16.eq(both, i32x4.splat(-1))) & 0x8888) !== 0x8888) return false;
  }
  for (; from < end; from += 4) if (load<u8>(from, 3) !== 255) return false;
  return true;
}

/** Two texels at a time, so it may write one past the row. */
export function decodeSrgb(from: usize, out: usize, count: i32, alphaTable: usize): void {
  const ones = v128.load32_splat(CONSTANTS, 16);
  if (alphaTable === 0) unreachable();
  for (const end = from + count * 4; from < end; from += 8, out += 2 * TEXEL) {
    v128.store(out, inline.always(decodeTexel(from, ones, alphaTable)));
    v128.store(out, inline.always(decodeTexel(from + 4, ones, alphaTable)), 16);
  }
}

function decodePair(from: usize, ones: v128, half: v128, alphaTable: usize): v128 {
  const left = inline.always(decodeTexel(from, ones, alphaTable));
  return f32x4.mul(f32x4.add(left, inline.always(decodeTexel(from + 4, ones, alphaTable))), half);
}

function decodeQuads(above: usize, below: usize, out: usize, count: i32, alphaTable: usize): void {
  const ones = v128.load32_splat(CONSTANTS, 16);
  const half = v128.load32_splat(CONSTANTS, 24);
  for (const end = out + count * TEXEL; out < end; above += 8, below += 8, out += TEXEL) {
    const upper = inline.always(decodePair(above, ones, half, alphaTable));
    const lower = inline.always(decodePair(below, ones, half, alphaTable));
    v128.store(out, f32x4.mul(f32x4.add(upper, lower), half));
  }
}

export function decodeSrgbQuartered(
  above: usize,
  below: usize,
  out: usize,
  count: i32,
  alphaTable: usize,
): void {
  if (alphaTable === 0 || (isOpaque(above, 2 * count) && isOpaque(below, 2 * count))) {
    inline.always(decodeQuads(above, below, out, count, 0));
  } else inline.always(decodeQuads(above, below, out, count, alphaTable));
}

/** The eight taps slide along in registers, so each texel is decoded once and never stored. */
function decodeSliding(
  weights: usize,
  from: usize,
  out: usize,
  count: i32,
  alphaTable: usize,
): void {
  const ones = v128.load32_splat(CONSTANTS, 16);
  const half = v128.load32_splat(CONSTANTS, 24);
  const w1 = v128.load32_splat(weights, 4);
  const w2 = v128.load32_splat(weights, 8);
  const w3 = v128.load32_splat(weights, 12);
  let a = decodeTexel(from - 12, ones, alphaTable);
  let b = decodeTexel(from - 8, ones, alphaTable);
  let c = decodeTexel(from - 4, ones, alphaTable);
  let d = decodeTexel(from, ones, alphaTable);
  let e = decodeTexel(from + 4, ones, alphaTable);
  let f = decodeTexel(from + 8, ones, alphaTable);
  // Two texels a turn, so it may write one past the row.
  for (const end = out + count * TEXEL; out < end; from += 16, out += 2 * TEXEL) {
    const g = inline.always(decodeTexel(from + 12, ones, alphaTable));
    const h = inline.always(decodeTexel(from + 16, ones, alphaTable));
    v128.store(out, inline.always(eightTaps(a, b, c, d, e, f, g, h, half, w1, w2, w3)));
    const i = inline.always(decodeTexel(from + 20, ones, alphaTable));
    const j = inline.always(decodeTexel(from + 24, ones, alphaTable));
    v128.store(out, inline.always(eightTaps(c, d, e, f, g, h, i, j, half, w1, w2, w3)), 16);
    a = e;
    b = f;
    c = g;
    d = h;
    e = i;
    f = j;
  }
}

/** Four mirrored pairs, whose innermost is `d` and `e`. */
function eightTaps(
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  e: v128,
  f: v128,
  g: v128,
  h: v128,
  half: v128,
  w1: v128,
  w2: v128,
  w3: v128,
): v128 {
  const middle = f32x4.add(d, e);
  let sum = addPair(f32x4.mul(middle, half), middle, f32x4.add(c, f), w1);
  sum = addPair(sum, middle, f32x4.add(b, g), w2);
  return addPair(sum, middle, f32x4.add(a, h), w3);
}

export function decodeSrgbHalved(
  weights: usize,
  from: usize,
  out: usize,
  count: i32,
  alphaTable: usize,
): void {
  if (alphaTable === 0 || isOpaque(from, 2 * count)) {
    inline.always(decodeSliding(weights, from, out, count, 0));
  } else inline.always(decodeSliding(weights, from, out, count, alphaTable));
}

/** Room for the table indices of some texels. */
const INDEX_BYTES = 512;
const INDICES = memory.data(INDEX_BYTES, 16);

/** Adding 2^23 leaves the nearest integer in a float's low bits. */
function indicesOf(texel: v128, unweigh: bool, scale: v128, ones: v128, rounder: v128): v128 {
  if (unweigh) texel = f32x4.div(texel, v128.shuffle<f32>(splatAlpha(texel), ones, 0, 1, 2, 7));
  return f32x4.add(f32x4.mul(f32x4.pmin(f32x4.pmax(i32x4.splat(0), texel), ones), scale), rounder);
}

function lookUp(indices: usize, out: usize): void {
  store<u8>(out, load<u8>(load<u16>(indices), SRGB_ENCODE_TABLE));
  store<u8>(out, load<u8>(load<u16>(indices, 4), SRGB_ENCODE_TABLE), 1);
  store<u8>(out, load<u8>(load<u16>(indices, 8), SRGB_ENCODE_TABLE), 2);
  store<u8>(out, load<u8>(indices, 12), 3);
}

/** Indices go through memory, which is cheaper than taking each out of its lane. */
function encodeRow(row: usize, out: usize, count: i32, unweigh: bool): void {
  const scale = v128.load(CONSTANTS);
  const ones = v128.load32_splat(CONSTANTS, 16);
  const rounder = v128.load32_splat(CONSTANTS, 20);
  for (; count > 0; count -= INDEX_BYTES / 16) {
    const end: usize = INDICES + min(count * 16, INDEX_BYTES);
    for (let at = INDICES; at < end; at += 2 * TEXEL, row += 2 * TEXEL) {
      v128.store(at, inline.always(indicesOf(v128.load(row), unweigh, scale, ones, rounder)));
      v128.store(
        at,
        inline.always(indicesOf(v128.load(row, 16), unweigh, scale, ones, rounder)),
        16,
      );
    }
    for (let at = INDICES; at < end; at += 2 * TEXEL, out += 8) {
      inline.always(lookUp(at, out));
      inline.always(lookUp(at + TEXEL, out + 4));
    }
  }
}

/** May write a texel past the row. */
export function encodeSrgb(row: usize, out: usize, count: i32, unweigh: bool): void {
  if (unweigh) inline.always(encodeRow(row, out, count, true));
  else inline.always(encodeRow(row, out, count, false));
}
