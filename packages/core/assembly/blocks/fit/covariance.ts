// How the group's channels vary together, and the direction in which they vary most.
import { planeOf } from '../group';
import { add, divideSafely, floats, multiply, square, subtract, Vectors, where } from '../lanes';
import { createPlane, multiplyPlanes, ONES, sumOf, sumOfProducts } from '../planes';

/** Four rows of four. Channels that were left out have zeros. */
const matrix = Vectors.create(16);
const weighted = createPlane();

export function covariance(a: i32, b: i32): v128 {
  return matrix[4 * a + b];
}

/** Returns the share: one over the sum of `importance`. */
export function measureMeans(channels: i32, importance: Vectors, means: Vectors): v128 {
  const share = importance === ONES ? floats(1.0 / 16) : divideSafely(floats(1), sumOf(importance));
  for (let rest = channels; rest; rest &= rest - 1) {
    const texels = planeOf(ctz(rest));
    const sum = importance === ONES ? sumOf(texels) : sumOfProducts(texels, importance);
    means[ctz(rest)] = multiply(sum, share);
  }
  return share;
}

export function measureCovariance(
  channels: i32,
  means: Vectors,
  importance: Vectors,
  share: v128,
): void {
  for (let row = 0; row < 4; row++) {
    const entries = matrix.from(4 * row);
    entries[0] = entries[1] = entries[2] = entries[3] = floats(0);
  }
  for (let rest = channels; rest; rest &= rest - 1) {
    const a = ctz(rest);
    const plane =
      importance === ONES ? planeOf(a) : multiplyPlanes(weighted, planeOf(a), importance);
    for (let others = rest; others; others &= others - 1) {
      const b = ctz(others);
      const meanProduct = multiply(sumOfProducts(plane, planeOf(b)), share);
      const entry = subtract(meanProduct, multiply(means[a], means[b]));
      matrix[4 * a + b] = entry;
      matrix[4 * b + a] = entry;
    }
  }
}

function rowTimes(row: Vectors, r: v128, g: v128, b: v128, a: v128): v128 {
  const redAndGreen = add(multiply(row[0], r), multiply(row[1], g));
  return add(redAndGreen, add(multiply(row[2], b), multiply(row[3], a)));
}

/** By power iteration from the row of the channel that varies most. The length is arbitrary. */
export function findPrincipalAxis(channels: i32, axis: Vectors): void {
  let r = floats(0);
  let g = r;
  let b = r;
  let a = r;
  let widest = r;
  for (let rest = channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    const row = matrix.from(4 * channel);
    const isWider = f32x4.gt(row[channel], widest);
    widest = f32x4.pmax(widest, row[channel]);
    r = where(isWider, row[0], r);
    g = where(isWider, row[1], g);
    b = where(isWider, row[2], b);
    a = where(isWider, row[3], a);
  }
  for (let step = 0; step < 2; step++) {
    axis[0] = rowTimes(matrix, r, g, b, a);
    axis[1] = rowTimes(matrix.from(4), r, g, b, a);
    axis[2] = rowTimes(matrix.from(8), r, g, b, a);
    axis[3] = rowTimes(matrix.from(12), r, g, b, a);
    r = axis[0];
    g = axis[1];
    b = axis[2];
    a = axis[3];
  }
}

export function totalVariance(): v128 {
  return add(add(covariance(0, 0), covariance(1, 1)), add(covariance(2, 2), covariance(3, 3)));
}

function minorOf(a: i32, b: i32): v128 {
  return subtract(multiply(covariance(a, a), covariance(b, b)), square(covariance(a, b)));
}

/** By channel: what `measureOffLine` would return without that one. */
export const offLineWithout = Vectors.create(4);

/** Returns about how much of the variance lies off the principal axis. */
export function measureOffLine(): v128 {
  const total = totalVariance();
  const rg = minorOf(0, 1);
  const rb = minorOf(0, 2);
  const ra = minorOf(0, 3);
  const gb = minorOf(1, 2);
  const ga = minorOf(1, 3);
  const ba = minorOf(2, 3);
  const withoutAlpha = add(add(rg, rb), gb);
  offLineWithout[0] = divideSafely(add(add(gb, ga), ba), subtract(total, covariance(0, 0)));
  offLineWithout[1] = divideSafely(add(add(rb, ra), ba), subtract(total, covariance(1, 1)));
  offLineWithout[2] = divideSafely(add(add(rg, ra), ga), subtract(total, covariance(2, 2)));
  offLineWithout[3] = divideSafely(withoutAlpha, subtract(total, covariance(3, 3)));
  return divideSafely(add(withoutAlpha, add(add(ra, ga), ba)), total);
}
