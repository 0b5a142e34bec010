// Bleeding and coverage, on rows of RGBA8 texels.
import { heap } from '../heap.js';

/**
 * Copies a row, giving each fully transparent texel the alpha-weighted mean colour of its
 * neighbours or, if none is visible, the colour in `parent`, a row half as wide. The three rows
 * have a texel of margin. May write three texels past the row.
 */
export function bleedRow(
  above: number,
  row: number,
  below: number,
  parent: number,
  out: number,
  count: number,
): void {
  const { bytes, ints } = heap;
  const around = [above, row, below].flatMap((start) => [start - 4, start, start + 4]);
  bytes.copyWithin(out, row, row + 4 * count);
  for (let x = 0; x < count; x++) {
    if (bytes[row + 4 * x + 3] > 0) continue;
    ints[(out >>> 2) + x] = ints[(parent >>> 2) + (x >> 1)] & 0xffffff;
    let total = 0;
    for (const at of around) total += bytes[at + 4 * x + 3];
    for (let c = 0; total > 0 && c < 3; c++) {
      let sum = 0;
      for (const at of around) sum += bytes[at + 4 * x + 3] * bytes[at + 4 * x + c];
      bytes[out + 4 * x + c] = Math.round(sum / total);
    }
  }
}

/** Adds a row's alphas to 256 counts. */
export function countAlphas(row: number, count: number, histogram: number): void {
  for (let x = 0; x < count; x++) heap.ints[(histogram >>> 2) + heap.bytes[row + 4 * x + 3]]++;
}

/**
 * Looks each alpha but 0 up in 256 bytes. Lists in `ties`, and counts, the texels that had `tied`.
 */
export function remapAlphas(
  row: number,
  count: number,
  table: number,
  tied: number,
  ties: number,
): number {
  const { bytes, ints } = heap;
  let found = 0;
  for (let x = 0, at = row + 3; x < count; x++, at += 4) {
    if (bytes[at] === 0) continue;
    if (bytes[at] === tied) ints[(ties >>> 2) + found++] = x;
    bytes[at] = bytes[table + bytes[at]];
  }
  return found;
}
