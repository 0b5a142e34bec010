// `coverage=drawn`. A GPU tests alpha between texels, so the area that it draws is not the share of
// texels that pass. One gain for each level makes up the difference.
import { heap } from '../../kernels/heap.js';
import { withKernels } from '../../kernels/workspace.js';
import type { AlphaLevel } from './alpha-level.js';
import { type AlphaTest, drawnShare, Planes } from './planes.js';

const LOWEST_GAIN = 1 / 8;
const HIGHEST_GAIN = 16;
const MOST_TRIES = 12;
const CLOSE_ENOUGH = 0.001;
const PROBED_ROWS = 64;
const GOLDEN_RATIO = 1.618033988749895;

/** Bisects from 1. `errorAt` rises with the gain. */
export function bestGain(errorAt: (gain: number) => number): number {
  let [low, high, gain] = [LOWEST_GAIN, HIGHEST_GAIN, 1];
  let best = { gain, error: Number.POSITIVE_INFINITY };
  for (let i = 0; i < MOST_TRIES && best.error > CLOSE_ENOUGH; i++) {
    const error = errorAt(gain);
    if (Math.abs(error) < best.error) best = { gain, error: Math.abs(error) };
    if (error < 0) low = gain;
    else high = gain;
    gain = Math.sqrt(low * high);
  }
  return best.gain;
}

/** A large level's gain is tried on some of its rows, spread so that no pattern can match them. */
export function probedRows(height: number): number[] {
  if (height <= 2 * PROBED_ROWS) return Array.from({ length: height }, (_, y) => y);
  return Array.from({ length: PROBED_ROWS }, (_, i) =>
    Math.floor(((i + ((i * GOLDEN_RATIO) % 1)) * height) / PROBED_ROWS),
  );
}

/** Lower alpha is for edges. Inside, it would show under blending or alpha to coverage. */
export function restoreSolids(planes: Planes, original: number, scaled: number): void {
  const { reals } = heap;
  const down = planes.pitch / 4;
  planes.pad(original, 1);
  for (let y = 0; y < planes.height; y++) {
    const [from, to] = [planes.rowIndex(original, y), planes.rowIndex(scaled, y)];
    for (let x = -1, solidColumns = 0; x <= planes.width; x++) {
      const at = from + x;
      const isSolid = reals[at] === 1 && reals[at - down] === 1 && reals[at + down] === 1;
      solidColumns = isSolid ? solidColumns + 1 : 0;
      if (solidColumns >= 3) reals[to + x - 1] = 1;
    }
  }
}

/** A padded plane of the level's outer ring, with 0 inside. */
function ringAlone(planes: Planes): number {
  const ring = planes.create();
  planes.readRing(ring);
  planes.pad(ring, 1);
  return ring;
}

/** Scales a level's alpha so that `share` of it is drawn. */
export function drawShare(level: AlphaLevel, share: number, test: AlphaTest): void {
  withKernels(false, (kernels) => {
    const planes = new Planes(kernels, level, test);
    const { pitch, height, length, steps } = planes;
    const alpha = planes.read();
    const [scaled, ones] = [planes.create(), planes.create(1)];
    const ring = test.keepsRing ? ringAlone(planes) : alpha;
    const scale = (gain: number, at = 0, count = length) => {
      // This undoes the gain on a ring that is kept.
      const undo = test.keepsRing ? 1 - gain : 0;
      kernels.mixPlanes(alpha + at, gain, ring + at, undo, 0, ones + at, steps, scaled + at, count);
    };
    const testRow = (row: number) => planes.testRow(row, row - pitch, row + pitch, 0);
    planes.pad(alpha, 1);
    let unscaled = 0;
    for (let y = 0; y < height; y++) unscaled += testRow(alpha + y * pitch);

    const rows = probedRows(height);
    const passingAt = (gain: number) => {
      let passing = 0;
      for (const y of rows) {
        scale(gain, (y - 1) * pitch - 4, pitch / 2 + level.width + 2);
        passing += testRow(scaled + y * pitch);
      }
      return (passing * height) / rows.length;
    };
    const wanted = share * level.width * height * planes.samples.length;
    // What those rows miss of the whole stays the same at any gain.
    const missed = rows.length < height ? unscaled - passingAt(1) : 0;
    const gain = bestGain((tried) => (passingAt(tried) + missed - wanted) / Math.max(wanted, 1));
    if (gain === 1) return;
    scale(gain);
    if (gain < 1 && gain >= test.cutoff) restoreSolids(planes, alpha, scaled);
    planes.write(scaled);
  });
}

/** `levels` already keep their share of texels. `source` may be the first of them. */
export function keepDrawnArea(source: AlphaLevel, levels: AlphaLevel[], test: AlphaTest): void {
  const share = drawnShare(source, test);
  for (const level of levels) if (level !== source) drawShare(level, share, test);
}
