// ETC2 without alpha. Each half of a block has a colour, and each texel adds one of four offsets
// to all of its channels. Smooth blocks may take the planar mode instead.
import { clearFields, makeBigEndian, setField } from '../bit-fields';
import { codesOf, widenAll } from '../fit/rounding';
import { improves, keepImproved, planeOf, takeGroup } from '../group';
import {
  add,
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
} from '../lanes';
import { createPlane, ONES, PAIRS, sumOfProducts } from '../planes';
import { opaqueColor, sortBlocks } from '../sort-blocks';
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

const RIGHT_HALF = createPlane();
const LOWER_HALF = createPlane();
for (let pair = 0; pair < PAIRS; pair++) {
  RIGHT_HALF[pair] = ints(0x10000);
  LOWER_HALF[pair] = shorts(pair < PAIRS / 2 ? 0 : 1);
}

/** By channel. */
const totals = Vectors.create(3);
const rightSums = Vectors.create(3);
const lowerSums = Vectors.create(3);
const firstMeans = Vectors.create(3);
const secondMeans = Vectors.create(3);
/** A mask. */
const inSecondHalf = createPlane();
/** What each texel's channels, added up, have over its half's colour. */
const excess = createPlane();

/** Splits each block where its halves differ most. Returns a mask of those split top from bottom. */
function splitInHalves(): v128 {
  let lowerGain = floats(0);
  for (let channel = 0; channel < 3; channel++) {
    totals[channel] = sumOfProducts(planeOf(channel), ONES);
    rightSums[channel] = sumOfProducts(planeOf(channel), RIGHT_HALF);
    lowerSums[channel] = sumOfProducts(planeOf(channel), LOWER_HALF);
    const half = scale(totals[channel], 0.5);
    lowerGain = add(lowerGain, square(subtract(lowerSums[channel], half)));
    lowerGain = subtract(lowerGain, square(subtract(rightSums[channel], half)));
  }
  const isFlipped = f32x4.gt(lowerGain, floats(0));
  for (let channel = 0; channel < 3; channel++) {
    const second = where(isFlipped, lowerSums[channel], rightSums[channel]);
    firstMeans[channel] = scale(subtract(totals[channel], second), 1.0 / 8);
    secondMeans[channel] = scale(second, 1.0 / 8);
  }
  for (let pair = 0; pair < PAIRS; pair++) {
    inSecondHalf[pair] = i16x8.neg(where(isFlipped, LOWER_HALF[pair], RIGHT_HALF[pair]));
  }
  return isFlipped;
}

function differenceIn(channel: i32): v128 {
  return i32x4.sub(codesOf(secondMeans[channel], 5), codesOf(firstMeans[channel], 5));
}

/**
 * Stores the halves' colours in 5 bits and a difference where they are close, else in 4 bits each.
 * Fills `excess`, and returns the squared error if no offsets were added.
 */
function setColors(): v128 {
  let isClose = ints(-1);
  for (let channel = 0; channel < 3; channel++) {
    isClose = v128.and(isClose, i32x4.lt_u(i32x4.add(differenceIn(channel), ints(4)), ints(8)));
  }
  setField(IS_DIFFERENTIAL_AT, 1, v128.and(isClose, ints(1)));

  let error = ints(0);
  for (let pair = 0; pair < PAIRS; pair++) excess[pair] = shorts(0);
  for (let channel = 0; channel < 3; channel++) {
    const fine = codesOf(firstMeans[channel], 5);
    const difference = differenceIn(channel);
    const firstCoarse = codesOf(firstMeans[channel], 4);
    const secondCoarse = codesOf(secondMeans[channel], 4);
    const differential = v128.or(i32x4.shl(fine, 3), v128.and(difference, ints(7)));
    const individual = v128.or(i32x4.shl(firstCoarse, 4), secondCoarse);
    setField(colorAt(channel), 8, where(isClose, differential, individual));

    const secondFine = i32x4.add(fine, difference);
    const first = toPair(toFloat(where(isClose, widenAll(fine, 5), widenAll(firstCoarse, 4))));
    const second = toPair(
      toFloat(where(isClose, widenAll(secondFine, 5), widenAll(secondCoarse, 4))),
    );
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

function tryHalves(): void {
  clearFields();
  setField(IS_FLIPPED_AT, 1, v128.and(splitInHalves(), ints(1)));
  const errorWithoutOffsets = setColors();
  const removed = subtract(sumOfProducts(excess, excess), setOffsets());
  if (!improves(subtract(errorWithoutOffsets, scale(removed, 1.0 / 3)))) return;
  makeBigEndian(0);
  keepImproved();
}

export function encodeEtc2(): void {
  sortBlocks(encodeFlat, false);
  while (takeGroup(opaqueColor)) {
    tryHalves();
    tryPlanar();
  }
}
