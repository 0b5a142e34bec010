// ETC2 without alpha. Each half of a block has a colour, and each texel adds one of four offsets
// to all of its channels. Smooth blocks may take the planar mode instead.
import { clearFields, makeBigEndian, setField } from '../../bit-fields';
import { codesOf, widenAll } from '../../fit/rounding';
import { improves, keepImproved, planeOf, takeGroup } from '../../group';
import {
  add,
  clamp,
  floats,
  ints,
  scale,
  shorts,
  square,
  subtract,
  toFloat,
  toPair,
  Vectors,
  where,
} from '../../lanes';
import { createPlane, PAIRS, sumOf, sumOfProducts } from '../../planes';
import { opaqueColor, sortBlocks } from '../../sort-blocks';
import { encodeFlat } from './etc2-flat';
import {
  colorAt,
  FIRST_TABLE_AT,
  IS_DIFFERENTIAL_AT,
  IS_FLIPPED_AT,
  IS_LARGE_AT,
  IS_NEGATIVE_AT,
  offsetOf,
  SECOND_TABLE_AT,
} from './etc2-layout';
import { tryPlanar } from './etc2-planar';

/** About how much of a half's error in brightness its offsets take away. */
const MENDED_SHARE: f32 = 0.8;

const RIGHT_HALF = createPlane();
const LOWER_HALF = createPlane();
for (let pair = 0; pair < PAIRS; pair++) {
  RIGHT_HALF[pair] = ints(0x10000);
  LOWER_HALF[pair] = shorts(pair < PAIRS / 2 ? 0 : 1);
}

/** By channel, for the first half and then the second. */
const means = Vectors.create(6);
const fineCodes = Vectors.create(6);
const coarseCodes = Vectors.create(6);
const candidate = Vectors.create(3);
/** A mask. */
const inSecondHalf = createPlane();
/** What each texel's channels, added up, have over its half's colour. */
const excess = createPlane();

function splitInHalves(secondHalf: Vectors): void {
  for (let channel = 0; channel < 3; channel++) {
    const second = sumOfProducts(planeOf(channel), secondHalf);
    means[channel] = scale(subtract(sumOf(planeOf(channel)), second), 1.0 / 8);
    means[channel + 3] = scale(second, 1.0 / 8);
  }
  for (let pair = 0; pair < PAIRS; pair++) inSecondHalf[pair] = i16x8.neg(secondHalf[pair]);
}

/** Offsets mend brightness but not hue, so a darker or a lighter colour may round better. */
function roundColor(color: Vectors, codes: Vectors, bits: i32): void {
  let leastCost = floats(f32.MAX_VALUE);
  for (let thirds = -1; thirds <= 1; thirds++) {
    const shift = floats(<f32>(thirds * 85) / <f32>(1 << bits));
    let sum = floats(0);
    let squares = sum;
    for (let channel = 0; channel < 3; channel++) {
      candidate[channel] = codesOf(clamp(add(color[channel], shift), 0, 255), bits);
      const miss = subtract(toFloat(widenAll(candidate[channel], bits)), color[channel]);
      sum = add(sum, miss);
      squares = add(squares, square(miss));
    }
    const cost = subtract(squares, scale(square(sum), MENDED_SHARE / 3));
    for (let channel = 0; channel < 3; channel++) {
      codes[channel] = where(f32x4.lt(cost, leastCost), candidate[channel], codes[channel]);
    }
    leastCost = f32x4.pmin(cost, leastCost);
  }
}

function differenceIn(channel: i32): v128 {
  return i32x4.sub(fineCodes[channel + 3], fineCodes[channel]);
}

function decodedColor(at: i32, isClose: v128): v128 {
  return toPair(toFloat(where(isClose, widenAll(fineCodes[at], 5), widenAll(coarseCodes[at], 4))));
}

/**
 * Stores the halves' colours in 5 bits and a difference where they are close, else in 4 bits each.
 * Fills `excess`, and returns the squared error if no offsets were added.
 */
