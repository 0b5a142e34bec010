// `coverage=local`. Each level's alpha is nudged, round by round, until what a GPU draws of each
// small part matches what it draws of the source there.
import { COMBINE_SUM } from '../../kernels/constants.js';
import { heap } from '../../kernels/heap.js';
import { storeInts, storeReals, withKernels } from '../../kernels/workspace.js';
import { wrapOfAxis } from '../../options/settings.js';
import type { TypedArray } from '../../pixels/formats.js';
import { createLevel, rasterOfLevel } from '../../raster.js';
import type { WrapMode } from '../../types.js';
import { plainRecipe } from '../resampling/recipe.js';
import { resample } from '../resampling/resample.js';
import { wrapIndex } from '../resampling/taps.js';
import type { AlphaLevel } from './alpha-level.js';
import { bestGain, drawShare, restoreSolids } from './drawn.js';
import { type AlphaTest, drawnShare, FINEST_STEPS, MARGIN, Planes } from './planes.js';

const SHARES = { format: 'red', type: 'float' } as const;
const ROUNDS = 12;
/** A Gaussian of one texel, as offsets and weights, the heaviest first. */
const BLUR_OFFSETS = [0, -1, 1, -2, 2, -3, 3];
const BLUR_WEIGHTS = [0.39905, 0.24204, 0.24204, 0.05401, 0.05401, 0.00443, 0.00443];

/**
 * Halfway between the shares and their Floyd-Steinberg dither, since no nudge could bring a flat
 * level to draw a part of itself.
 */
function startingAlpha(planes: Planes, shares: number): number {
  const { width, height, kernels, length } = planes;
  const alpha = planes.create();
  const { reals } = heap;
  const down = planes.pitch / 4;
  for (let y = 0; y < height; y++) {
    const step = y & 1 ? -1 : 1;
    const [from, to] = [planes.rowIndex(shares, y), planes.rowIndex(alpha, y)];
    for (let x = y & 1 ? width - 1 : 0; x >= 0 && x < width; x += step) {
      const at = to + x;
      const wanted = reals[from + x] + reals[at];
      reals[at] = wanted >= 0.5 ? 1 : 0;
      const sixteenth = (wanted - reals[at]) / 16;
      reals[at + step] += 7 * sixteenth;
      reals[at + down - step] += 3 * sixteenth;
      reals[at + down] += 5 * sixteenth;
      reals[at + down + step] += sixteenth;
    }
  }
  kernels.mixPlanes(alpha, 0.5, shares, 0.5, 0, planes.create(1), FINEST_STEPS, alpha, length);
  return alpha;
}

/** For a sample in each texel along a side: the finer level's two texels, and the second's share. */
function finerTaps(side: number, finerSide: number, offset: number, wrap: WrapMode) {
  const taps = {
    first: new Int32Array(side),
    second: new Int32Array(side),
    share: new Float64Array(side),
  };
  for (let i = 0; i < side; i++) {
    const position = ((i + 0.5 + offset) * finerSide) / side - 0.5;
    const before = Math.floor(position);
    taps.first[i] = wrapIndex(before, finerSide, wrap);
    taps.second[i] = wrapIndex(before + 1, finerSide, wrap);
    taps.share[i] = position - before;
  }
  return taps;
}

/** What a sample must reach to pass halfway between this level and the finer one. */
function leastBetween(planes: Planes, finer: AlphaLevel, sample: [number, number]): number {
  const { width, height, test } = planes;
  const { data, channels, one } = finer;
  const columns = finerTaps(width, finer.width, sample[0], wrapOfAxis(test.wrap, 0));
  const rows = finerTaps(height, finer.height, sample[1], wrapOfAxis(test.wrap, 1));
  const along = (y: number, x: number) => {
    const left = data[(y * finer.width + columns.first[x] + 1) * channels - 1];
    const right = data[(y * finer.width + columns.second[x] + 1) * channels - 1];
    return left + (right - left) * columns.share[x];
  };
  const least = planes.create(Number.POSITIVE_INFINITY);
  const { reals } = heap;
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = planes.rowIndex(least, y); x < width; x++) {
      const top = along(rows.first[y], x);
      const alpha = top + (along(rows.second[y], x) - top) * rows.share[y];
      reals[at + x] = 2 * test.cutoff - alpha / one;
    }
  }
  return least;
}

