import { clamp, mixColors, shade, smoothstep } from './blend.js';
import { tilingNoise } from './noise.js';
import { Painting } from './painting.js';
import { seededRandom } from './random.js';

const SIZE = 512;
const MESH = 64;
const WIRE_RADIUS = 2.4;
const STEEL = [88, 100, 108];
const RUST = [124, 78, 46];

/**
 * How far a wire has swung from its centre line: a zigzag with rounded bends that hook its
 * neighbours.
 */
function swingAt(y) {
  const sharpness = 0.985;
  return (
    ((MESH / 4 + WIRE_RADIUS) * Math.asin(sharpness * Math.sin((2 * Math.PI * y) / MESH))) /
    Math.asin(sharpness)
  );
}

/** Chain-link that tiles both ways, as a cut-out. */
export function drawFence() {
  const weathering = tilingNoise(SIZE, 4, 6, seededRandom(3));
  const painting = new Painting(SIZE);
  for (let y = 0; y < SIZE; y++) {
    const slope = swingAt(y + 1) - swingAt(y);
    // The wire that runs down to the left lies on top, so each bend goes over and then under.
    for (const side of slope > 0 ? [1, -1] : [-1, 1]) {
      const centre = side * (swingAt(y + 0.5) - MESH / 4);
      for (let x = 0; x < SIZE; x++) {
        const offset = ((x + 0.5 - centre + MESH * 1.5) % MESH) - MESH / 2;
        const distance = offset / Math.hypot(1, slope);
        const alpha = clamp(WIRE_RADIUS - Math.abs(distance) + 0.5);
        if (alpha === 0) continue;
        const across = distance / WIRE_RADIUS;
        const light = 0.95 - 0.4 * across ** 2 + 0.9 * Math.exp(-((across + 0.3) ** 2) * 9);
        const metal = mixColors(STEEL, RUST, smoothstep(0.1, 0.6, weathering[y * SIZE + x]));
        painting.dab(x, y, shade(metal, light), alpha);
      }
    }
  }
  return painting.toImage(STEEL);
}
