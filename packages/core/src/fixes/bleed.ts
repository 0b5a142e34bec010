import { wrapOfAxis } from '../options/settings.js';
import { wrapIndex } from '../pipeline/taps.js';
import type { Wrap } from '../types.js';
import type { AlphaLevel } from './alpha-level.js';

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
  const rounding = one === 1 ? 0 : 0.5;
  data[at] = red / total + rounding;
  if (alpha === 3) {
    data[at + 1] = green / total + rounding;
    data[at + 2] = blue / total + rounding;
  }
  return true;
}

function bleedLevel(level: AlphaLevel, parent: AlphaLevel | undefined, wrap: Wrap): void {
  const { data, width, height, depth, channels } = level;
  const alpha = channels - 1;
  const columns = Int32Array.from(
    { length: width + 2 },
    (_, i) => wrapIndex(i - 1, width, wrapOfAxis(wrap, 0)) * channels,
  );
  const above = (index: number, side: 'width' | 'height' | 'depth') =>
    parent ? Math.floor(((index + 0.5) * parent[side]) / level[side]) : 0;
  const parentColumns = Int32Array.from({ length: width }, (_, x) => above(x, 'width') * channels);

  for (let z = 0, at = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      const rows = rowsAround(level, y, z, wrap);
      const parentRow = parent ? (above(z, 'depth') * parent.height + above(y, 'height')) * parent.width * channels : 0;
      for (let x = 0; x < width; x++, at += channels) {
        if (data[at + alpha] > 0 || fillFromNeighbours(level, at, rows, columns, x) || !parent) continue;
        for (let c = 0; c < alpha; c++) data[at + c] = parent.data[parentRow + parentColumns[x] + c];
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
