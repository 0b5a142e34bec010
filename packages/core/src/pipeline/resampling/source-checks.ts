// Questions about a whole source that must be answered before its rows start to stream.
import { heap, realIndex } from '../../kernels/heap.js';
import { allocateRow, withKernels } from '../../kernels/workspace.js';
import type { NormalCoding } from '../../options/settings.js';
import { TYPES } from '../../pixels/formats.js';
import { needsDoubles, storageOf } from '../../pixels/storage.js';
import type { Raster } from '../../raster.js';
import { plainRecipe } from './recipe.js';
import { rowUnpacker } from './unpack.js';

type Row = Float32Array | Float64Array;

/** Visits every `step`th row, as RGBA fractions of 1, until `visit` returns false. */
function everyRow(source: Raster, visit: (row: Row) => boolean, step = 1): boolean {
  return withKernels(needsDoubles(storageOf(source)), (kernels) => {
    const unpack = rowUnpacker(
      kernels,
      source,
      plainRecipe(source, { format: 'rgba', type: 'float' }),
    );
    const address = allocateRow(source.width);
    const row = heap.reals.subarray(realIndex(address), realIndex(address) + 4 * source.width);
    for (let i = 0; i < source.height * source.depth; i += step) {
      unpack(i % source.height, Math.floor(i / source.height), address);
      if (!visit(row)) return false;
    }
    return true;
  });
}

export function isNonNegative(source: Raster): boolean {
  if (TYPES[source.type].kind === 'unsigned') return true;
  return everyRow(source, (row) => {
    for (let i = 0; i < row.length; i++) if (row[i] < 0) return false;
    return true;
  });
}

/** Whether some finite value is so large that single-precision sums of its like overflow. */
export function hasHugeValues(source: Raster): boolean {
  return !everyRow(
    source,
    (row) => !row.some((value) => Number.isFinite(value) && Math.abs(value) > 1e37),
  );
}

export function largestValue(source: Raster): number {
  let largest = Number.NEGATIVE_INFINITY;
  everyRow(source, (row) => {
    for (let i = 0; i < row.length; i++) if (row[i] > largest) largest = row[i];
    return true;
  });
  return largest;
}

/** Whether all texels share one alpha, other than `except`. */
export function hasEvenAlpha(source: Raster, except?: number): boolean {
  let first: number | undefined;
  return everyRow(source, (row) => {
    first ??= row[3];
    for (let i = 3; i < row.length; i += 4) if (row[i] !== first) return false;
    return first !== except;
  });
}

export function isEvenlyTranslucent(source: Raster): boolean {
  return hasEvenAlpha(source, 1);
}

/** The share of texels whose alpha is at or above the cutoff. */
export function coverageOf(source: Raster, cutoff: number): number {
  const least = Math.fround(cutoff);
  let passing = 0;
  everyRow(source, (row) => {
    for (let i = 3; i < row.length; i += 4) passing += Number(row[i] >= least);
    return true;
  });
  return passing / (source.width * source.height * source.depth);
}

/** Above 0 where reading floats as 0..1 gives lengths nearer to 1 than reading them as -1..1. */
function leadOfBiased(source: Raster): number {
  const lengthError = (x: number, y: number, z: number) =>
    source.format === 'rg'
      ? Math.max(0, x * x + y * y - 1.05)
      : Math.abs(x * x + y * y + z * z - 1);
  let lead = 0;
  const visit = (row: Row) => {
    for (let i = 0; i < row.length; i += 4) {
      const [x, y, z] = [row[i], row[i + 1], row[i + 2]];
      lead += lengthError(x, y, z) - lengthError(2 * x - 1, 2 * y - 1, 2 * z - 1) || 0;
    }
    return true;
  };
  everyRow(source, visit, Math.ceil((source.height * source.depth) / 64));
  return lead;
}

function hasBiasedNormals(cells: Raster[]): boolean {
  const { kind } = TYPES[cells[0].type];
  if (kind !== 'float') return kind === 'unsigned';
  return cells.reduce((lead, cell) => lead + leadOfBiased(cell), 0) >= 0;
}

/** Blue is 0 throughout, and some texel leans too far for that to mean Z = -1. */
function lacksZ(cells: Raster[], isBiased: boolean): boolean {
  if (cells[0].format === 'rg') return true;
  if (!isBiased) return false;
  let isTilted = false;
  const hasNoBlue = (row: Row) => {
    for (let i = 0; i < row.length; i += 4) {
      if (row[i + 2] !== 0) return false;
      isTilted ||= Math.max(Math.abs(row[i] - 0.5), Math.abs(row[i + 1] - 0.5)) > 0.05;
    }
    return true;
  };
  return cells.every((cell) => everyRow(cell, hasNoBlue)) && isTilted;
}

/** One answer for all the cells of a map, since a single cell may fit either reading. */
export function normalCodingOf(cells: Raster[]): NormalCoding {
  const isBiased = hasBiasedNormals(cells);
  return { isBiased, lacksZ: lacksZ(cells, isBiased) };
}
