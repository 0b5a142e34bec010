// Under `keepBorder` a level's outer ring is settled, so only its inside can make up the coverage.
import type { Size } from '../../types.js';
import type { AlphaLevel } from './alpha-level.js';
import { type Cutoff, coverageFixer } from './coverage.js';

export function* ringOf({ width, height }: Omit<Size, 'depth'>): Generator<[x: number, y: number]> {
  for (let y = 0; y < height; y++) {
    const step = y === 0 || y === height - 1 ? 1 : Math.max(width - 1, 1);
    for (let x = 0; x < width; x += step) yield [x, y];
  }
}

/** Brings a level as near to `share` as its inside can. An alpha of `least` or more passes. */
export function fixInsideRing(
  level: AlphaLevel,
  share: number,
  cutoff: Cutoff,
  least: number,
): void {
  const { data, width, height, channels } = level;
  const places = Array.from(ringOf(level), ([x, y]) => (y * width + x + 1) * channels - 1);
  const alphas = places.map((at) => data[at]);
  const passing = alphas.filter((alpha) => alpha >= least).length;

  // The fixer never lets a wholly clear texel pass, so the ring hides from it as such.
  for (const at of places) data[at] = 0;
  level.histogram = undefined;
  coverageFixer(level, Math.max(0, share - passing / (width * height)), cutoff)?.(level, 0);
  level.histogram = undefined;

  for (const [i, alpha] of alphas.entries()) {
    // A coarser output type must not round it across the cutoff.
    data[places[i]] =
      alpha >= least ? Math.max(alpha, cutoff.lowestPass) : Math.min(alpha, cutoff.highestFail);
  }
}
