// In the small levels of a cut-out, alpha wavers about the alpha test's cutoff. An error there moves
// the drawn edge a long way, and the level has too few blocks for such errors to cancel out.
import { covariance } from './covariance';
import { line } from './line';
import { ALPHA, keepTrying, requeue, takeGroup } from '../group';
import { add, floats, scale, square, subtract } from '../lanes';
import { Queue, run } from '../run';

const CUTOFF: f32 = 127.5;
/** Alpha is soft within this root mean square of the cutoff. A crisp edge is about 110 from it. */
const SOFT_DISTANCE: f32 = 72;
const SOFT_ALPHA_WEIGHT: f32 = 32;

const softBlocks = new Queue();

/** Call once `line` is aimed. Queues the blocks of soft alpha, and returns whether others remain. */
export function setSoftAlphaAside(): bool {
  if (!run.alphaIsOpacity) return true;
  const variance = covariance(ALPHA, ALPHA);
  const offCutoff = square(subtract(line.means[ALPHA], floats(CUTOFF)));
  const crossesCutoff = f32x4.lt(offCutoff, scale(variance, 5));
  const staysNear = f32x4.lt(add(offCutoff, variance), floats(run.T * run.T));
  const isSoft = v128.and(crossesCutoff, staysNear);
  requeue(v128.and(isSoft, softBlocks.inEveryLane()));
  return keepTrying(v128.not(isSoft));
}

/** Tries modes on the blocks set aside, with alpha counting for more than colour. */
export function trySoftAlpha(tryModes: () => void): void {
  run.alphaWeight = run.K;
  while (takeGroup(softBlocks)) tryModes();
  run.alphaWeight = 1;
}
