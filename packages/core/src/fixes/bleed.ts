import { wrapOfAxis } from '../options/settings.js';
import { wrapIndex } from '../pipeline/taps.js';
import type { Wrap } from '../types.js';
import type { AlphaLevel } from './alpha-level.js';

function stored(value: number, one: number): number {
  return one === 1 ? value : Math.round(value);
}

/** The element indices at which a row and the rows around it start. */
function rowsAround({ width, height, depth, channels }: AlphaLevel, y: number, z: number, wrap: Wrap): number[] {
  const starts: number[] = [];
  for (const dz of depth > 1 ? [-1, 0, 1] : [0]) {
    const slice = wrapIndex(z + dz, depth, wrapOfAxis(wrap, 2));
    for (let dy = -1; dy <= 1; dy++) {
      starts.push((slice * height + wrapIndex(y + dy, height, wrapOfAxis(wrap, 1))) * width * channels);
    }
  }
  return starts;
}

/** Gives the texel at `at` the alpha-weighted mean colour of its neighbours, if any is visible. */
function fillFromNeighbours(
  { data, channels, one }: AlphaLevel,
  at: number,
  rows: number[],
  columns: Int32Array,
  x: number,
): boolean {
  const alpha = channels - 1;
  let [red, green, blue, total] = [0, 0, 0, 0];
  for (let row = 0; row < rows.length; row++) {
    for (let column = x; column < x + 3; column++) {
      const neighbour = rows[row] + columns[column];
      const weight = data[neighbour + alpha];
      if (!(weight > 0)) continue;
      total += weight;
      red += weight * data[neighbour];
      green += weight * data[neighbour + 1];
      if (alpha === 3) blue += weight * data[neighbour + 2];
    }
  }
  if (total === 0) return false;
  data[at] = stored(red / total, one);
  if (alpha === 3) {
    data[at + 1] = stored(green / total, one);
    data[at + 2] = stored(blue / total, one);
  }
  return true;
}

/** For each index along a side, the offsets of the parent's texels over it: two where it lies on their border. */
function offsetsAbove(side: number, parentSide: number, stride: number): number[][] {
  return Array.from({ length: side }, (_, index) => {
    const centre = ((index + 0.5) * parentSide) / side;
    return Number.isInteger(centre) ? [(centre - 1) * stride, centre * stride] : [Math.floor(centre) * stride];
  });
}

/** Gives the texel at `at` the mean colour of the parent's texels in these rows and columns. */
function fillFromParent(
  { data, channels, one }: AlphaLevel,
  at: number,
  parent: AlphaLevel,
  rows: number[],
  columns: number[],
): void {
  const count = rows.length * columns.length;
  for (let c = 0; c < channels - 1; c++) {
    if (count === 1) {
      data[at + c] = parent.data[rows[0] + columns[0] + c];
      continue;
    }
    let sum = 0;
    for (const row of rows) for (const column of columns) sum += parent.data[row + column + c];
    data[at + c] = stored(sum / count, one);
  }
}

function bleedLevel(level: AlphaLevel, parent: AlphaLevel | undefined, wrap: Wrap): void {
  const { data, width, height, depth, channels } = level;
  const alpha = channels - 1;
  const columns = Int32Array.from(
    { length: width + 2 },
    (_, i) => wrapIndex(i - 1, width, wrapOfAxis(wrap, 0)) * channels,
  );
  const above = parent ?? level;
  const columnsAbove = offsetsAbove(width, above.width, channels);
  const rowsAbove = offsetsAbove(height, above.height, above.width * channels);
  const slicesAbove = offsetsAbove(depth, above.depth, above.height * above.width * channels);

  for (let z = 0, at = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      const rows = rowsAround(level, y, z, wrap);
      const parentRows = slicesAbove[z].flatMap((slice) => rowsAbove[y].map((row) => slice + row));
      for (let x = 0; x < width; x++, at += channels) {
        if (data[at + alpha] > 0 || fillFromNeighbours(level, at, rows, columns, x) || !parent) continue;
        fillFromParent(level, at, parent, parentRows, columnsAbove[x]);
      }
    }
  }
}

/**
 * Colours the fully transparent texels of an alpha-weighted chain, in place, smallest level first.
 * One beside visible texels takes their colour and any other takes its parent's, so colour
 * reaches any distance in time linear in the area.
 */
export function bleed(levels: AlphaLevel[], wrap: Wrap): void {
  for (let i = levels.length - 1; i >= 0; i--) bleedLevel(levels[i], levels[i + 1], wrap);
}
