// ASTC 4x4: which modes are tried. A mode's range is not a choice: it follows from the bits that
// the weights leave for the endpoints.
import { totalVariance } from '../../fit/covariance';
import { Line, line, secondLine } from '../../fit/line';
import { importanceIn, keepClearAndOpaque } from '../../fit/opacity';
import { aimAtSubsets } from '../../fit/partitions';
import {
  findHardAlpha,
  firstTryError,
  planTries,
  secondPlaneQueue,
  subsetQueue,
  takeGroupToPlan,
} from '../../fit/retries';
import { moveStart } from '../../fit/rounding';
import { setSoftAlphaAside, trySoftAlpha } from '../../fit/soft-alpha';
import {
  ALPHA,
  improves,
  isTryingAny,
  keepAll,
  keepImproved,
  keepTrying,
  leastError,
  RED,
  RGB,
  RGBA,
  takeGroup,
} from '../../group';
import { add, floats, ints, subtract, where } from '../../lanes';
import { ONES } from '../../planes';
import {
  opaqueColor,
  opaqueGrey,
  sortBlocks,
  translucentColor,
  translucentGrey,
} from '../../sort-blocks';
import { encodeVoidExtent, lineWith, setBlock, setSubsetBlock } from './astc-block';
import { ASTC_PARTITIONS } from './astc-partitions';
import { RANGE_40, RANGE_48, RANGE_160, RANGE_192, RANGE_256, Range } from './astc-ranges';

/** Grey blocks are fitted in red alone. */
const GREY = 1 << RED;
const GREY_ALPHA = GREY | (1 << ALPHA);

/** Offsets reach 31, less what rounding may add. */
const WIDEST_OFFSET: f32 = 30;
/** Above this variance, RGBA gains more by 16 weights than it loses by coarser endpoints. */
const STEEP: f32 = 900;
/** A block of grey and alpha with less squared error than this is not tried with two planes. */
const GOOD_ENOUGH: f32 = 32;

/** A mask of the blocks whose endpoints are stored as a base and an offset, and so are exact. */
let usesOffsets = ints(0);

function chooseOffsets(channels: i32, range: Range): void {
  let widest = floats(0);
  for (let rest = channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    const span = subtract(lineWith(channel).end[channel], lineWith(channel).start[channel]);
    widest = f32x4.pmax(widest, f32x4.abs(span));
  }
  usesOffsets = f32x4.lt(widest, floats(range.holdsOffsets ? WIDEST_OFFSET : 0));
}

function roundEndpoint(values: v128, range: Range): v128 {
  const whole = f32x4.nearest(values);
  return i32x4.all_true(usesOffsets) ? whole : where(usesOffsets, whole, range.round(values));
}

function roundToRange(fitted: Line, range: Range): void {
  for (let rest = fitted.channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    moveStart(fitted, channel, roundEndpoint(fitted.start[channel], range));
    fitted.end[channel] = roundEndpoint(fitted.end[channel], range);
  }
}

function fitOnePlane(weightBits: i32, range: Range): void {
  line.fit(weightBits);
  keepClearAndOpaque(line);
  chooseOffsets(line.channels, range);
  roundToRange(line, range);
  line.chooseIndices();
}

function keepIfBetter(error: v128, channels: i32, range: Range): void {
  if (!improves(error)) return;
  setBlock(channels, range, usesOffsets);
  keepImproved();
}

/** For the blocks in a mask. */
function tryOnePlane(mask: v128, weightBits: i32, range: Range): void {
  if (!isTryingAny(mask)) return;
  fitOnePlane(weightBits, range);
  const error = where(mask, firstTryError(line.channels), floats(f32.MAX_VALUE));
  keepIfBetter(error, line.channels, range);
}

