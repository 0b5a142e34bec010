// The encoders work on four blocks at once, one in each 32-bit lane, so nothing crosses lanes.
// A lane holds a float or an integer about its block, or a pair of its texels in 16 bits each.

/** An array of vectors that lives as long as the module. */
@unmanaged
export class Vectors {
  static create(length: i32): Vectors {
    return changetype<Vectors>(heap.alloc(length * 16));
  }

  @operator('[]')
  get(index: i32): v128 {
    return v128.load(changetype<usize>(this) + index * 16);
  }

  @operator('[]=')
  set(index: i32, value: v128): void {
    v128.store(changetype<usize>(this) + index * 16, value);
  }

  lane(index: i32, lane: i32): i32 {
    return load<i32>(changetype<usize>(this) + index * 16 + lane * 4);
  }

  setLane(index: i32, lane: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + index * 16 + lane * 4, value);
  }

  from(index: i32): Vectors {
    return changetype<Vectors>(changetype<usize>(this) + index * 16);
  }
}

export function floats(value: f32): v128 {
  return f32x4.splat(value);
}

export function ints(value: i32): v128 {
  return i32x4.splat(value);
}

export function shorts(value: i32): v128 {
  return i16x8.splat(<i16>value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function subtract(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function multiply(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function scale(value: v128, factor: f32): v128 {
  return f32x4.mul(value, floats(factor));
}

export function square(value: v128): v128 {
  return f32x4.mul(value, value);
}

/** For a divisor that is never negative, but may be zero. */
export function divideSafely(dividend: v128, divisor: v128): v128 {
  return f32x4.div(dividend, f32x4.pmax(divisor, floats(1e-12)));
}

export function clamp(value: v128, least: f32, most: f32): v128 {
  return f32x4.pmin(f32x4.pmax(value, floats(least)), floats(most));
}

export function where(mask: v128, ifSet: v128, otherwise: v128): v128 {
  return v128.bitselect(ifSet, otherwise, mask);
}

export function toFloat(integers: v128): v128 {
  return f32x4.convert_i32x4_s(integers);
}

/** Adding this to a small float leaves it rounded in the low bits, faster than a conversion does. */
const ROUNDER: f32 = 12582912;

export function toInt(value: v128): v128 {
  return i32x4.sub(add(value, floats(ROUNDER)), floats(ROUNDER));
}

/** A float, rounded, for both texels of a pair. */
export function toPair(value: v128): v128 {
  const rounded = add(value, floats(ROUNDER));
  return v128.shuffle<i16>(rounded, rounded, 0, 0, 2, 2, 4, 4, 6, 6);
}

export function firstOfPair(pair: v128): v128 {
  return i32x4.shr_s(i32x4.shl(pair, 16), 16);
}

export function secondOfPair(pair: v128): v128 {
  return i32x4.shr_s(pair, 16);
}

/** As a float. */
export function sumOfPair(pair: v128): v128 {
  return toFloat(i32x4.add(firstOfPair(pair), secondOfPair(pair)));
}

/** Each lane's byte of a table. */
export function lookUp(table: usize, indices: v128): v128 {
  let found = ints(0);
  found = v128.load8_lane(table + i32x4.extract_lane(indices, 0), found, 0);
  found = v128.load8_lane(table + i32x4.extract_lane(indices, 1), found, 4);
  found = v128.load8_lane(table + i32x4.extract_lane(indices, 2), found, 8);
  return v128.load8_lane(table + i32x4.extract_lane(indices, 3), found, 12);
}

/** Stores the columns of the matrix whose rows are given. */
export function transpose(columns: Vectors, a: v128, b: v128, c: v128, d: v128): void {
  const topLeft = v128.shuffle<i32>(a, b, 0, 4, 1, 5);
  const bottomLeft = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
  const topRight = v128.shuffle<i32>(a, b, 2, 6, 3, 7);
  const bottomRight = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
  columns[0] = v128.shuffle<i64>(topLeft, bottomLeft, 0, 2);
  columns[1] = v128.shuffle<i64>(topLeft, bottomLeft, 1, 3);
  columns[2] = v128.shuffle<i64>(topRight, bottomRight, 0, 2);
  columns[3] = v128.shuffle<i64>(topRight, bottomRight, 1, 3);
}
