// The fit that BC1, BC5, BC7 and ASTC share: two endpoints, and for each texel an index that says
// how far between them it lies. A format calls `aim`, then `fit`, rounds the endpoints to what it
// can store, and calls `chooseIndices` and `measureError`.

import { ALPHA, planeOf } from '../group';
import {
  add,
  clamp,
  divideSafely,
  floats,
  multiply,
  scale,
  shorts,
  subtract,
  toPair,
  Vectors,
  where,
} from '../lanes';
import {
  createPlane,
  leastOf,
  mostOf,
  multiplyPlanes,
  ONES,
  PAIRS,
  sumOfProducts,
  ZEROS,
} from '../planes';
import { run } from '../run';
import { findPrincipalAxis, measureCovariance, measureMeans } from './covariance';

/** The importance of a texel that counts in full. A byte times this still fits in 16 bits. */
export const FULL_IMPORTANCE = 64;
/** An axis's components add up to about this, which keeps a texel's position within 16 bits. */
const AXIS_SIZE: f32 = 126;

/** What one index adds to a blend, in 256ths, by the number of bits in an index. */
const BLEND_STEPS = memory.data<u16>([0, 16384, 16384 / 3, 16384 / 7, 16384 / 15, 16384 / 31]);

const axis = Vectors.create(4);
const scratch = createPlane();
const weighted = createPlane();

/** Scales `axis` and rounds it to whole numbers, then finds each texel's position along it. */
function project(channels: i32, positions: Vectors): void {
  let size = floats(0);
  for (let rest = channels; rest; rest &= rest - 1) size = add(size, f32x4.abs(axis[ctz(rest)]));
  const factor = divideSafely(floats(AXIS_SIZE), size);
  let soFar = ZEROS;
  for (let rest = channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    const texels = planeOf(channel);
    axis[channel] = f32x4.nearest(multiply(axis[channel], factor));
    const component = toPair(axis[channel]);
    // @unroll
    for (let pair = 0; pair < PAIRS; pair++) {
      positions[pair] = i16x8.add(soFar[pair], i16x8.mul(texels[pair], component));
    }
    soFar = positions;
  }
}

@unmanaged
export class Line {
  channels: i32;
  indexBits: i32;
  /** The endpoints, by channel, as floats from 0 to 255. */
  start: Vectors = Vectors.create(4);
  end: Vectors = Vectors.create(4);
  indices: Vectors = createPlane();

  /** How far each index lies from `start` to `end`, in 64ths. */
  private blends: Vectors = createPlane();
  private importance: Vectors = ONES;
  /** The channels that decide the indices. Any others follow as well as they can. */
  private leaders: i32;
  means: Vectors = Vectors.create(4);
  /** Of the texels, along the direction that `aim` found. */
  positions: Vectors = createPlane();
  private share: v128;
  firstPosition: v128;
  lastPosition: v128;

  /** Finds the line's direction through some of the group's channels. */
  aim(channels: i32, importance: Vectors): void {
    this.channels = channels;
    this.leaders = channels;
    this.importance = importance;
    this.share = measureMeans(channels, importance, this.means);
    if (popcnt(channels) === 1) {
      axis[ctz(channels)] = floats(1);
    } else {
      measureCovariance(channels, this.means, importance, this.share);
      findPrincipalAxis(channels, axis);
    }
    project(channels, this.positions);
    const spanned = importance === ONES ? this.positions : this.positionsThatMatter();
    this.firstPosition = leastOf(spanned);
    this.lastPosition = mostOf(spanned);
  }

  /** Aims so that the indices serve alpha alone. */
  aimAlongAlpha(channels: i32): void {
    this.aim(1 << ALPHA, ONES);
    this.channels = channels;
    measureMeans(channels, ONES, this.means);
  }

  /** Places the endpoints for indices of this many bits, by least squares. */
  fit(indexBits: i32): void {
    this.indexBits = indexBits;
    this.spreadIndices(this.positions, this.firstPosition, this.lastPosition);
    const blends = this.blends;
    const share = this.share;
    const importance = this.importance;
    const counted = importance === ONES ? blends : multiplyPlanes(weighted, blends, importance);
    const meanBlend = multiply(sumOfProducts(counted, ONES), share);
    const meanSquare = multiply(sumOfProducts(counted, blends), share);
    const variance = subtract(meanSquare, multiply(meanBlend, meanBlend));
    // Where all the indices are the same, both endpoints go to the mean.
    const overVariance = v128.and(f32x4.div(floats(1), variance), f32x4.gt(variance, floats(0.01)));

    for (let rest = this.channels; rest; rest &= rest - 1) {
      const channel = ctz(rest);
      const mean = this.means[channel];
      const meanProduct = multiply(sumOfProducts(counted, planeOf(channel)), share);
      const slope = multiply(subtract(meanProduct, multiply(meanBlend, mean)), overVariance);
      const start = subtract(mean, multiply(slope, meanBlend));
      this.start[channel] = clamp(start, 0, 255);
      this.end[channel] = clamp(add(start, scale(slope, 64)), 0, 255);
    }
  }

