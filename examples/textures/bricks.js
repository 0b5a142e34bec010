import { clamp, mix, mixColors, smoothstep } from './blend.js';
import { tilingNoise } from './noise.js';
import { normalsOf } from './normals.js';
import { seededRandom } from './random.js';

const SIZE = 1024;
const [COLUMNS, COURSES] = [4, 12];
const [WIDTH, HEIGHT] = [SIZE / COLUMNS, SIZE / COURSES];
const HALF_JOINT = 5.5;
const CORNER = 6;
const CLAYS = [
  [168, 78, 52],
  [186, 98, 62],
  [150, 64, 48],
  [196, 118, 78],
  [122, 60, 52],
  [174, 86, 60],
];
const MORTAR = [196, 186, 168];
const SOOT = [74, 50, 46];
const LIME = [218, 190, 164];

/** A weathered wall that tiles both ways, and its normal map. */
export function drawBricks() {
  const random = seededRandom(11);
  const stains = tilingNoise(SIZE, 8, 5, random);
  const chips = tilingNoise(SIZE, 32, 4, random);
  const pores = tilingNoise(SIZE, 128, 3, random);
  const anyClay = () => CLAYS[Math.floor(random(0, CLAYS.length))];
  const shifts = Array.from(
    { length: COURSES },
    (_, course) => ((course % 2) / 2 + random(0.2, 0.3)) * WIDTH,
  );
  const bricks = Array.from({ length: COLUMNS * COURSES }, () => ({
    clay: mixColors(anyClay(), anyClay(), random(0, 0.4)),
    tilt: [random(-0.02, 0.02), random(-0.05, 0.05)],
    // Each brick reads the stains at its own offset, so that they stop at the joints.
    stainOffset: Math.floor(random(0, SIZE)) * SIZE,
  }));

  const data = new Uint8ClampedArray(SIZE * SIZE * 3);
  const heights = new Float32Array(SIZE * SIZE);
  for (let y = 0, at = 0; y < SIZE; y++) {
    const course = Math.floor(y / HEIGHT);
    const v = y - (course + 0.5) * HEIGHT;
    for (let x = 0; x < SIZE; x++, at++) {
      const shifted = (x + shifts[course]) % SIZE;
      const { clay, tilt, stainOffset } = bricks[course * COLUMNS + Math.floor(shifted / WIDTH)];
      const u = (shifted % WIDTH) - WIDTH / 2;
      const pastX = Math.abs(u) - (WIDTH / 2 - HALF_JOINT - CORNER);
      const pastY = Math.abs(v) - (HEIGHT / 2 - HALF_JOINT - CORNER);
      const outside =
        Math.sqrt(Math.max(pastX, 0) ** 2 + Math.max(pastY, 0) ** 2) +
        Math.min(Math.max(pastX, pastY), 0);
      const inset = CORNER - outside + chips[at] * 2.4 - smoothstep(0.35, 0.8, -chips[at]) * 4;

      const stain = stains[(at + stainOffset) % stains.length];
      const pit = smoothstep(0.45, 0.75, pores[at] + chips[at] * 0.3);
      const isBrick = smoothstep(-0.8, 0.8, inset);
      const face = 5 + u * tilt[0] + v * tilt[1] + chips[at] * 1.3 - pit * 1.5;
      heights[at] = face * smoothstep(-1.5, 6, inset) + pores[at] * 0.7;

      const soot = smoothstep(0, 0.9, stain) * 0.55;
      const lime = smoothstep(0.1, 0.9, pores[at] * 0.4 - stain) * 0.45;
      const brickLight =
        (1 + pores[at] * 0.13 + chips[at] * 0.09 - pit * 0.3) * mix(0.8, 1, clamp(inset / 6));
      const mortarLight =
        (1 + pores[at] * 0.2 + stains[at] * 0.16) * mix(0.58, 1, clamp(-inset / 4.5));
      for (let c = 0; c < 3; c++) {
        const brick = mix(mix(clay[c], SOOT[c], soot), LIME[c], lime) * brickLight;
        data[at * 3 + c] = mix(MORTAR[c] * mortarLight, brick, isBrick);
      }
    }
  }
  return { color: { data, size: SIZE, channels: 3 }, normal: normalsOf(heights, SIZE) };
}
