import { shade } from './blend.js';
import { tilingNoise } from './noise.js';
import { seededRandom } from './random.js';

// No power of two, so that a chain of the whole sheet has to mix the cells.
const CELL = 48;
const SIDE = 3;

const speckle = (_x, _y, noise) => 1 + noise * 0.3;
const ripples = (_x, y, noise) => 1 + 0.12 * Math.sin((y / CELL) * 8 * Math.PI + noise * 4);
const planks = (_x, y, noise) => (y % 12 === 5 ? 0.6 : 1 + noise * 0.15);
function blocks(x, y, noise) {
  const shift = Math.floor((y + 6) / 12) * 12;
  return y % 12 === 6 || (x + shift) % 24 === 6 ? 0.65 : 1 + noise * 0.2;
}

/** Row by row from the top left. */
const CELLS = [
  { name: 'water', color: [44, 110, 196], pattern: ripples },
  { name: 'sand', color: [226, 204, 140], pattern: speckle },
  { name: 'grass', color: [84, 156, 60], pattern: speckle },
  { name: 'lava', color: [240, 84, 24], pattern: ripples },
  { name: 'snow', color: [236, 240, 248], pattern: speckle },
  { name: 'crystal', color: [190, 70, 200], pattern: blocks },
  { name: 'wood', color: [150, 100, 56], pattern: planks },
  { name: 'coal', color: [40, 38, 44], pattern: speckle },
  { name: 'stone', color: [140, 144, 150], pattern: blocks },
];

/** A sheet of 3x3 ground tiles with no gutters. Each tiles with itself. */
export function drawTileSheet() {
  const random = seededRandom(13);
  const size = CELL * SIDE;
  const data = new Uint8ClampedArray(size * size * 3);
  for (const [i, { color, pattern }] of CELLS.entries()) {
    const noise = tilingNoise(CELL, 6, 3, random);
    const [left, top] = [(i % SIDE) * CELL, Math.floor(i / SIDE) * CELL];
    for (let y = 0; y < CELL; y++) {
      for (let x = 0; x < CELL; x++) {
        const texel = shade(color, pattern(x, y, noise[y * CELL + x]));
        data.set(texel, ((top + y) * size + left + x) * 3);
      }
    }
  }
  return { data, size, channels: 3 };
}
