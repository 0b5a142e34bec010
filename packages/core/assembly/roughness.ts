import { SHORTEST_MEAN_NORMAL } from '../src/kernels/constants';
import { splatAlpha, squaredLength, TEXEL, withAlpha } from './lanes';

function unit(vector: v128): v128 {
  const length = f32x4.sqrt(squaredLength(vector));
  const hasDirection = f32x4.gt(length, f32x4.splat(SHORTEST_MEAN_NORMAL as f32));
  return v128.bitselect(f32x4.div(vector, length), f32x4(0, 0, 1, 0), hasDirection);
}

export function toSurface(row: usize, roughness: usize, count: i32, scale: f32): void {
  const scales = v128.shuffle<f32>(f32x4.splat(scale), f32x4.splat(1), 0, 1, 6, 7);
  for (const end = row + count * TEXEL; row < end; row += TEXEL, roughness += 4) {
    const normal = inline.always(unit(f32x4.mul(v128.load(row), scales)));
    v128.store(row, withAlpha(normal, v128.load32_splat(roughness)));
  }
}

function raised(texel: v128, direction: v128): v128 {
  const apart = squaredLength(f32x4.sub(inline.always(unit(texel)), direction));
  const square = splatAlpha(f32x4.mul(texel, texel));
  const fourth = f32x4.mul(square, square);
  const added = f32x4.mul(f32x4.sub(f32x4.splat(1), fourth), f32x4.mul(apart, f32x4.splat(0.25)));
  return f32x4.sqrt(f32x4.sqrt(f32x4.add(fourth, added)));
}

export function reduceSurface(
  rowTaps: i32,
  rows: usize,
  rowWeights: usize,
  columnTaps: i32,
  columns: usize,
  columnWeights: usize,
  out: usize,
  count: i32,
): void {
  const rowsEnd: usize = 4 * rowTaps;
  const columnsEnd: usize = 4 * columnTaps;
  for (const end = out + count * TEXEL; out < end; out += TEXEL) {
    let mean = f32x4.splat(0);
    let direction = mean;
    // The first pass finds the mean normal, and the second the roughness about it.
    for (let pass = 0; pass < 2; pass++) {
      let sum = f32x4.splat(0);
      for (let row: usize = 0; row < rowsEnd; row += 4) {
        for (let column: usize = 0; column < columnsEnd; column += 4) {
          const texel = v128.load(load<usize>(rows + row) + load<usize>(columns + column));
          const weight = f32x4.splat(
            load<f32>(rowWeights + row) * load<f32>(columnWeights + column),
          );
          const value = pass === 0 ? texel : inline.always(raised(texel, direction));
          sum = f32x4.add(sum, f32x4.mul(value, weight));
        }
      }
      if (pass === 0) direction = inline.always(unit(sum));
      mean = pass === 0 ? sum : withAlpha(mean, sum);
    }
    v128.store(out, mean);
    columns += columnsEnd;
    columnWeights += columnsEnd;
  }
}
