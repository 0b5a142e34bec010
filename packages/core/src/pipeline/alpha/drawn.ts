// `coverage=drawn`. A GPU tests alpha between texels, so the area that it draws is not the share of
// texels that pass. One gain for each level makes up the difference.
import { heap } from '../../kernels/heap.js';
import { allocate, withKernels } from '../../kernels/workspace.js';
import type { AlphaLevel } from './alpha-level.js';
import { type AlphaTest, drawnShare, Planes } from './planes.js';

const LOWEST_GAIN = 1 / 8;
const HIGHEST_GAIN = 16;
const MOST_TRIES = 12;
const CLOSE_ENOUGH = 0.001;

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

/** Scales a level's alpha so that `share` of it is drawn. */
export function drawShare(level: AlphaLevel, share: number, test: AlphaTest): void {
  withKernels(false, (kernels) => {
    const planes = new Planes(kernels, level, test);
    const { pitch, height, length, steps } = planes;
    const alpha = planes.read();
    const [scaled, ones, passes] = [planes.create(), planes.create(1), allocate(pitch)];
    const scale = (gain: number) =>
      kernels.mixPlanes(alpha, gain, alpha, 0, 0, ones, steps, scaled, length);
    const wanted = share * level.width * height * planes.samples.length;
    const gain = bestGain((tried) => {
      scale(tried);
      planes.pad(scaled, 1);
      let passing = 0;
      for (let row = scaled; row < scaled + height * pitch; row += pitch) {
        passing += planes.testRow(row, row - pitch, row + pitch, passes);
      }
      return (passing - wanted) / Math.max(wanted, 1);
    });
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
