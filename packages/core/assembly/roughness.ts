// These work on four texels at a time, with a vector for each channel, so that no lane of a square
// root or a division is wasted. They may touch three texels past a row.
import { SHORTEST_MEAN_NORMAL } from '../src/kernels/constants';
import { TEXEL } from './lanes';

function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

function lengthSquared(x: v128, y: v128, z: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)), f32x4.mul(z, z));
}

/** One part of a unit vector, or `otherwise` where the vector is too short to have a direction. */
function unit(part: v128, length: v128, shortest: v128, otherwise: v128): v128 {
  return v128.bitselect(f32x4.div(part, length), otherwise, f32x4.gt(length, shortest));
}

function storeTexels(out: usize, x: v128, y: v128, z: v128, roughness: v128): void {
  v128.store(out, lows(lows(x, z), lows(y, roughness)));
  v128.store(out, highs(lows(x, z), lows(y, roughness)), 16);
  v128.store(out, lows(highs(x, z), highs(y, roughness)), 32);
  v128.store(out, highs(highs(x, z), highs(y, roughness)), 48);
}

/** Loaded from memory, because V8 builds a literal vector anew on every turn of a loop. */
const CONSTANTS = memory.data<f32>([SHORTEST_MEAN_NORMAL as f32, 1, 0.25], 4);

export function toSurface(row: usize, roughness: usize, count: i32, scale: f32): void {
  const scales = f32x4.splat(scale);
  const shortest = v128.load32_splat(CONSTANTS);
  const one = v128.load32_splat(CONSTANTS, 4);
  const zero = f32x4.splat(0);
  for (const end = row + count * TEXEL; row < end; row += 4 * TEXEL, roughness += 16) {
    const a = v128.load(row);
    const b = v128.load(row, 16);
    const c = v128.load(row, 32);
    const d = v128.load(row, 48);
    const x = f32x4.mul(lows(lows(a, c), lows(b, d)), scales);
    const y = f32x4.mul(highs(lows(a, c), lows(b, d)), scales);
    const z = lows(highs(a, c), highs(b, d));
    const length = f32x4.sqrt(inline.always(lengthSquared(x, y, z)));
    const unitX = inline.always(unit(x, length, shortest, zero));
    const unitY = inline.always(unit(y, length, shortest, zero));
    const unitZ = inline.always(unit(z, length, shortest, one));
    inline.always(storeTexels(row, unitX, unitY, unitZ, v128.load(roughness)));
  }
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
  const shortest = v128.load32_splat(CONSTANTS);
  const one = v128.load32_splat(CONSTANTS, 4);
  const quarter = v128.load32_splat(CONSTANTS, 8);
  const zero = f32x4.splat(0);
  const rowsEnd: usize = 4 * rowTaps;
  const columnsEnd: usize = 16 * columnTaps;
  for (const end = out + count * TEXEL; out < end; out += 4 * TEXEL) {
    let meanX = zero;
    let meanY = zero;
    let meanZ = zero;
    for (let row: usize = 0; row < rowsEnd; row += 4) {
      const start = load<usize>(rows + row);
      const rowWeight = v128.load32_splat(rowWeights + row);
      for (let column: usize = 0; column < columnsEnd; column += 16) {
        const a = v128.load(start + load<usize>(columns + column));
        const b = v128.load(start + load<usize>(columns + column, 4));
        const c = v128.load(start + load<usize>(columns + column, 8));
        const d = v128.load(start + load<usize>(columns + column, 12));
        const weight = f32x4.mul(rowWeight, v128.load(columnWeights + column));
        meanX = f32x4.add(meanX, f32x4.mul(lows(lows(a, c), lows(b, d)), weight));
        meanY = f32x4.add(meanY, f32x4.mul(highs(lows(a, c), lows(b, d)), weight));
        meanZ = f32x4.add(meanZ, f32x4.mul(lows(highs(a, c), highs(b, d)), weight));
      }
    }
    const meanLength = f32x4.sqrt(inline.always(lengthSquared(meanX, meanY, meanZ)));
    const alongX = inline.always(unit(meanX, meanLength, shortest, zero));
    const alongY = inline.always(unit(meanY, meanLength, shortest, zero));
    const alongZ = inline.always(unit(meanZ, meanLength, shortest, one));

    let roughness = zero;
    for (let row: usize = 0; row < rowsEnd; row += 4) {
      const start = load<usize>(rows + row);
      const rowWeight = v128.load32_splat(rowWeights + row);
      for (let column: usize = 0; column < columnsEnd; column += 16) {
        const a = v128.load(start + load<usize>(columns + column));
        const b = v128.load(start + load<usize>(columns + column, 4));
        const c = v128.load(start + load<usize>(columns + column, 8));
        const d = v128.load(start + load<usize>(columns + column, 12));
        const x = lows(lows(a, c), lows(b, d));
        const y = highs(lows(a, c), lows(b, d));
        const z = lows(highs(a, c), highs(b, d));
        const given = highs(highs(a, c), highs(b, d));
        const length = f32x4.sqrt(inline.always(lengthSquared(x, y, z)));
        const apartX = f32x4.sub(inline.always(unit(x, length, shortest, zero)), alongX);
        const apartY = f32x4.sub(inline.always(unit(y, length, shortest, zero)), alongY);
        const apartZ = f32x4.sub(inline.always(unit(z, length, shortest, one)), alongZ);
        const spread = f32x4.mul(inline.always(lengthSquared(apartX, apartY, apartZ)), quarter);
        const square = f32x4.mul(given, given);
        const fourth = f32x4.mul(square, square);
        const raised = f32x4.add(fourth, f32x4.mul(f32x4.sub(one, fourth), spread));
        const weight = f32x4.mul(rowWeight, v128.load(columnWeights + column));
        roughness = f32x4.add(roughness, f32x4.mul(f32x4.sqrt(f32x4.sqrt(raised)), weight));
      }
    }
    inline.always(storeTexels(out, meanX, meanY, meanZ, roughness));
    columns += columnsEnd;
    columnWeights += columnsEnd;
  }
}
