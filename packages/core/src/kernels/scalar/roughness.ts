// A texel of a surface is a mean of unit normals, and a roughness in place of alpha.
import { SHORTEST_MEAN_NORMAL } from '../constants.js';
import { heap, real, realIndex } from '../heap.js';

function squaredLength([x, y, z]: number[]): number {
  return real(real(real(x * x) + real(y * y)) + real(z * z));
}

function unit(vector: number[]): number[] {
  const length = real(Math.sqrt(squaredLength(vector)));
  return length > real(SHORTEST_MEAN_NORMAL)
    ? vector.map((value) => real(value / length))
    : [0, 0, 1];
}

function vectorAt(at: number): number[] {
  return [heap.reals[at], heap.reals[at + 1], heap.reals[at + 2]];
}

/** Scales the X and Y of a row of normals, makes them unit, and gives each its roughness. */
export function toSurface(row: number, roughness: number, count: number, scale: number): void {
  for (let x = 0, at = realIndex(row); x < count; x++, at += 4) {
    const scaled = vectorAt(at).map((value, lane) =>
      lane < 2 ? real(value * real(scale)) : value,
    );
    heap.reals.set([...unit(scaled), heap.reals[realIndex(roughness) + x]], at);
  }
}

/**
 * One row of a smaller surface. Each texel is the mean of those under it, whose roughness r is first
 * raised to (r^4 + (1 - r^4) s)^(1/4), where s is a quarter of the squared distance between its
 * normal and the mean's. `columns` holds byte offsets: for each four texels, the first tap of each,
 * then the second, and so on.
 */
export function reduceSurface(
  rowTaps: number,
  rows: number,
  rowWeights: number,
  columnTaps: number,
  columns: number,
  columnWeights: number,
  out: number,
  count: number,
): void {
  const { reals, ints } = heap;
  for (let x = 0; x < count; x++) {
    const taps: [at: number, weight: number][] = [];
    for (let row = 0; row < rowTaps; row++) {
      for (let tap = 0; tap < columnTaps; tap++) {
        const column = (x & ~3) * columnTaps + 4 * tap + (x & 3);
        const at = realIndex(ints[realIndex(rows) + row] + ints[realIndex(columns) + column]);
        taps.push([
          at,
          real(reals[realIndex(rowWeights) + row] * reals[realIndex(columnWeights) + column]),
        ]);
      }
    }
    const meanOf = (valueAt: (at: number) => number) =>
      taps.reduce((sum, [at, weight]) => real(sum + real(valueAt(at) * weight)), 0);
    const mean = [0, 1, 2].map((lane) => meanOf((at) => reals[at + lane]));
    const direction = unit(mean);
    const roughness = meanOf((at) => {
      const apart = unit(vectorAt(at)).map((value, lane) => real(value - direction[lane]));
      const square = real(reals[at + 3] * reals[at + 3]);
      const fourth = real(square * square);
      const raised = real(fourth + real(real(1 - fourth) * real(squaredLength(apart) * 0.25)));
      return real(Math.sqrt(real(Math.sqrt(raised))));
    });
    reals.set([...mean, roughness], realIndex(out) + 4 * x);
  }
}
