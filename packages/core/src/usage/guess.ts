// What a texture's pixels suggest, where nobody has said what it is for.
import { convertPixels } from '../convert-pixels.js';
import type { MipChain } from '../types.js';

const MOST_SAMPLES = 256;
/** The sine of 30 degrees. */
const MOST_MEAN_TILT = 0.5;

/** Normals face outwards on average. So may other data, such as a flow map. */
export function looksLikeRgNormals({ levels, type }: MipChain): boolean {
  const smallest = { ...levels[levels.length - 1], format: 'rg', type } as const;
  const { data } = convertPixels(smallest, { type: 'float' });
  const step = 2 * Math.ceil(data.length / 2 / MOST_SAMPLES);
  let [x, y, count] = [0, 0, 0];
  for (let at = 0; at < data.length; at += step) {
    x += 2 * data[at] - 1;
    y += 2 * data[at + 1] - 1;
    count++;
  }
  return Math.hypot(x, y) / count < MOST_MEAN_TILT;
}
