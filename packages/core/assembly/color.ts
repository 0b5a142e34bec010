import {
  P3_BLUE_IN_BLUE,
  P3_RED_IN_BLUE,
  P3_RED_IN_GREEN,
  P3_RED_IN_RED,
  WEIGHT_FLOOR,
} from '../src/kernels/constants';
import { clamp, splatAlpha, squaredLength, TEXEL, withAlpha } from './lanes';

export function weigh(row: usize, count: i32): void {
  const floor = f32x4.splat(WEIGHT_FLOOR as f32);
  for (const end = row + count * TEXEL; row < end; row += TEXEL) {
    const texel = v128.load(row);
    const weight = f32x4.add(f32x4.pmax(splatAlpha(texel), f32x4.splat(0)), floor);
    v128.store(row, withAlpha(f32x4.mul(texel, weight), weight));
  }
}

export function restore(
  row: usize,
  out: usize,
  count: i32,
  unweigh: bool,
  premultiply: bool,
  lowestAt: usize,
  highestAt: usize,
): void {
  const floor = f32x4.splat(WEIGHT_FLOOR as f32);
  const lowest = v128.load(lowestAt);
  const highest = v128.load(highestAt);
  for (const end = row + count * TEXEL; row < end; row += TEXEL, out += TEXEL) {
    let texel = v128.load(row);
    if (unweigh) {
      const weight = splatAlpha(texel);
      const color = v128.and(f32x4.div(texel, weight), f32x4.ne(weight, f32x4.splat(0)));
      texel = withAlpha(color, f32x4.sub(weight, floor));
    }
    texel = clamp(texel, lowest, highest);
    if (premultiply) texel = withAlpha(f32x4.mul(texel, splatAlpha(texel)), texel);
    v128.store(out, texel);
  }
}

/** A first guess at x^0.4 and x^(1/3) alike. */
function threeEighthsPower(x: v128): v128 {
  const quarter = f32x4.sqrt(f32x4.sqrt(x));
  return f32x4.mul(quarter, f32x4.sqrt(quarter));
}

export function toLinear(row: usize, count: i32): void {
  const offset = f32x4.splat(0.055);
  const span = f32x4.add(f32x4.splat(1), offset);
  for (const end = row + count * TEXEL; row < end; row += TEXEL) {
    const texel = v128.load(row);
    const base = f32x4.div(f32x4.add(texel, offset), span);
    const square = f32x4.mul(base, base);
    let root = threeEighthsPower(base);
    for (let step = 0; step < 3; step++) {
      const rootSquared = f32x4.mul(root, root);
      const error = f32x4.sub(f32x4.div(square, f32x4.mul(rootSquared, rootSquared)), root);
      root = f32x4.add(root, f32x4.mul(error, f32x4.splat(0.2)));
    }
    const curved = f32x4.gt(texel, f32x4.splat(0.04045));
    const light = v128.bitselect(
      f32x4.mul(square, root),
      f32x4.div(texel, f32x4.splat(12.92)),
      curved,
    );
    v128.store(row, withAlpha(light, texel));
  }
}

export function toSrgb(row: usize, count: i32): void {
  for (const end = row + count * TEXEL; row < end; row += TEXEL) {
    const texel = v128.load(row);
    const half = f32x4.sqrt(texel);
    let root = threeEighthsPower(half);
    for (let step = 0; step < 3; step++) {
      const error = f32x4.sub(f32x4.div(half, f32x4.mul(root, root)), root);
      root = f32x4.add(root, f32x4.mul(error, f32x4.splat((1.0 / 3.0) as f32)));
    }
    const power = f32x4.mul(f32x4.sqrt(half), root);
    const curve = f32x4.sub(f32x4.mul(power, f32x4.splat(1.055)), f32x4.splat(0.055));
    const curved = f32x4.gt(texel, f32x4.splat(0.0031308));
    v128.store(
      row,
      withAlpha(v128.bitselect(curve, f32x4.mul(texel, f32x4.splat(12.92)), curved), texel),
    );
  }
}

export function toLuminance(row: usize, count: i32): void {
  for (const end = row + count * TEXEL; row < end; row += TEXEL) {
    const green = load<f32>(row, 4);
    store<f32>(
      row,
      green + ((load<f32>(row) - green) * 0.2126 + (load<f32>(row, 8) - green) * 0.0722),
    );
  }
}

export function fromP3(row: usize, count: i32): void {
  for (const end = row + count * TEXEL; row < end; row += TEXEL) {
    const green = load<f32>(row, 4);
    const red = load<f32>(row) - green;
    const blue = load<f32>(row, 8) - green;
    store<f32>(row, green + red * (P3_RED_IN_RED as f32));
    store<f32>(row, green + red * (P3_RED_IN_GREEN as f32), 4);
    store<f32>(row, green + (red * (P3_RED_IN_BLUE as f32) + blue * (P3_BLUE_IN_BLUE as f32)), 8);
  }
}

export function rebuildZ(row: usize, count: i32): void {
  for (const end = row + count * TEXEL; row < end; row += TEXEL) {
    const x = load<f32>(row);
    const y = load<f32>(row, 4);
    const rest: f32 = 1 - (x * x + y * y);
    store<f32>(row, sqrt<f32>(select<f32>(rest, 0, rest > 0)), 8);
  }
}

export function fromVectors(
  row: usize,
  count: i32,
  renormalize: bool,
  shortest: f32,
  biased: bool,
): void {
  const half = f32x4.splat(0.5);
  for (const end = row + count * TEXEL; row < end; row += TEXEL) {
    const texel = v128.load(row);
    let vector = texel;
    if (renormalize) {
      const length = f32x4.sqrt(squaredLength(texel));
      vector = v128.bitselect(
        f32x4.div(texel, length),
        f32x4(0, 0, 1, 0),
        f32x4.gt(length, f32x4.splat(shortest)),
      );
    }
    if (biased) vector = f32x4.add(f32x4.mul(vector, half), half);
    v128.store(row, withAlpha(vector, texel));
  }
}
