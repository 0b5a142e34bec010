// ETC2 has no mode for one colour, so this searches every way in which its modes can give one.
import { widen } from '../../fit/rounding';
import { channelOf } from '../../sort-blocks';
import {
  colorAt,
  FIRST_TABLE_AT,
  IS_DIFFERENTIAL_AT,
  IS_LARGE_AT,
  IS_NEGATIVE_AT,
  offsetOf,
  overflowingByte,
  planarBitsOf,
  planarBlock,
  SECOND_TABLE_AT,
} from './etc2-layout';

/** The offsets of the T mode. */
const DISTANCES = memory.data<u8>([3, 6, 11, 16, 23, 32, 41, 64]);
const T_SECOND_COLOR_AT = 36;
const T_DISTANCE_HIGH_AT = 34;
const T_DISTANCE_LOW_AT = 32;

/** The squared error of the codes found since it was last cleared. */
let error = 0;
let leastError = 0;
let best: u64 = 0;

function field(at: i32, value: i32): u64 {
  return (<u64>value) << at;
}

function missOf(value: i32, code: i32, bits: i32, offset: i32): i32 {
  return abs(min(max(widen(code, bits) + offset, 0), 255) - value);
}

/** The code that comes nearest to a value once the offset is added and the sum is clamped. */
function findCode(value: i32, bits: i32, offset: i32): i32 {
  const lastCode = (1 << bits) - 1;
  const below = min((max(value - offset, 0) * lastCode) / 255, lastCode - 1);
  const missBelow = missOf(value, below, bits, offset);
  const missAbove = missOf(value, below + 1, bits, offset);
  const miss = min(missBelow, missAbove);
  error += miss * miss;
  return missAbove < missBelow ? below + 1 : below;
}

function consider(block: u64): void {
  if (error < leastError) {
    leastError = error;
    best = block;
  }
  error = 0;
}

function everyTexel(isNegative: i32, isLarge: i32): u64 {
  return field(IS_NEGATIVE_AT, 0xffff * isNegative) | field(IS_LARGE_AT, 0xffff * isLarge);
}

function considerHalves(color: u32, table: i32, isNegative: i32, isLarge: i32, bits: i32): void {
  const offset = isNegative ? -offsetOf(table, isLarge) : offsetOf(table, isLarge);
  let block = field(FIRST_TABLE_AT, table) | field(SECOND_TABLE_AT, table);
  block |= field(IS_DIFFERENTIAL_AT, <i32>(bits === 5)) | everyTexel(isNegative, isLarge);
  for (let channel = 0; channel < 3; channel++) {
    const code = findCode(channelOf(color, channel), bits, offset);
    block |= field(colorAt(channel), bits === 5 ? code << 3 : code * 0x11);
  }
  consider(block);
}

/** Index 1 adds the distance to the second colour, 2 leaves it, and 3 takes it away. */
function considerT(color: u32, distance: i32, index: i32): void {
  const offset = (2 - index) * <i32>load<u8>(DISTANCES + distance);
  let codes = 0;
  for (let channel = 0; channel < 3; channel++) {
    codes = (codes << 4) | findCode(channelOf(color, channel), 4, offset);
  }
  let block = field(colorAt(0), overflowingByte(0)) | field(IS_DIFFERENTIAL_AT, 1);
  block |= field(T_DISTANCE_HIGH_AT, distance >> 1) | field(T_DISTANCE_LOW_AT, distance & 1);
  consider(block | field(T_SECOND_COLOR_AT, codes) | everyTexel(index >> 1, index & 1));
}

export function encodeFlat(target: usize, color: u32): void {
  leastError = i32.MAX_VALUE;
  let codes = 0;
  for (let channel = 0; channel < 3; channel++) {
    const bits = planarBitsOf(channel);
    codes = (codes << bits) | findCode(channelOf(color, channel), bits, 0);
  }
  consider(planarBlock(codes, codes, codes));

  for (let table = 0; table < 8 && leastError > 0; table++) {
    for (let index = 0; index < 4; index++) {
      considerHalves(color, table, index >> 1, index & 1, 5);
      considerHalves(color, table, index >> 1, index & 1, 4);
      if (index > 0) considerT(color, table, index);
    }
  }
  store<u64>(target, bswap(best));
}