function tryTwoPlanes(channels: i32, apart: i32, range: Range): void {
  const importance = importanceIn(channels);
  line.aim(channels & ~(1 << apart), apart === ALPHA ? importance : ONES);
  line.fit(2);
  secondLine.aim(1 << apart, ONES);
  secondLine.fit(2);
  keepClearAndOpaque(lineWith(ALPHA));
  chooseOffsets(channels, range);
  roundToRange(line, range);
  roundToRange(secondLine, range);
  line.chooseIndices();
  secondLine.chooseIndices();
  const error = add(line.measureError(importance), secondLine.measureError(importance));
  keepIfBetter(error, channels, range);
}

function tryTwoSubsets(): void {
  const seeds = aimAtSubsets();
  line.fit(2);
  secondLine.fit(2);
  usesOffsets = ints(0);
  roundToRange(line, RANGE_40);
  roundToRange(secondLine, RANGE_40);
  // Of four weights, rounding the endpoints hardly moves any, so they stand.
  setSubsetBlock(seeds, RANGE_40);
  keepAll();
}

function trySecondPlanes(channels: i32, range: Range): void {
  for (let apart = 0; apart < 4; apart++) {
    while (takeGroup(secondPlaneQueue(apart))) tryTwoPlanes(channels, apart, range);
  }
}

function tryAimedLine(channels: i32, weightBits: i32, range: Range): void {
  fitOnePlane(weightBits, range);
  keepIfBetter(line.measureError(importanceIn(channels)), channels, range);
}

function trySoftGrey(): void {
  line.aimAlongAlpha(GREY_ALPHA);
  tryAimedLine(GREY_ALPHA, 4, RANGE_256);
  line.aim(GREY_ALPHA, ONES);
  tryAimedLine(GREY_ALPHA, 4, RANGE_256);
  tryTwoPlanes(GREY_ALPHA, ALPHA, RANGE_256);
}

function trySoftColor(): void {
  line.aimAlongAlpha(RGBA);
  tryAimedLine(RGBA, 4, RANGE_48);
  line.aim(RGBA, ONES);
  tryAimedLine(RGBA, 3, RANGE_192);
  tryTwoPlanes(RGBA, ALPHA, RANGE_48);
}

function encodeGrey(): void {
  while (takeGroup(opaqueGrey)) {
    line.aim(GREY, ONES);
    fitOnePlane(5, RANGE_256);
    keepIfBetter(floats(0), GREY, RANGE_256);
  }
  while (takeGroup(translucentGrey)) {
    line.aim(GREY_ALPHA, ONES);
    if (!setSoftAlphaAside()) continue;
    fitOnePlane(4, RANGE_256);
    const error = line.measureError(importanceIn(GREY_ALPHA));
    keepIfBetter(where(findHardAlpha(), floats(f32.MAX_VALUE), error), GREY_ALPHA, RANGE_256);
    const isPoor = f32x4.gt(leastError(), floats(GOOD_ENOUGH));
    if (keepTrying(isPoor)) tryTwoPlanes(GREY_ALPHA, ALPHA, RANGE_256);
  }
  trySoftAlpha(trySoftGrey);
}

export function encodeAstc(): void {
  sortBlocks(encodeVoidExtent, true);
  encodeGrey();

  while (takeGroupToPlan(opaqueColor)) {
    line.aim(RGB, ONES);
    if (planTries(RGB, ASTC_PARTITIONS, 0.003, 0.05, 0)) tryOnePlane(ints(-1), 4, RANGE_192);
  }
  trySecondPlanes(RGB, RANGE_160);
  while (takeGroup(subsetQueue)) tryTwoSubsets();

  while (takeGroup(translucentColor)) {
    line.aim(RGBA, ONES);
    if (!setSoftAlphaAside()) continue;
    const isSteep = f32x4.gt(totalVariance(), floats(STEEP));
    if (!planTries(RGBA, ASTC_PARTITIONS, 0.008, 0.04, 64)) continue;
    tryOnePlane(isSteep, 4, RANGE_48);
    tryOnePlane(v128.not(isSteep), 3, RANGE_192);
  }
  trySecondPlanes(RGBA, RANGE_48);
  trySoftAlpha(trySoftColor);
}
