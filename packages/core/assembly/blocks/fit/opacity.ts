import { ALPHA, planeOf } from '../group';
import { floats, shorts, Vectors, where } from '../lanes';
import { createPlane, leastOf, mostOf, ONES, PAIRS } from '../planes';
import { run } from '../run';
import { FULL_IMPORTANCE, Line } from './line';

/** The colour of a clear texel still counts a little, since filtering mixes it into its neighbours. */
const LEAST_IMPORTANCE = 2;

const visibility = createPlane();

/** How much the colour of each texel counts, in a group that has these channels. */
export function importanceIn(channels: i32): Vectors {
  if (!run.alphaIsOpacity || !(channels & (1 << ALPHA))) return ONES;
  for (let pair = 0; pair < PAIRS; pair++) {
    const scaled = i16x8.mul(planeOf(ALPHA)[pair], shorts(FULL_IMPORTANCE - LEAST_IMPORTANCE + 1));
    visibility[pair] = i16x8.add(i16x8.shr_u(scaled, 8), shorts(LEAST_IMPORTANCE));
  }
  return visibility;
}

/** Least squares pulls endpoints inwards, which would veil clear texels and thin opaque ones. */
export function keepClearAndOpaque(line: Line): void {
  if (!run.alphaIsOpacity || !(line.channels & (1 << ALPHA))) return;
  const hasClear = f32x4.eq(leastOf(planeOf(ALPHA)), floats(0));
  const hasOpaque = f32x4.eq(mostOf(planeOf(ALPHA)), floats(255));
  const start = line.start[ALPHA];
  const end = line.end[ALPHA];
  const rises = f32x4.le(start, end);
  const low = where(hasClear, floats(0), f32x4.pmin(start, end));
  const high = where(hasOpaque, floats(255), f32x4.pmax(start, end));
  line.start[ALPHA] = where(rises, low, high);
  line.end[ALPHA] = where(rises, high, low);
}