function setColors(): v128 {
  for (let at = 0; at < 6; at += 3) roundColor(means.from(at), fineCodes.from(at), 5);
  let isClose = ints(-1);
  for (let channel = 0; channel < 3; channel++) {
    isClose = v128.and(isClose, i32x4.lt_u(i32x4.add(differenceIn(channel), ints(4)), ints(8)));
  }
  setField(IS_DIFFERENTIAL_AT, 1, v128.and(isClose, ints(1)));
  if (!i32x4.all_true(isClose)) {
    for (let at = 0; at < 6; at += 3) roundColor(means.from(at), coarseCodes.from(at), 4);
  }

  let error = ints(0);
  for (let pair = 0; pair < PAIRS; pair++) excess[pair] = shorts(0);
  for (let channel = 0; channel < 3; channel++) {
    const difference = v128.and(differenceIn(channel), ints(7));
    const differential = v128.or(i32x4.shl(fineCodes[channel], 3), difference);
    const individual = v128.or(i32x4.shl(coarseCodes[channel], 4), coarseCodes[channel + 3]);
    setField(colorAt(channel), 8, where(isClose, differential, individual));

    const first = decodedColor(channel, isClose);
    const second = decodedColor(channel + 3, isClose);
    for (let pair = 0; pair < PAIRS; pair++) {
      const miss = i16x8.sub(planeOf(channel)[pair], where(inSecondHalf[pair], second, first));
      excess[pair] = i16x8.add(excess[pair], miss);
      error = i32x4.add(error, i32x4.dot_i16x8_s(miss, miss));
    }
  }
  return toFloat(error);
}

/** Picks each half's table and each texel's offset. Returns the squared error left in `excess`. */
function setOffsets(): v128 {
  let firstError = ints(i32.MAX_VALUE);
  let secondError = firstError;
  let firstTable = ints(0);
  let secondTable = firstTable;
  let firstThreshold = firstTable;
  let secondThreshold = firstTable;
  for (let table = 0; table < 8; table++) {
    const small = shorts(3 * offsetOf(table, 0));
    const large = shorts(3 * offsetOf(table, 1));
    let whole = ints(0);
    let second = whole;
    for (let pair = 0; pair < PAIRS; pair++) {
      const size = i16x8.abs(excess[pair]);
      const miss = i16x8.min_u(
        i16x8.abs(i16x8.sub(size, small)),
        i16x8.abs(i16x8.sub(size, large)),
      );
      whole = i32x4.add(whole, i32x4.dot_i16x8_s(miss, miss));
      second = i32x4.add(second, i32x4.dot_i16x8_s(miss, v128.and(miss, inSecondHalf[pair])));
    }
    const first = i32x4.sub(whole, second);
    const threshold = i16x8.shr_u(i16x8.add(small, large), 1);
    firstTable = where(i32x4.lt_s(first, firstError), ints(table), firstTable);
    firstThreshold = where(i32x4.lt_s(first, firstError), threshold, firstThreshold);
    firstError = i32x4.min_s(first, firstError);
    secondTable = where(i32x4.lt_s(second, secondError), ints(table), secondTable);
    secondThreshold = where(i32x4.lt_s(second, secondError), threshold, secondThreshold);
    secondError = i32x4.min_s(second, secondError);
  }
  setField(FIRST_TABLE_AT, 3, firstTable);
  setField(SECOND_TABLE_AT, 3, secondTable);

  for (let pair = 0; pair < PAIRS; pair++) {
    const threshold = where(inSecondHalf[pair], secondThreshold, firstThreshold);
    const isLarge = i16x8.gt_s(i16x8.abs(excess[pair]), threshold);
    const isNegative = i16x8.lt_s(excess[pair], shorts(0));
    // The texels run down each column in turn, so a pair's are 8 bits apart. A set mask is -1.
    const texel = 4 * (pair & 1) + (pair >> 1);
    const toBits = i16x8(-1, -256, -1, -256, -1, -256, -1, -256);
    setField(IS_LARGE_AT + texel, 9, i32x4.dot_i16x8_s(isLarge, toBits));
    setField(IS_NEGATIVE_AT + texel, 9, i32x4.dot_i16x8_s(isNegative, toBits));
  }
  return toFloat(i32x4.add(firstError, secondError));
}

function tryHalves(secondHalf: Vectors): void {
  clearFields();
  splitInHalves(secondHalf);
  setField(IS_FLIPPED_AT, 1, ints(<i32>(secondHalf === LOWER_HALF)));
  const errorWithoutOffsets = setColors();
  const removed = subtract(sumOfProducts(excess, excess), setOffsets());
  if (!improves(subtract(errorWithoutOffsets, scale(removed, 1.0 / 3)))) return;
  makeBigEndian(0);
  keepImproved();
}

export function encodeEtc2(): void {
  sortBlocks(encodeFlat, false);
  while (takeGroup(opaqueColor)) {
    tryHalves(RIGHT_HALF);
    tryHalves(LOWER_HALF);
    tryPlanar();
  }
}
