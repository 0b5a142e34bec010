// Where one line suits a block badly, BC7 and ASTC can give one channel indices of its own (a
// second plane), or split the texels into two subsets. Each try costs as much as the first, so the
// covariance decides which are made. Errors here are squared, and summed over a block.

import { ALPHA, keepTrying, planeOf, RGB, requeue, takeGroup } from '../group';
import { add, floats, ints, multiply, scale, subtract, toFloat, toPair, where } from '../lanes';
import { leastOf, mostOf, ONES, PAIRS } from '../planes';
import { Queue, run } from '../run';
import { chooseSubsets } from './choose-subsets';
import { covariance, measureOffLine, offLineWithout, totalVariance } from './covariance';
import { line } from './line';
import { importanceIn } from './opacity';
import { Partitions } from './partitions';

/** A second plane must promise to gain at least this. */
const LEAST_GAIN: f32 = 8;
/** Subsets are considered for an error of this many times what their endpoints lose. */
const POOR: f32 = 2.5;

const LEAST_ALPHA_VARIANCE: f32 = 4;

/** By the channel to set apart. */
const SECOND_PLANE_QUEUES = memory.data(4 * 4);
for (let i = 0; i < 4; i++) store<Queue>(SECOND_PLANE_QUEUES + i * 4, new Queue());

export function secondPlaneQueue(apart: i32): Queue {
  return load<Queue>(SECOND_PLANE_QUEUES + apart * 4);
}

export const subsetQueue = new Queue();
/** Blocks that are planned a second time, with their subsets in view. */
const hardEdges = new Queue();
let hasHardEdges = false;
let hasRetries = false;

/** Takes a group for `planTries`: from the queue, and then from those that it has put off. */
export function takeGroupToPlan(queue: Queue): bool {
  hasHardEdges = queue.length === 0;
  return takeGroup(hasHardEdges ? hardEdges : queue);
}

/** A mask of the blocks whose texels gather at the two ends of `line`, as they do at an edge. */
function findHardEdges(): v128 {
  const middle = toPair(scale(add(line.firstPosition, line.lastPosition), 0.5));
  let distances = ints(0);
  for (let pair = 0; pair < PAIRS; pair++) {
    const distance = i16x8.abs(i16x8.sub(line.positions[pair], middle));
    distances = i32x4.add(distances, i32x4.dot_i16x8_s(distance, ONES[0]));
  }
  const ifAllAtEnds = scale(subtract(line.lastPosition, line.firstPosition), 8);
  return f32x4.gt(toFloat(distances), scale(ifAllAtEnds, 0.6));
}

/**
 * Returns a mask of the blocks that get no plane for now. A poor block with a hard edge is first put
 * off, so that the lanes are full when its subsets are chosen. It then gets them if they promise more.
 */
function setAsideForSubsets(partitions: Partitions, planeError: v128): v128 {
  let mask = f32x4.gt(planeError, floats(POOR * partitions.roundingError));
  if (!v128.any_true(mask)) return mask;
  mask = hasHardEdges
    ? f32x4.lt(chooseSubsets(partitions), planeError)
    : v128.and(mask, findHardEdges());
  requeue(v128.and(mask, (hasHardEdges ? subsetQueue : hardEdges).inEveryLane()));
  return mask;
}

/**
 * The part of a channel's variance that few indices cannot follow. It is none where the channel
 * has just two values, as a mask does.
 */
function varianceBetweenEnds(channel: i32): v128 {
  const below = subtract(line.means[channel], leastOf(planeOf(channel)));
  const above = subtract(mostOf(planeOf(channel)), line.means[channel]);
  const variance = covariance(channel, channel);
  return f32x4.pmin(variance, scale(subtract(multiply(below, above), variance), 2));
}

/** A mask of the blocks whose opacity takes two values, which only a plane of its own keeps. */
export function findHardAlpha(): v128 {
  const varies = f32x4.gt(covariance(ALPHA, ALPHA), floats(LEAST_ALPHA_VARIANCE));
  const isHard = v128.and(varies, f32x4.lt(varianceBetweenEnds(ALPHA), floats(1)));
  return run.alphaIsOpacity ? isHard : ints(0);
}

