import { wrapOfAxis } from '../../options/settings.js';
import type { Wrap } from '../../types.js';
import { wrapIndex } from '../taps.js';
import { type AlphaLevel, stored } from './alpha-level.js';

/** The element indices at which a row and the rows around it start. */
function rowsAround(
  { width, height, depth, channels }: AlphaLevel,
  y: number,
  z: number,
  wrap: Wrap,
): number[] {
  const starts: number[] = [];
  for (const dz of depth > 1 ? [-1, 0, 1] : [0]) {
    const slice = wrapIndex(z + dz, depth, wrapOfAxis(wrap, 2));
    for (let dy = -1; dy <= 1; dy++) {
      starts.push(
        (slice * height + wrapIndex(y + dy, height, wrapOfAxis(wrap, 1))) * width * channels,
      );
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
  let red = 0;
  let green = 0;
  let blue = 0;
  let total = 0;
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

/**
 * For each index along a side, the offsets of the parent's texels over it: two where it lies on
 * their border.
 */
function offsetsAbove(side: number, parentSide: number, stride: number): number[][] {
  return Array.from({ length: side }, (_, index) => {
    const centre = ((index + 0.5) * parentSide) / side;
    return Number.isInteger(centre)
      ? [(centre - 1) * stride, centre * stride]
      : [Math.floor(centre) * stride];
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

/** The first column from `x` on where one of three rows is visible, or the width. */
function firstVisible(
  { data, words, width, channels }: AlphaLevel,
  rows: number[],
  x: number,
): number {
  const above = rows[0];
  const here = rows[1];
  const below = rows[2];
  if (words) {
    const [up, down, start] = [(above - here) >> 2, (below - here) >> 2, here >> 2];
    let at = start + x;
    for (
      const end = start + width;
      at < end && (words[at + up] | words[at] | words[at + down]) >> 24 === 0;
    )
      at++;
    return at - start;
  }
  let at = (x + 1) * channels - 1;
  for (; x < width && !(data[above + at] > 0 || data[here + at] > 0 || data[below + at] > 0); x++)
    at += channels;
  return x;
}

/**
 * `fillFromParent` for the columns `from` to `to` of a row whose parent is exactly half as wide.
 */
function copyFromParent(
  level: AlphaLevel,
  row: number,
  parent: AlphaLevel,
  parentRow: number,
  from: number,
  to: number,
): void {
  const { data, words, channels } = level;
  const { data: colors, words: colorWords } = parent;
  if (words && colorWords) {
    const start = row >> 2;
    const parentStart = parentRow >> 2;
    words[start + from] = colorWords[parentStart + (from >> 1)] & 0xffffff;
    words[start + to] = colorWords[parentStart + (to >> 1)] & 0xffffff;
    for (let pair = (from + 1) >> 1, end = (to + 1) >> 1; pair < end; pair++) {
      const color = colorWords[parentStart + pair] & 0xffffff;
      words[start + 2 * pair] = color;
      words[start + 2 * pair + 1] = color;
    }
    return;
  }
  for (let x = from; x <= to; x++) {
    for (let c = 0; c < channels - 1; c++)
      data[row + x * channels + c] = colors[parentRow + (x >> 1) * channels + c];
  }
}

/** The first column from `x` on whose texel is fully transparent, or the width. */
function firstTransparent(
  { data, words, width, channels }: AlphaLevel,
  row: number,
  x: number,
): number {
  if (words) {
    let at = (row >> 2) + x;
    for (const end = (row >> 2) + width; at < end && words[at] >> 24 !== 0; ) at++;
    return at - (row >> 2);
  }
  for (let at = row + (x + 1) * channels - 1; x < width && data[at] > 0; at += channels) x++;
  return x;
}

function bleedLevel(level: AlphaLevel, parent: AlphaLevel | undefined, wrap: Wrap): void {
  const { width, height, depth, channels } = level;
  const columns = new Int32Array(width + 2).map(
    (_, i) => wrapIndex(i - 1, width, wrapOfAxis(wrap, 0)) * channels,
  );
  const above = parent ?? level;
  const columnsAbove = offsetsAbove(width, above.width, channels);
  const rowsAbove = offsetsAbove(height, above.height, above.width * channels);
  const slicesAbove = offsetsAbove(depth, above.depth, above.height * above.width * channels);

  const bleedRow = (y: number, z: number) => {
    const row = (z * height + y) * width * channels;
    const rows = rowsAround(level, y, z, wrap);
    const parentRows = slicesAbove[z].flatMap((slice) =>
      rowsAbove[y].map((offset) => slice + offset),
    );
    const copies = parentRows.length === 1 && width === 2 * above.width;
    for (
      let x = firstTransparent(level, row, 0);
      x < width;
      x = firstTransparent(level, row, x + 1)
    ) {
      if (fillFromNeighbours(level, row + x * channels, rows, columns, x) || !parent) continue;
      // Most transparent texels lie in long runs that nothing visible touches.
      const last =
        depth > 1 ? x : Math.max(x, firstVisible(level, rows, Math.min(x + 2, width)) - 2);
      if (copies) copyFromParent(level, row, parent, parentRows[0], x, last);
      else
        for (; x <= last; x++)
          fillFromParent(level, row + x * channels, parent, parentRows, columnsAbove[x]);
      x = last;
    }
  };
  for (let z = 0; z < depth; z++) for (let y = 0; y < height; y++) bleedRow(y, z);
}

/**
 * Colours the fully transparent texels of an alpha-weighted chain, in place, smallest level first.
 * One beside visible texels takes their colour and any other takes its parent's, so colour
 * reaches any distance in time linear in the area.
 */
export function bleed(levels: AlphaLevel[], wrap: Wrap): void {
  for (let i = levels.length - 1; i >= 0; i--) bleedLevel(levels[i], levels[i + 1], wrap);
}
