// A plane holds one 16-bit number for each texel of four blocks. Each row of the blocks takes two
// vectors: the first pairs columns 0 and 2, and the second columns 1 and 3.
import { firstOfPair, ints, secondOfPair, shorts, sumOfPair, toFloat, Vectors } from './lanes';

export const PAIRS = 8;

export function createPlane(fill: i32 = 0): Vectors {
  const plane = Vectors.create(PAIRS);
  for (let pair = 0; pair < PAIRS; pair++) plane[pair] = shorts(fill);
  return plane;
}

export const ZEROS = createPlane();
export const ONES = createPlane(1);

/** Over each block's texels, as a float. */
export function sumOfProducts(a: Vectors, b: Vectors): v128 {
  let sum = ints(0);
  // @unroll
  for (let pair = 0; pair < PAIRS; pair++) {
    const products = i32x4.dot_i16x8_s(a[pair], b[pair]);
    sum = pair === 0 ? products : i32x4.add(sum, products);
  }
  return toFloat(sum);
}

/** Of numbers up to 4,095. */
export function sumOf(plane: Vectors): v128 {
  let sums = shorts(0);
  // @unroll
  for (let pair = 0; pair < PAIRS; pair++) sums = i16x8.add(sums, plane[pair]);
  return sumOfPair(sums);
}

export function multiplyPlanes(product: Vectors, a: Vectors, b: Vectors): Vectors {
  // @unroll
  for (let pair = 0; pair < PAIRS; pair++) product[pair] = i16x8.mul(a[pair], b[pair]);
  return product;
}

/** Each block's least number, as a float. */
export function leastOf(plane: Vectors): v128 {
  let least = plane[0];
  // @unroll
  for (let pair = 0; pair < PAIRS; pair++) least = i16x8.min_s(least, plane[pair]);
  return toFloat(i32x4.min_s(firstOfPair(least), secondOfPair(least)));
}

export function mostOf(plane: Vectors): v128 {
  let most = plane[0];
  // @unroll
  for (let pair = 0; pair < PAIRS; pair++) most = i16x8.max_s(most, plane[pair]);
  return toFloat(i32x4.max_s(firstOfPair(most), secondOfPair(most)));
}

/** A row's four numbers in one integer, `bits` apart, with column 0 lowest. */
export function packRow(plane: Vectors, row: i32, bits: i32): v128 {
  const halves = v128.or(plane[2 * row], i16x8.shl(plane[2 * row + 1], bits));
  return i32x4.dot_i16x8_s(halves, ints(1 | (0x10000 << (2 * bits))));
}