/** The variance that the indices of two planes must follow. A closer look pays only if it is high. */
function varianceForTwoPlanes(channels: i32, variance: v128): v128 {
  const isHigh = f32x4.gt(variance, floats(400));
  if (!v128.any_true(isHigh)) return variance;
  let sum = floats(0);
  for (let rest = channels; rest; rest &= rest - 1) sum = add(sum, varianceBetweenEnds(ctz(rest)));
  return where(isHigh, sum, variance);
}

/**
 * Call once `line` is aimed. Queues the blocks that may gain by other modes, and returns whether
 * any is still worth fitting with one line. The losses are the shares of the texels' variance
 * that the format's indices lose with one plane and with two. `twoPlaneRounding` is the error
 * that the coarser endpoints of two planes add.
 */
export function planTries(
  channels: i32,
  partitions: Partitions,
  onePlaneLoss: f32,
  twoPlaneLoss: f32,
  twoPlaneRounding: f32,
): bool {
  const variance = totalVariance();
  const offLine = measureOffLine();
  const onePlaneError = scale(add(offLine, scale(variance, onePlaneLoss)), 16);
  const isWorthIt = f32x4.gt(onePlaneError, floats(LEAST_GAIN + twoPlaneRounding));
  hasRetries = v128.any_true(isWorthIt);
  if (!hasRetries) return true;

  let planeQueue = ints(0);
  let leastLeft = floats(f32.MAX_VALUE);
  for (let rest = channels; rest; rest &= rest - 1) {
    const left = offLineWithout[ctz(rest)];
    const queue = secondPlaneQueue(ctz(rest)).inEveryLane();
    planeQueue = where(f32x4.lt(left, leastLeft), queue, planeQueue);
    leastLeft = f32x4.pmin(leastLeft, left);
  }
  const indexError = scale(varianceForTwoPlanes(channels, variance), twoPlaneLoss);
  const twoPlaneError = add(scale(add(leastLeft, indexError), 16), floats(twoPlaneRounding));
  const gain = subtract(onePlaneError, twoPlaneError);
  let wantsPlane = v128.and(isWorthIt, f32x4.gt(gain, floats(LEAST_GAIN)));
  let skipsLine = v128.and(wantsPlane, f32x4.gt(gain, scale(twoPlaneError, 0.3)));
  if (channels === RGB) {
    const isSetAside = setAsideForSubsets(partitions, f32x4.pmin(onePlaneError, twoPlaneError));
    wantsPlane = v128.andnot(wantsPlane, isSetAside);
    skipsLine = v128.or(skipsLine, isSetAside);
  } else if (run.alphaIsOpacity) {
    // Only with alpha set apart can the fit neglect clear texels, so that is the plane to try.
    const alphaVariance = covariance(ALPHA, ALPHA);
    const alphaVaries = v128.and(isWorthIt, f32x4.gt(alphaVariance, floats(LEAST_ALPHA_VARIANCE)));
    const cost = add(scale(alphaVariance, twoPlaneLoss), floats(twoPlaneRounding / 16));
    const isSure = v128.or(findHardAlpha(), f32x4.gt(offLine, scale(cost, 2)));
    const isLikely = v128.or(isSure, f32x4.gt(offLine, scale(cost, 0.15)));
    planeQueue = where(alphaVaries, secondPlaneQueue(ALPHA).inEveryLane(), planeQueue);
    wantsPlane = where(alphaVaries, isLikely, wantsPlane);
    skipsLine = where(alphaVaries, isSure, skipsLine);
  }
  requeue(v128.and(wantsPlane, planeQueue));
  hasRetries = v128.any_true(v128.andnot(wantsPlane, skipsLine));
  return keepTrying(v128.not(skipsLine));
}

/** The error of `line`, which is measured only if another mode will be compared with it. */
export function firstTryError(channels: i32): v128 {
  return hasRetries ? line.measureError(importanceIn(channels)) : floats(0);
}
