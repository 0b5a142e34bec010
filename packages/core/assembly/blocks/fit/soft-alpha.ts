// In the small levels of a cut-out, alpha wavers about the alpha test's cutoff. An error there moves
// the drawn edge a long way, and the level has too few blocks for such errors to cancel out.

import { ALPHA, keepTrying, planeOf, requeue, takeGroup } from '../group';
import { add, floats, ints, scale, square, subtract, toFloat } from '../lanes';
import { PAIRS } from '../planes';
import { Queue, run } from '../run';
import { covariance } from './covariance';
import { line } from './line';

const CUTOFF: f32 = 127.5;
/** Alpha is soft within this root mean square of the cutoff. A crisp edge is about 110 from it. */
const SOFT_DISTANCE: f32 = 80;
/** Neighbours' mean squared difference over the variance: 0.4 on a ramp, and about 2 in noise. */
const LEAST_ROUGHNESS: f32 = 1.25;
const SOFT_ALPHA_WEIGHT: f32 = 64;

const softBlocks = new Queue();

function squaredSteps(from: v128, to: v128): v128 {
  const steps = i16x8.sub(from, to);
  return i32x4.dot_i16x8_s(steps, steps);
}

/** The mean squared difference in alpha of 12 pairs of neighbours down, and 8 across. */
function neighbourDifference(): v128 {
  const alpha = planeOf(ALPHA);
  let sum = ints(0);
  for (let pair = 0; pair < PAIRS; pair++) {
    if (pair >= 2) sum = i32x4.add(sum, squaredSteps(alpha[pair], alpha[pair - 2]));
    if (pair & 1) sum = i32x4.add(sum, squaredSteps(alpha[pair], alpha[pair - 1]));
  }
  return scale(toFloat(sum), 1.0 / 20);
}

/** Call once `line` is aimed. Queues the blocks of soft alpha, and returns whether others remain. */
export function setSoftAlphaAside(): bool {
  if (!run.alphaIsOpacity) return true;
  const variance = covariance(ALPHA, ALPHA);
  const offCutoff = square(subtract(line.means[ALPHA], floats(CUTOFF)));
  const crossesCutoff = f32x4.lt(offCutoff, scale(variance, 5));
  const staysNear = f32x4.lt(add(offCutoff, variance), floats(SOFT_DISTANCE * SOFT_DISTANCE));
  const isNearCutoff = v128.and(crossesCutoff, staysNear);
  if (!v128.any_true(isNearCutoff)) return true;
  // Smooth alpha, as in smoke or glass, is more often blended, and there colour matters as much.
  const wavers = f32x4.gt(neighbourDifference(), scale(variance, LEAST_ROUGHNESS));
  const isSoft = v128.and(isNearCutoff, wavers);
  requeue(v128.and(isSoft, softBlocks.inEveryLane()));
  return keepTrying(v128.not(isSoft));
}

/** Tries modes on the blocks set aside, with alpha counting for more than colour. */
export function trySoftAlpha(tryModes: () => void): void {
  run.alphaWeight = SOFT_ALPHA_WEIGHT;
  while (takeGroup(softBlocks)) tryModes();
  run.alphaWeight = 1;
}