  /** Gives each texel the index nearest to it between the present endpoints. */
  chooseIndices(): void {
    if (popcnt(this.leaders) === 1) {
      // One channel has one direction, so the positions stand.
      const first = scale(this.start[ctz(this.leaders)], AXIS_SIZE);
      this.spreadIndices(this.positions, first, scale(this.end[ctz(this.leaders)], AXIS_SIZE));
      return;
    }
    for (let rest = this.channels; rest; rest &= rest - 1) {
      axis[ctz(rest)] = subtract(this.end[ctz(rest)], this.start[ctz(rest)]);
    }
    project(this.channels, scratch);
    this.spreadIndices(scratch, this.positionOf(this.start), this.positionOf(this.end));
  }

  /** The sum of the squared errors, with `ONES` for texels that all count in full. */
  measureError(colorImportance: Vectors): v128 {
    let error = floats(0);
    for (let rest = this.channels; rest; rest &= rest - 1) {
      const channel = ctz(rest);
      const misses = this.missesIn(channel);
      if (channel === ALPHA) {
        error = add(error, scale(sumOfProducts(misses, misses), run.alphaWeight));
      } else if (colorImportance === ONES) {
        error = add(error, sumOfProducts(misses, misses));
      } else {
        const sum = sumOfProducts(multiplyPlanes(weighted, misses, colorImportance), misses);
        error = add(error, scale(sum, 1.0 / <f32>FULL_IMPORTANCE));
      }
    }
    return error;
  }

  /** Exchanges the endpoints of some blocks, and turns their indices round to match. */
  reverseWhere(mask: v128): void {
    for (let rest = this.channels; rest; rest &= rest - 1) {
      const channel = ctz(rest);
      const start = this.start[channel];
      this.start[channel] = where(mask, this.end[channel], start);
      this.end[channel] = where(mask, start, this.end[channel]);
    }
    const indices = this.indices;
    const flipped = v128.and(mask, shorts((1 << this.indexBits) - 1));
    // @unroll
    for (let pair = 0; pair < PAIRS; pair++) indices[pair] = v128.xor(indices[pair], flipped);
  }

  private positionOf(color: Vectors): v128 {
    let position = floats(0);
    for (let rest = this.channels; rest; rest &= rest - 1) {
      position = add(position, multiply(color[ctz(rest)], axis[ctz(rest)]));
    }
    return position;
  }

  /** Texels that hardly count are moved to the mean, so that they do not stretch the line. */
  private positionsThatMatter(): Vectors {
    const middle = toPair(this.positionOf(this.means));
    const threshold = toPair(scale(mostOf(this.importance), 0.2));
    const importance = this.importance;
    const positions = this.positions;
    // @unroll
    for (let pair = 0; pair < PAIRS; pair++) {
      scratch[pair] = where(i16x8.gt_s(importance[pair], threshold), positions[pair], middle);
    }
    return scratch;
  }

  /** Spaces the indices evenly from one position to another. */
  private spreadIndices(positions: Vectors, first: v128, last: v128): void {
    const lastIndex = (1 << this.indexBits) - 1;
    // Distances are measured in ticks, of which there are about 128 from first to last.
    const tickBits = 7 - this.indexBits;
    const lastTick = lastIndex << tickBits;
    const tick = f32x4.div(subtract(last, first), floats(<f32>lastTick));
    // A fraction of 15 bits. Where the endpoints are equal it is 0, and so is every index.
    const fraction = f32x4.pmin(f32x4.div(floats(32768), tick), floats(32767));
    const toTicks = toPair(v128.and(fraction, f32x4.gt(tick, floats(0))));
    // The multiplication rounds, so half a tick is taken off first.
    const origin = toPair(add(first, scale(tick, 0.5)));
    const halfIndex = shorts(1 << (tickBits - 1));
    const toBlend = shorts(load<u16>(BLEND_STEPS + 2 * this.indexBits));
    const indices = this.indices;
    const blends = this.blends;
    // @unroll
    for (let pair = 0; pair < PAIRS; pair++) {
      const ticks = i16x8.q15mulr_sat_s(i16x8.sub(positions[pair], origin), toTicks);
      const bounded = i16x8.min_s(i16x8.max_s(ticks, shorts(0)), shorts(lastTick));
      const index = i16x8.shr_u(i16x8.add(bounded, halfIndex), tickBits);
      indices[pair] = index;
      blends[pair] = i16x8.shr_u(i16x8.add(i16x8.mul(index, toBlend), shorts(128)), 8);
    }
  }

  /** What a decoder would give, less the texels. */
  private missesIn(channel: i32): Vectors {
    const origin = toPair(add(scale(this.start[channel], 64), floats(32)));
    const span = toPair(subtract(this.end[channel], this.start[channel]));
    const texels = planeOf(channel);
    const blends = this.blends;
    const misses = scratch;
    // @unroll
    for (let pair = 0; pair < PAIRS; pair++) {
      const decoded = i16x8.shr_u(i16x8.add(origin, i16x8.mul(span, blends[pair])), 6);
      misses[pair] = i16x8.sub(decoded, texels[pair]);
    }
    return misses;
  }
}

/** The formats take turns with these. The second is for a second plane or a second subset. */
export const line = new Line();
export const secondLine = new Line();
