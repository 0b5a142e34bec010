// The fit that BC1, BC5, BC7 and ASTC share: two endpoints, and for each texel an index that says
// how far between them it lies. A format calls `aim`, then `fit`, rounds the endpoints to what it
// can store, and calls `chooseIndices` and `measureError`.
import { ALPHA, BLUE, GREEN, planeOf, RED } from '../group';
import {
  add,
  clamp,
  divideSafely,
  floats,
  multiply,
  scale,
  shorts,
  subtract,
  toFloat,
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
} from '../planes';
import { findPrincipalAxis, measureCovariance } from './covariance';

/** The importance of a texel that counts in full. A byte times this still fits in 16 bits. */
export const FULL_IMPORTANCE = 64;
/** An axis's components add up to about this, which keeps a texel's position within 16 bits. */
const AXIS_SIZE: f32 = 126;

const axis = Vectors.create(4);
const scratch = createPlane();

/** Scales `axis` and rounds it to whole numbers, then finds each texel's position along it. */
function project(channels: i32, positions: Vectors): void {
  let size = floats(0);
  for (let rest = channels; rest; rest &= rest - 1) size = add(size, f32x4.abs(axis[ctz(rest)]));
  const factor = divideSafely(floats(AXIS_SIZE), size);
  for (let rest = channels; rest; rest &= rest - 1) {
    axis[ctz(rest)] = f32x4.nearest(multiply(axis[ctz(rest)], factor));
  }
  const red = toPair(axis[RED]);
  const green = toPair(axis[GREEN]);
  const blue = toPair(axis[BLUE]);
  const alpha = toPair(axis[ALPHA]);
  for (let pair = 0; pair < PAIRS; pair++) {
    let sum = shorts(0);
    if (channels & (1 << RED)) sum = i16x8.mul(planeOf(RED)[pair], red);
    if (channels & (1 << GREEN)) sum = i16x8.add(sum, i16x8.mul(planeOf(GREEN)[pair], green));
    if (channels & (1 << BLUE)) sum = i16x8.add(sum, i16x8.mul(planeOf(BLUE)[pair], blue));
    if (channels & (1 << ALPHA)) sum = i16x8.add(sum, i16x8.mul(planeOf(ALPHA)[pair], alpha));
    positions[pair] = sum;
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
  private means: Vectors = Vectors.create(4);
  private positions: Vectors = createPlane();
  private share: v128;
  private firstPosition: v128;
  private lastPosition: v128;

  /** Finds the line's direction through some of the group's channels. */
  aim(channels: i32, importance: Vectors = ONES): void {
    this.channels = channels;
    this.importance = importance;
    this.share = floats(1.0 / 16);
    if (importance !== ONES) this.share = divideSafely(floats(1), sumOfProducts(importance, ONES));
    for (let rest = channels; rest; rest &= rest - 1) {
      this.means[ctz(rest)] = multiply(sumOfProducts(planeOf(ctz(rest)), importance), this.share);
    }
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

  /** Places the endpoints for indices of this many bits. */
  fit(indexBits: i32): void {
    this.indexBits = indexBits;
    this.spreadIndices(this.positions, this.firstPosition, this.lastPosition);
    this.refit();
  }

  /** Moves the endpoints to where they suit the present indices best, by least squares. */
  refit(): void {
    const blends = this.blends;
    const share = this.share;
    const importance = this.importance;
    const weighted = importance === ONES ? blends : multiplyPlanes(scratch, blends, importance);
    const meanBlend = multiply(sumOfProducts(weighted, ONES), share);
    const meanSquare = multiply(sumOfProducts(weighted, blends), share);
    const variance = subtract(meanSquare, multiply(meanBlend, meanBlend));
    // Where all the indices are the same, both endpoints go to the mean.
    const overVariance = v128.and(f32x4.div(floats(1), variance), f32x4.gt(variance, floats(0.01)));

    for (let rest = this.channels; rest; rest &= rest - 1) {
      const channel = ctz(rest);
      const mean = this.means[channel];
      const meanProduct = multiply(sumOfProducts(weighted, planeOf(channel)), share);
      const slope = multiply(subtract(meanProduct, multiply(meanBlend, mean)), overVariance);
      const start = subtract(mean, multiply(slope, meanBlend));
      this.start[channel] = clamp(start, 0, 255);
      this.end[channel] = clamp(add(start, scale(slope, 64)), 0, 255);
    }
  }

  /** Gives each texel the index nearest to it between the present endpoints. */
  chooseIndices(): void {
    for (let rest = this.channels; rest; rest &= rest - 1) {
      axis[ctz(rest)] = subtract(this.end[ctz(rest)], this.start[ctz(rest)]);
    }
    project(this.channels, scratch);
    this.spreadIndices(scratch, this.positionOf(this.start), this.positionOf(this.end));
  }

  /** The sum of the squared errors, with `ONES` for texels that all count in full. */
  measureError(colorImportance: Vectors = ONES, alphaImportance: Vectors = ONES): v128 {
    let error = floats(0);
    for (let rest = this.channels; rest; rest &= rest - 1) {
      const channel = ctz(rest);
      const importance = channel === ALPHA ? alphaImportance : colorImportance;
      error = add(error, this.errorIn(channel, importance));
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
    for (let pair = 0; pair < PAIRS; pair++) {
      const matters = i16x8.gt_s(this.importance[pair], threshold);
      scratch[pair] = where(matters, this.positions[pair], middle);
    }
    return scratch;
  }

  /** Spaces the indices evenly from one position to another. */
  private spreadIndices(positions: Vectors, first: v128, last: v128): void {
    const lastIndex = (1 << this.indexBits) - 1;
    const origin = toPair(first);
    // A fraction with 15 bits, which turns a distance into 128ths of the way.
    const stretch = divideSafely(floats(128 * 32768), subtract(last, first));
    const to128ths = toPair(f32x4.pmin(stretch, floats(32767)));
    const toIndex = shorts(lastIndex);
    const toBlend = shorts((64 * 256) / lastIndex);
    const indices = this.indices;
    const blends = this.blends;
    for (let pair = 0; pair < PAIRS; pair++) {
      const unbounded = i16x8.q15mulr_sat_s(i16x8.sub(positions[pair], origin), to128ths);
      const way = i16x8.min_s(i16x8.max_s(unbounded, shorts(0)), shorts(128));
      const index = i16x8.shr_u(i16x8.add(i16x8.mul(way, toIndex), shorts(64)), 7);
      indices[pair] = index;
      blends[pair] = i16x8.shr_u(i16x8.add(i16x8.mul(index, toBlend), shorts(128)), 8);
    }
  }

  private errorIn(channel: i32, importance: Vectors): v128 {
    const origin = toPair(add(scale(this.start[channel], 64), floats(32)));
    const span = toPair(subtract(this.end[channel], this.start[channel]));
    const texels = planeOf(channel);
    const blends = this.blends;
    let sum = shorts(0);
    for (let pair = 0; pair < PAIRS; pair++) {
      const decoded = i16x8.shr_u(i16x8.add(origin, i16x8.mul(span, blends[pair])), 6);
      const miss = i16x8.sub(decoded, texels[pair]);
      const weighted = importance === ONES ? miss : i16x8.mul(miss, importance[pair]);
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(weighted, miss));
    }
    return importance === ONES ? toFloat(sum) : scale(toFloat(sum), 1.0 / <f32>FULL_IMPORTANCE);
  }
}

/** The formats take turns with these. The second is for a second plane or a second subset. */
export const line = new Line();
export const secondLine = new Line();
