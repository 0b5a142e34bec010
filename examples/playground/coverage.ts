import type { MipLevel } from '@mipwright/core';
import type { Settings } from './settings';

const SAMPLE_COUNT = 32768;
/** Steps that spread any number of points evenly over a square. */
const [STEP_X, STEP_Y] = [0.7548776662, 0.569840291];

/**
 * The share of an RGBA8 level's area that an alpha test draws. The GPU tests interpolated values,
 * so this is not the share of texels that pass.
 */
export function coverageOf({ data, width, height }: MipLevel, { cutoff, wrap }: Settings): number {
  const inside = (i: number, side: number) =>
    wrap === 'repeat' ? (i + side) % side : Math.min(Math.max(i, 0), side - 1);
  const alphaAt = (x: number, y: number) =>
    data[(inside(y, height) * width + inside(x, width)) * 4 + 3];

  let passing = 0;
  for (let i = 0; i < SAMPLE_COUNT; i++) {
    const x = ((i * STEP_X) % 1) * width - 0.5;
    const y = ((i * STEP_Y) % 1) * height - 0.5;
    const left = Math.floor(x);
    const top = Math.floor(y);
    const above = lerp(alphaAt(left, top), alphaAt(left + 1, top), x - left);
    const below = lerp(alphaAt(left, top + 1), alphaAt(left + 1, top + 1), x - left);
    if (lerp(above, below, y - top) >= cutoff * 255) passing++;
  }
  return passing / SAMPLE_COUNT;
}

function lerp(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}
