import { mix, mixColors, shade, smoothstep } from './blend.js';
import { tilingNoise } from './noise.js';
import { seededRandom } from './random.js';

// From 2048 up, Three.js takes four times as long to make the environment.
const WIDTH = 1920;
const HEIGHT = WIDTH / 2;
const NOISE_SIZE = 512;
const ZENITH = [36, 92, 190];
const HORIZON = [196, 218, 238];
const CLOUD = [252, 250, 246];
const FAR_HILLS = [132, 160, 178];
const NEAR_HILLS = [70, 104, 88];
const GRASS = [84, 120, 52];
const STRAW = [156, 156, 78];

/** Reads tiling noise at any point. */
function samplerOf(noise) {
  const at = (x, y) => noise[(y & (NOISE_SIZE - 1)) * NOISE_SIZE + (x & (NOISE_SIZE - 1))];
  return (x, y) => {
    const [left, top] = [Math.floor(x), Math.floor(y)];
    const above = mix(at(left, top), at(left + 1, top), x - left);
    const below = mix(at(left, top + 1), at(left + 1, top + 1), x - left);
    return mix(above, below, y - top);
  };
}

/** An equirectangular panorama: clouds over a meadow in a ring of hills. */
export function drawSky() {
  const noiseAt = samplerOf(tilingNoise(NOISE_SIZE, 4, 7, seededRandom(7)));
  const columns = Array.from({ length: WIDTH }, (_, x) => {
    const turn = x / WIDTH;
    return {
      east: Math.cos(2 * Math.PI * turn),
      north: Math.sin(2 * Math.PI * turn),
      farRidge: 0.08 + 0.07 * noiseAt(turn * NOISE_SIZE * 3, 40),
      nearRidge: 0.025 + 0.035 * noiseAt(turn * NOISE_SIZE * 4, 300),
    };
  });
  const data = new Uint8ClampedArray(WIDTH * HEIGHT * 3);
  for (let y = 0; y < HEIGHT; y++) {
    const altitude = Math.PI * (0.5 - (y + 0.5) / HEIGHT);
    // Clouds and grass lie on level planes, which gives them perspective and no pinch at the poles.
    const distance = (110 * Math.cos(altitude)) / (Math.abs(Math.sin(altitude)) + 0.12);
    const clear = mixColors(HORIZON, ZENITH, smoothstep(0, 0.7, altitude));
    const nearness = smoothstep(0, 0.12, Math.abs(altitude));
    for (const [x, { east, north, farRidge, nearRidge }] of columns.entries()) {
      const detail = noiseAt(east * distance, north * distance);
      let color;
      if (altitude < 0) {
        const tufts = 1 + 0.25 * noiseAt(east * distance * 7, north * distance * 7);
        color = mixColors(
          NEAR_HILLS,
          shade(mixColors(GRASS, STRAW, 0.4 + detail), tufts),
          nearness,
        );
      } else {
        color = mixColors(clear, CLOUD, smoothstep(0.05, 0.5, detail) * nearness);
        color = mixColors(color, FAR_HILLS, smoothstep(-0.002, 0.002, farRidge - altitude));
        color = mixColors(color, NEAR_HILLS, smoothstep(-0.002, 0.002, nearRidge - altitude));
      }
      data.set(color, (y * WIDTH + x) * 3);
    }
  }
  return { data, size: WIDTH, height: HEIGHT, channels: 3 };
}
