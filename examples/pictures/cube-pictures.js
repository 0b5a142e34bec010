import { buildMipmaps } from '@mipwright/core';
import sharp from 'sharp';

const SIDE = 128;
const LEVEL = 4;
const [RIGHT, FRONT] = [0, 4];
const NIGHT = [16, 28, 64, 255];
const MOON = [255, 246, 214, 255];

/** Six faces of night, with a moon on +z that just touches the edge with +x. */
function drawNight() {
  const data = new Uint8Array(SIDE * SIDE * 6 * 4);
  for (let at = 0; at < SIDE * SIDE * 6; at++) {
    const [x, y, face] = [at % SIDE, Math.floor(at / SIDE) % SIDE, Math.floor(at / SIDE ** 2)];
    const isMoon = face === FRONT && Math.hypot(x - (SIDE - 14.5), y - 63.5) < 14;
    data.set(isMoon ? MOON : NIGHT, at * 4);
  }
  return { data, width: SIDE, height: SIDE, depth: 6 };
}

/** One level of +z and +x, side by side as they meet. */
function edgeOf(layout) {
  const { levels } = buildMipmaps(drawNight(), { preset: 'color', filter: 'triangle', layout });
  const { data, width } = levels[LEVEL];
  const rowOf = (face, y) => data.subarray((face * width + y) * width * 4).subarray(0, width * 4);
  const rows = Array.from({ length: width }, (_, y) => [rowOf(FRONT, y), rowOf(RIGHT, y)]);
  return sharp(Buffer.concat(rows.flat()), {
    raw: { width: 2 * width, height: width, channels: 4 },
  })
    .resize({ width: 384, kernel: 'nearest' })
    .webp({ lossless: true });
}

/** A cube's edge, with the faces built apart and together, by file name. */
export function cubePictures() {
  return { 'cube-apart.webp': edgeOf('array'), 'cube-together.webp': edgeOf('cube') };
}
