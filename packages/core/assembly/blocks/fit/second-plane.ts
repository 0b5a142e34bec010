// BC7 and ASTC can give one channel indices of its own, for blocks that lie on no one line.

import { ALPHA, leastError, queueWhere, RGB, RGBA } from '../group';
import {
  add,
  divideSafely,
  floats,
  ints,
  multiply,
  scale,
  square,
  subtract,
  where,
} from '../lanes';
import { Queue, run } from '../run';
import { covariance } from './covariance';

/** A block's squared error below which no other mode is tried: 48 dB. */
export const GOOD_ENOUGH: f32 = 12;

/** By the channel to set apart, for opaque blocks and then for the others. */
const QUEUES = memory.data(8 * 4);
for (let i = 0; i < 8; i++) store<Queue>(QUEUES + i * 4, new Queue());

export function secondPlaneQueue(channels: i32, apart: i32): Queue {
  return load<Queue>(QUEUES + ((channels === RGB ? 0 : 4) + apart) * 4);
}

/** About how much of the channels' variance lies off their principal axis. */
function varianceOffLine(channels: i32): v128 {
  let trace = floats(0);
  let minors = floats(0);
  for (let rest = channels; rest; rest &= rest - 1) {
    const a = ctz(rest);
    trace = add(trace, covariance(a, a));
    for (let others = rest & (rest - 1); others; others &= others - 1) {
      const b = ctz(others);
      const minor = subtract(
        multiply(covariance(a, a), covariance(b, b)),
        square(covariance(a, b)),
      );
      minors = add(minors, minor);
    }
  }
  return divideSafely(minors, trace);
}

/** After one line has been tried, queues the blocks that may gain by a second plane. */
export function queueForSecondPlane(channels: i32, indexLoss: f32): void {
  if (!v128.any_true(f32x4.gt(leastError(), floats(GOOD_ENOUGH)))) return;

  let best = ints(0);
  let least = floats(f32.MAX_VALUE);
  for (let rest = channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    const left = varianceOffLine(channels & ~(1 << channel));
    best = where(f32x4.lt(left, least), ints(channel), best);
    least = f32x4.pmin(least, left);
  }
  let trace = floats(0);
  for (let rest = channels; rest; rest &= rest - 1)
    trace = add(trace, covariance(ctz(rest), ctz(rest)));
  const expected = add(scale(add(least, scale(trace, indexLoss)), 16), floats(GOOD_ENOUGH));
  let isPoor = f32x4.gt(leastError(), expected);
  if (channels === RGBA && run.alphaIsOpacity) {
    const alphaVaries = f32x4.gt(covariance(ALPHA, ALPHA), floats(4));
    best = where(alphaVaries, ints(ALPHA), best);
    isPoor = v128.or(isPoor, v128.and(alphaVaries, f32x4.gt(leastError(), floats(GOOD_ENOUGH))));
  }
  for (let rest = channels; rest; rest &= rest - 1) {
    const isBest = i32x4.eq(best, ints(ctz(rest)));
    queueWhere(v128.and(isPoor, isBest), secondPlaneQueue(channels, ctz(rest)));
  }
}
