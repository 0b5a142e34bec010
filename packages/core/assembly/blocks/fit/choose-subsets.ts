// Picks a block's pattern from its subsets' covariance alone, at a fraction of the cost of a fit.

import { BLUE, GREEN, planeOf, RED, setNotes } from '../group';
import {
  add,
  divideSafely,
  floats,
  ints,
  multiply,
  scale,
  square,
  subtract,
  sumOfPair,
  toFloat,
  Vectors,
  where,
} from '../lanes';
import { leastOf, mostOf, PAIRS } from '../planes';
import { line } from './line';
import { isInFirst, Partitions, patternAbove } from './partitions';

/** Sums over some texels: of one, of each channel, and of each product of two channels. */
enum Moment {
  Count,
  R,
  G,
  B,
  RR,
  GG,
  BB,
  RG,
  RB,
  GB,
  Length,
}

const whole = Vectors.create(Moment.Length);
const part = Vectors.create(Moment.Length);
const entries = Vectors.create(1);

function addProducts(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

/** Of the first subset. */
function measureMoments(moments: Vectors, entries: v128): void {
  let count = ints(0);
  let r = count;
  let g = count;
  let b = count;
  let rr = count;
  let gg = count;
  let bb = count;
  let rg = count;
  let rb = count;
  let gb = count;
  for (let pair = 0; pair < PAIRS; pair++) {
    const isFirst = isInFirst(entries, pair);
    const red = v128.and(planeOf(RED)[pair], isFirst);
    const green = v128.and(planeOf(GREEN)[pair], isFirst);
    const blue = v128.and(planeOf(BLUE)[pair], isFirst);
    count = i16x8.sub(count, isFirst);
    r = i16x8.add(r, red);
    g = i16x8.add(g, green);
    b = i16x8.add(b, blue);
    rr = addProducts(rr, red, red);
    gg = addProducts(gg, green, green);
    bb = addProducts(bb, blue, blue);
    rg = addProducts(rg, red, green);
    rb = addProducts(rb, red, blue);
    gb = addProducts(gb, green, blue);
  }
  moments[Moment.Count] = sumOfPair(count);
  moments[Moment.R] = sumOfPair(r);
  moments[Moment.G] = sumOfPair(g);
  moments[Moment.B] = sumOfPair(b);
  moments[Moment.RR] = toFloat(rr);
  moments[Moment.GG] = toFloat(gg);
  moments[Moment.BB] = toFloat(bb);
  moments[Moment.RG] = toFloat(rg);
  moments[Moment.RB] = toFloat(rb);
  moments[Moment.GB] = toFloat(gb);
}

function scatter(product: Moment, a: Moment, b: Moment, share: v128): v128 {
  return subtract(part[product], multiply(multiply(part[a], share), part[b]));
}

/** About what a line through `part` misses: all that lies off it, and a share of what lies along. */
function errorOfPart(indexLoss: f32): v128 {
  const share = f32x4.div(floats(1), part[Moment.Count]);
  const red = scatter(Moment.RR, Moment.R, Moment.R, share);
  const green = scatter(Moment.GG, Moment.G, Moment.G, share);
  const blue = scatter(Moment.BB, Moment.B, Moment.B, share);
  let minors = add(multiply(red, green), multiply(add(red, green), blue));
  minors = subtract(minors, square(scatter(Moment.RG, Moment.R, Moment.G, share)));
  minors = subtract(minors, square(scatter(Moment.RB, Moment.R, Moment.B, share)));
  minors = subtract(minors, square(scatter(Moment.GB, Moment.G, Moment.B, share)));
  const trace = add(add(red, green), blue);
  return add(divideSafely(minors, trace), scale(trace, indexLoss));
}

/**
 * Call once `line` is aimed. Cuts each block across the middle of each channel and of the line, so
 * that no subset has all of three colours. Notes the best of the nearest patterns, and returns about
 * what error it leaves.
 */
export function chooseSubsets(partitions: Partitions): v128 {
  measureMoments(whole, ints(0));
  let best = ints(0);
  let least = floats(f32.MAX_VALUE);
  for (let cut = 0; cut < 4; cut++) {
    const plane = cut < 3 ? planeOf(cut) : line.positions;
    entries[0] = patternAbove(plane, scale(add(leastOf(plane), mostOf(plane)), 0.5));
    for (let lane = 0; lane < 4; lane++) {
      entries.setLane(0, lane, partitions.nearestTo(entries.lane(0, lane)));
    }
    measureMoments(part, entries[0]);
    let error = errorOfPart(partitions.indexLoss);
    for (let i = 0; i < Moment.Length; i++) part[i] = subtract(whole[i], part[i]);
    error = add(error, errorOfPart(partitions.indexLoss));
    best = where(f32x4.lt(error, least), entries[0], best);
    least = f32x4.pmin(least, error);
  }
  setNotes(best);
  return add(least, floats(partitions.roundingError));
}
