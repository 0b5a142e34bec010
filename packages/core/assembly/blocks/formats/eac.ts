// EAC RG11: red and green, each as a base and one of 16 tables of offsets, times a multiplier.
// All values here have 11 bits.
import { makeBigEndian, setField } from '../bit-fields';
import { planeOf } from '../group';
import {
  add,
  clamp,
  floats,
  ints,
  scale,
  shorts,
  subtract,
  toInt,
  toPair,
  Vectors,
  where,
} from '../lanes';
import { createPlane, leastOf, mostOf, PAIRS } from '../planes';
import { encodeRedAndGreen } from './two-channels';

const BASE_AT = 56;
const MULTIPLIER_AT = 52;
const TABLE_AT = 48;
/** The indices run down each column in turn, from here towards bit 0. */
const FIRST_INDEX_AT = 45;

/**
 * The tables worth their time: each one's number, the offsets of codes 4 to 7, and the offset that
 * is stretched to the block's farthest texel. Codes 0 to 3 mirror those offsets about -0.5.
 * Tables 3 and 13 between them hold every flat block exactly.
 */
// biome-ignore format: a row for each table
const TABLES = memory.data<u8>([
  0, 2, 5, 8, 14, 14,
  1, 2, 6, 9, 12, 12,
  2, 1, 4, 7, 12, 12,
  3, 1, 3, 5, 12, 12,
  3, 1, 3, 5, 12, 5,
  5, 2, 6, 8, 10, 10,
  7, 2, 4, 7, 10, 10,
  8, 1, 5, 7, 9, 9,
  10, 1, 3, 7, 9, 9,
  11, 1, 4, 6, 9, 9,
  12, 2, 3, 6, 9, 9,
  13, 0, 1, 2, 9, 9,
  13, 0, 1, 2, 9, 2,
  14, 3, 5, 7, 8, 8,
  15, 2, 4, 6, 8, 8,
]);
const TABLE_COUNT = 15;
const TABLE_BYTES = 6;

/** Twice each texel's value, so that the middle of a table is a whole number. */
const doubled = createPlane();
/** Twice the distance of each of a table's offsets from its middle. */
const reaches = Vectors.create(4);
const bestReaches = Vectors.create(4);

function distance(a: v128, b: v128): v128 {
  return i16x8.abs(i16x8.sub(a, b));
}

function errorAbout(middle: v128): v128 {
  let error = ints(0);
  for (let pair = 0; pair < PAIRS; pair++) {
    const reach = distance(doubled[pair], middle);
    const inner = i16x8.min_u(distance(reach, reaches[0]), distance(reach, reaches[1]));
    const outer = i16x8.min_u(distance(reach, reaches[2]), distance(reach, reaches[3]));
    const miss = i16x8.min_u(inner, outer);
    error = i32x4.add(error, i32x4.dot_i16x8_s(miss, miss));
  }
  return error;
}

function setIndices(at: i32, middle: v128): void {
  for (let pair = 0; pair < PAIRS; pair++) {
    const twiceReach = i16x8.shl(distance(doubled[pair], middle), 1);
    let codes = v128.and(i16x8.gt_s(doubled[pair], middle), shorts(4));
    for (let i = 0; i < 3; i++) {
      const isPast = i16x8.gt_s(twiceReach, i16x8.add(bestReaches[i], bestReaches[i + 1]));
      codes = i16x8.sub(codes, isPast);
    }
    const texel = 4 * (pair & 1) + (pair >> 1);
    setField(at + FIRST_INDEX_AT - 3 * texel, 3, v128.and(codes, ints(7)));
    setField(at + FIRST_INDEX_AT - 3 * (texel + 8), 3, i32x4.shr_u(codes, 16));
  }
}

function setChannel(at: i32, channel: i32): void {
  for (let pair = 0; pair < PAIRS; pair++) {
    const bytes = planeOf(channel)[pair];
    // Times 2047 / 255, which is 8 and 7 / 255.
    const extra = i16x8.q15mulr_sat_s(bytes, shorts((7 * 32768) / 255));
    doubled[pair] = i16x8.shl(i16x8.add(i16x8.shl(bytes, 3), extra), 1);
  }
  const least = leastOf(doubled);
  const most = mostOf(doubled);
  const centre = scale(add(least, most), 0.25);
  const halfSpan = scale(subtract(most, least), 0.25);

  let leastError = ints(i32.MAX_VALUE);
  let bestHeader = ints(0);
  let bestMiddle = ints(0);
  for (let table = TABLES; table < TABLES + TABLE_BYTES * TABLE_COUNT; table += TABLE_BYTES) {
    const farthest = <f32>load<u8>(table + 5) + 0.5;
    const wanted = add(scale(halfSpan, 1 / (8 * farthest)), floats(0.1));
    const multiplier = clamp(f32x4.nearest(wanted), 0, 15);
    // A multiplier counts in eights, but 0 stands for 1.
    const step = f32x4.pmax(scale(multiplier, 8), floats(1));
    const idealBase = add(centre, add(scale(step, 0.5), floats(-4)));
    const base = clamp(f32x4.nearest(scale(idealBase, 1.0 / 8)), 0, 255);
    const middle = toPair(subtract(add(scale(base, 16), floats(8)), step));
    for (let i = 0; i < 4; i++) {
      reaches[i] = i16x8.mul(toPair(step), shorts(2 * <i32>load<u8>(table + 1 + i) + 1));
    }

    const error = errorAbout(middle);
    const isBetter = i32x4.lt_s(error, leastError);
    let header = ints(load<u8>(table));
    header = v128.or(header, i32x4.shl(toInt(multiplier), MULTIPLIER_AT - TABLE_AT));
    header = v128.or(header, i32x4.shl(toInt(base), BASE_AT - TABLE_AT));
    leastError = i32x4.min_s(error, leastError);
    bestHeader = where(isBetter, header, bestHeader);
    bestMiddle = where(isBetter, middle, bestMiddle);
    for (let i = 0; i < 4; i++) bestReaches[i] = where(isBetter, reaches[i], bestReaches[i]);
  }
  setField(at + TABLE_AT, 16, bestHeader);
  setIndices(at, bestMiddle);
  makeBigEndian(at / 32);
}

export function encodeEacRg11(): void {
  encodeRedAndGreen(setChannel);
}
