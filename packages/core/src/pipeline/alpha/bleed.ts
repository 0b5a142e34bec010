import { heap } from '../../kernels/heap.js';
import { allocate, storeInts, withKernels } from '../../kernels/workspace.js';
import { wrapOfAxis } from '../../options/settings.js';
import type { TypedArray } from '../../pixels/formats.js';
import type { Wrap } from '../../types.js';
import { padRow } from '../resampling/stages.js';
import { wrapIndex } from '../resampling/taps.js';
import { type AlphaLevel, stored } from './alpha-level.js';
import { histogramAt } from './coverage.js';

/** The element index at which a row starts. */
function startOf({ width, height, channels, band }: AlphaLevel, y: number, z: number): number {
  return (band ? y - band.top + 1 : z * height + y) * width * channels;
}

/** The element indices at which a row and the rows around it start. */
function rowsAround(level: AlphaLevel, y: number, z: number, wrap: Wrap): number[] {
  const { height, depth, band } = level;
  const starts: number[] = [];
  for (const dz of depth > 1 ? [-1, 0, 1] : [0]) {
    const slice = wrapIndex(z + dz, depth, wrapOfAxis(wrap, 2));
    for (let row = y - 1; row <= y + 1; row++)
      starts.push(startOf(level, band ? row : wrapIndex(row, height, wrapOfAxis(wrap, 1)), slice));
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

/** The parent's texels over one along a side: two where it lies on their border. */
function indicesAbove(index: number, side: number, parentSide: number): number[] {
  const centre = ((index + 0.5) * parentSide) / side;
  return Number.isInteger(centre) ? [centre - 1, centre] : [Math.floor(centre)];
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
function firstVisible({ data, width, channels }: AlphaLevel, rows: number[], x: number): number {
  const [above, here, below] = rows;
  let at = (x + 1) * channels - 1;
  for (; x < width && !(data[above + at] > 0 || data[here + at] > 0 || data[below + at] > 0); x++)
    at += channels;
  return x;
}

/** Gives the columns `from` to `to` of a row the colours of a parent exactly half as wide. */
function copyFromParent(
  { data, channels }: AlphaLevel,
  row: number,
  { data: colors }: AlphaLevel,
  parentRow: number,
  from: number,
  to: number,
): void {
  for (let x = from; x <= to; x++) {
    const at = row + x * channels;
    const above = parentRow + (x >> 1) * channels;
    data[at] = colors[above];
    if (channels < 4) continue;
    data[at + 1] = colors[above + 1];
    data[at + 2] = colors[above + 2];
  }
}

/** The first column from `x` on whose texel is fully transparent, or the width. */
function firstTransparent({ data, width, channels }: AlphaLevel, row: number, x: number): number {
  for (let at = row + (x + 1) * channels - 1; x < width && data[at] > 0; at += channels) x++;
  return x;
}

/** Bleeds one level, or a band of it. `parent` is already bled. */
export function bleedLevel(level: AlphaLevel, parent: AlphaLevel | undefined, wrap: Wrap): void {
  const { width, height, depth, channels } = level;
  const columns = new Int32Array(width + 2).map(
    (_, i) => wrapIndex(i - 1, width, wrapOfAxis(wrap, 0)) * channels,
  );
  const above = parent ?? level;
  const columnsAbove: number[][] = [];

  const bleedRow = (y: number, z: number) => {
    const row = startOf(level, y, z);
    const rows = rowsAround(level, y, z, wrap);
    const parentRows = indicesAbove(z, depth, above.depth).flatMap((slice) =>
      indicesAbove(y, height, above.height).map((index) => startOf(above, index, slice)),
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
      for (; !copies && x <= last; x++) {
        columnsAbove[x] ??= indicesAbove(x, width, above.width).map((index) => index * channels);
        fillFromParent(level, row + x * channels, parent, parentRows, columnsAbove[x]);
      }
      x = last;
    }
  };
  const { top, end } = level.band ?? { top: 0, end: height };
  for (let z = 0; z < depth; z++) for (let y = top; y < end; y++) bleedRow(y, z);
}

/**
 * `bleedLevel` for an RGBA8 picture of even width, whose texels are read `from` an array. It counts
 * the alphas while they are in cache.
 */
function bleedBytes(level: AlphaLevel, from: TypedArray, parent: AlphaLevel, wrap: Wrap): void {
  const { data, width, height } = level;
  const pitch = 4 * width;
  withKernels(false, (kernels) => {
    const [out, colors, ...rows] = [0, 1, 2, 3, 4].map(() => allocate(pitch + 32) + 16);
    const histogram = storeInts(new Int32Array(256));
    const { bytes } = heap;
    const bled = bytes.subarray(out, out + pitch);
    const readNext = (y: number) => {
      const start = wrapIndex(y, height, wrapOfAxis(wrap, 1)) * pitch;
      rows.push(rows.shift() as number);
      bytes.set(from.subarray(start, start + pitch), rows[2]);
      padRow(rows[2], width, 4, 1, wrapOfAxis(wrap, 0));
    };
    readNext(-1);
    readNext(0);
    for (let y = 0, loaded = -1; y < height; y++) {
      readNext(y + 1);
      const [first, second] = indicesAbove(y, height, parent.height);
      const [start, end] = [startOf(parent, first, 0), startOf(parent, first + 1, 0)];
      if (first !== loaded) bytes.set(parent.data.subarray(start, end), colors);
      loaded = second ? -1 : first;
      for (let i = 0; second && i < end - start; i++)
        bytes[colors + i] = (bytes[colors + i] + parent.data[end + i] + 1) >> 1;
      kernels.bleedRow(rows[0], rows[1], rows[2], colors, out, width);
      kernels.countAlphas(rows[1], width, histogram);
      data.set(bled, y * pitch);
    }
    level.histogram = histogramAt(histogram);
  });
}

/**
 * Colours the fully transparent texels of an alpha-weighted chain, in place, smallest level first.
 * One beside visible texels takes their colour and any other takes its parent's, so colour
 * reaches any distance in time linear in the area. Level 0 is filled from `base`, which spares a
 * pass to copy it.
 */
export function bleed(levels: AlphaLevel[], wrap: Wrap, base = levels[0].data): void {
  for (let i = levels.length - 1; i >= 0; i--) {
    const [level, parent] = [levels[i], levels[i + 1]];
    const from = i === 0 ? base : level.data;
    if (level.words && level.depth === 1 && level.width === 2 * parent?.width) {
      bleedBytes(level, from, parent, wrap);
      continue;
    }
    if (from !== level.data) level.data.set(from);
    bleedLevel(level, parent, wrap);
  }
}