/** Gives a function that blurs `plane` in place. */
function blurrer(planes: Planes, plane: number): () => void {
  const { kernels, pitch, length } = planes;
  const between = planes.create();
  const weights = storeReals(BLUR_WEIGHTS);
  const above = MARGIN * pitch;
  const across = storeInts(BLUR_OFFSETS.map((x) => plane - above + 4 * x));
  const down = storeInts(BLUR_OFFSETS.map((y) => between + y * pitch));
  const taps = BLUR_OFFSETS.length;
  return () => {
    planes.pad(plane, MARGIN);
    kernels.gather(
      COMBINE_SUM,
      taps,
      across,
      weights,
      false,
      between - above,
      Math.ceil((length + above / 2) / 4),
    );
    kernels.gather(COMBINE_SUM, taps, down, weights, false, plane, Math.ceil(length / 4));
  };
}

function drawShares(
  level: AlphaLevel,
  wanted: TypedArray,
  share: number,
  finer: AlphaLevel,
  test: AlphaTest,
): void {
  withKernels(false, (kernels) => {
    const planes = new Planes(kernels, level, test);
    const { width, height, pitch, length, steps, samples } = planes;
    const [shares, error, drawn] = [planes.create(), planes.create(), planes.read()];
    const ceiling = planes.ceilingOf(drawn);
    for (let y = 0; y < height; y++) {
      heap.reals.set(wanted.subarray(y * width, (y + 1) * width), planes.rowIndex(shares, y));
    }
    const alpha = startingAlpha(planes, shares);
    const blur = blurrer(planes, error);
    // Trilinear filtering mostly draws a mix of two levels, so a chequer of the samples does too.
    const side = Math.sqrt(samples.length);
    const least = samples.map((sample, i) =>
      (i + Math.floor(i / side)) & 1 ? leastBetween(planes, finer, sample) : undefined,
    );
    const round = (gain: number) =>
      kernels.mixPlanes(alpha, gain, alpha, 0, 0, ceiling, steps, drawn, length);
    /** Counts the passing samples, in all and for each texel in `error`. */
    const draw = (gain: number) => {
      round(gain);
      if (test.keepsRing) planes.readRing(drawn);
      planes.pad(drawn, 1);
      heap.bytes.fill(0, error, error + 4 * length);
      let passing = 0;
      for (let at = 0; at < height * pitch; at += pitch) {
        const leastOf = (sample: number) => (least[sample] ? least[sample] + at : planes.cutoffRow);
        passing += planes.testRow(
          drawn + at,
          drawn + at - pitch,
          drawn + at + pitch,
          error + at,
          leastOf,
        );
      }
      return passing;
    };

    for (let i = 0; i < ROUNDS; i++) {
      draw(1);
      kernels.mixPlanes(
        shares,
        1,
        error,
        -1 / samples.length,
        -1,
        ceiling,
        FINEST_STEPS,
        error,
        length,
      );
      blur();
      const rate = 0.8 * (1 - i / (ROUNDS + 2));
      kernels.mixPlanes(alpha, 1, error, rate, 0, ceiling, FINEST_STEPS, alpha, length);
    }
    // Sparse parts settle slowly, so a gain makes up half of what is missing. More would overfill
    // the other parts.
    const total = share * width * height * samples.length;
    round(Math.sqrt(bestGain((gain) => (draw(gain) - total) / Math.max(total, 1))));
    restoreSolids(planes, planes.read(), drawn);
    planes.write(drawn);
  });
}

/** `levels` already keep their share of texels. `source` may be the first of them. */
export function keepLocalArea(source: AlphaLevel, levels: AlphaLevel[], test: AlphaTest): void {
  const drawn = createLevel(source, SHARES);
  const share = drawnShare(source, test, drawn.data as Float32Array);
  const [base, ...smaller] = levels;
  // It is seen from close by, where a nudged outline would show.
  if (base !== source) drawShare(base, share, test);
  const shares = resample(rasterOfLevel(drawn, SHARES), smaller, plainRecipe(SHARES, SHARES));
  for (const [i, level] of smaller.entries())
    drawShares(level, shares[i].data, share, levels[i], test);
}
