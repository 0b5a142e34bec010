// BC7 and ASTC first try one line through each block. Where that does badly, they may give one
// channel indices of its own (a second plane), or split the texels into two subsets. Those modes
// cost more than the first, so this decides which blocks are worth them.
import { covariance, totalVariance, varianceOffLine } from './covariance';
import { ALPHA, leastError, queueWhere, RGBA } from '../group';
import { add, floats, ints, scale, where } from '../lanes';
import { Queue, run } from '../run';

/** A block's squared error that no other mode is tried for: 54 dB. */
const GOOD_ENOUGH: f32 = 12;
/** Subsets have coarse endpoints and take long to choose, so they need more to gain. */
const POOR: f32 = 400;

/** By the channel to set apart. */
const SECOND_PLANE_QUEUES = memory.data(4 * 4);
for (let i = 0; i < 4; i++) store<Queue>(SECOND_PLANE_QUEUES + i * 4, new Queue());

export function secondPlaneQueue(apart: i32): Queue {
  return load<Queue>(SECOND_PLANE_QUEUES + apart * 4);
}

export const subsetQueue = new Queue();

function errorExceeds(limit: v128): v128 {
  return f32x4.gt(leastError(), limit);
}

/**
 * Call after one line has been tried. `indexLoss` is the share of the texels' variance that the
 * format's indices lose when they serve two planes.
 */
export function queueRetries(channels: i32, indexLoss: f32): void {
  const isWorthRetrying = errorExceeds(floats(GOOD_ENOUGH));
  if (!v128.any_true(isWorthRetrying)) return;

  let apart = ints(0);
  let leastLeft = floats(f32.MAX_VALUE);
  for (let rest = channels; rest; rest &= rest - 1) {
    const left = varianceOffLine(channels & ~(1 << ctz(rest)));
    apart = where(f32x4.lt(left, leastLeft), ints(ctz(rest)), apart);
    leastLeft = f32x4.pmin(leastLeft, left);
  }
  const expected = scale(add(leastLeft, scale(totalVariance(channels), indexLoss)), 16);
  let wantsPlane = errorExceeds(add(expected, floats(GOOD_ENOUGH)));
  if (channels === RGBA && run.alphaIsOpacity) {
    // The covariance counts the colour of clear texels in full, so it is no guide here.
    const alphaVaries = f32x4.gt(covariance(ALPHA, ALPHA), floats(4));
    apart = where(alphaVaries, ints(ALPHA), apart);
    wantsPlane = v128.or(wantsPlane, v128.and(alphaVaries, isWorthRetrying));
  }
  for (let rest = channels; rest; rest &= rest - 1) {
    queueWhere(v128.and(wantsPlane, i32x4.eq(apart, ints(ctz(rest)))), secondPlaneQueue(ctz(rest)));
  }
  queueForSubsets(v128.not(wantsPlane));
}

/** Call for the blocks that have been tried in every other mode. */
export function queueForSubsets(mask: v128): void {
  queueWhere(v128.and(mask, errorExceeds(floats(POOR))), subsetQueue);
}
