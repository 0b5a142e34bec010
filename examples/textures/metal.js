import { tilingNoise } from './noise.js';
import { normalsOf } from './normals.js';
import { seededRandom } from './random.js';

const SIZE = 512;
const ROUGHNESS = 0.2;

/** Polished metal with a fine beaten grain that tiles both ways: its roughness and its normals. */
export function drawMetal() {
  const random = seededRandom(21);
  const heights = tilingNoise(SIZE, 128, 1, random).map((height) => height * 2.2);
  const smudges = tilingNoise(SIZE, 8, 4, random);
  const data = Uint8ClampedArray.from(smudges, (smudge) => 255 * (ROUGHNESS + smudge * 0.04));
  return { roughness: { data, size: SIZE, channels: 1 }, normal: normalsOf(heights, SIZE) };
}
