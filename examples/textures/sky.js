import { mixColors, smoothstep } from './blend.js';
import { tilingNoise } from './noise.js';
import { seededRandom } from './random.js';

const WIDTH = 1024;
const HEIGHT = WIDTH / 2;
const ZENITH = [36, 92, 190];
const HORIZON = [196, 218, 238];
const CLOUD = [252, 250, 246];
const HILLS = [58, 88, 72];
const GROUND = [112, 124, 66];

/** An equirectangular panorama: clouds over a ring of hills. */
export function drawSky() {
  const noise = tilingNoise(WIDTH, 8, 6, seededRandom(7));
  const data = new Uint8Array(WIDTH * HEIGHT * 3);
  for (let y = 0; y < HEIGHT; y++) {
    const altitude = 1 - (2 * (y + 0.5)) / HEIGHT;
    for (let x = 0; x < WIDTH; x++) {
      const detail = noise[((y * 3) % WIDTH) * WIDTH + x];
      const clear = mixColors(HORIZON, ZENITH, smoothstep(0, 0.45, altitude));
      // Towards the poles every column meets, so the detail fades out there.
      const fade = 1 - smoothstep(0.55, 0.9, Math.abs(altitude));
      const sky = mixColors(clear, CLOUD, smoothstep(0.05, 0.5, detail) * fade);
      const land = mixColors(
        HILLS,
        GROUND,
        smoothstep(0.05, -0.25, altitude + 0.12 * detail * fade),
      );
      const ridge = 0.04 + 0.06 * noise[x];
      data.set(
        mixColors(land, sky, smoothstep(-0.004, 0.004, altitude - ridge)),
        (y * WIDTH + x) * 3,
      );
    }
  }
  return { data, size: WIDTH, height: HEIGHT, channels: 3 };
}
