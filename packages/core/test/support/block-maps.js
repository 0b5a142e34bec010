// Generated maps of each kind that the block encoders meet, and the scores that judge them.
import sharp from 'sharp';
import { surface, surfaceMap } from '../../../../bench/photos.mjs';
import { seeded } from '../../../../test/support/random.js';

export async function rgbaOf(image) {
  const rgba = image.toColourspace('srgb').ensureAlpha().raw();
  const { data, info } = await rgba.toBuffer({ resolveWithObject: true });
  return { data: new Uint8Array(data), width: info.width, height: info.height };
}

function drawing(side, count, shapeAt) {
  const random = seeded(count);
  const shapes = Array.from({ length: count }, (_, i) => shapeAt(random, i)).join('');
  const size = `width="${side}" height="${side}"`;
  return rgbaOf(
    sharp(Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" ${size}>${shapes}</svg>`)),
  );
}

async function fromSurfaces(side, count, texelOf) {
  const seeds = Array.from({ length: count }, (_, i) => i + 1);
  const maps = await Promise.all(seeds.map(async (seed) => rgbaOf(await surface(side, seed))));
  const data = new Uint8ClampedArray(side * side * 4);
  const fields = maps.map((map) => (i) => map.data[4 * (i % (side * side)) + 1]);
  for (let i = 0; i < side * side; i++) data.set(texelOf(i, ...fields), 4 * i);
  return { data: new Uint8Array(data), width: side, height: side };
}

/** Each takes a side that is a multiple of 128. */
export const GENERATED = {
  stone: async (side) => rgbaOf(sharp(await surfaceMap(side, 1))),
  /** Flat colours with hard edges, where three often meet. */
  discs: (side) =>
    drawing(side, (side * side) / 400, (random, i) => {
      const [x, y, radius] = [random() * side, random() * side, i ? 6 + random() * 30 : 2 * side];
      return `<circle cx="${x}" cy="${y}" r="${radius}" fill="rgb(${random.bytes(3)})"/>`;
    }),
  grey: (side) => fromSurfaces(side, 1, (i, a) => [a(i), a(i), a(i), 255]),
  packed: (side) => fromSurfaces(side, 3, (i, a, b, c) => [a(i), b(i), c(i) > 120 ? 255 : 0, 255]),
  bumps: (side) =>
    fromSurfaces(side, 1, (i, height) => {
      const normal = [height(i) - height(i + 1), height(i) - height(i + side), 40];
      return [...normal.map((value) => 127.5 + (127.5 * value) / Math.hypot(...normal)), 255];
    }),
  async leaves(side) {
    const leaves = await drawing(side, (side * side) / 512, (random) => {
      const place = `translate(${random() * side} ${random() * side}) rotate(${random() * 180})`;
      const color = [random.int(40, 110), random.int(110, 190), random.int(20, 70)];
      return `<ellipse rx="16" ry="5" transform="${place}" fill="rgb(${color})"/>`;
    });
    const { data: veins } = await GENERATED.grey(side);
    const shade = (value, i) => (i % 4 === 3 ? value : Math.min((value * veins[i]) / 128, 255));
    return { ...leaves, data: leaves.data.map(shade) };
  },
  smoke: (side) => fromSurfaces(side, 2, (i, a, b) => [a(i), 0.9 * a(i), 60, 6 * (b(i) - 105)]),
};

/**
 * An exact map would score infinity and swamp any mean. Errors this small are less than those of
 * rounding the source to 8 bits, which alone scores 58.9.
 */
const MOST_DECIBELS = 60;

function decibels(meanSquare) {
  return Math.min(10 * Math.log10(255 ** 2 / meanSquare), MOST_DECIBELS);
}

/** Weighted by the source's alpha. */
export function colorPsnr({ data: source }, { data: decoded }) {
  let [squares, weights] = [0, 0];
  for (let i = 0; i < source.length; i++) {
    if (i % 4 === 3) continue;
    squares += source[i | 3] * (source[i] - decoded[i]) ** 2;
    weights += source[i | 3];
  }
  return decibels(squares / weights);
}

export function alphaPsnr({ data: source }, { data: decoded }) {
  let squares = 0;
  for (let i = 3; i < source.length; i += 4) squares += (source[i] - decoded[i]) ** 2;
  return decibels((4 * squares) / source.length);
}

/** In degrees. Without `hasZ`, it is worked out from x and y as a shader would. */
export function meanAngle({ data: source }, { data: decoded }, hasZ) {
  const vectorAt = (data, at) => [0, 1, 2].map((channel) => data[at + channel] / 127.5 - 1);
  let sum = 0;
  for (let at = 0; at < source.length; at += 4) {
    const [a, b] = [vectorAt(source, at), vectorAt(decoded, at)];
    if (!hasZ) b[2] = Math.sqrt(Math.max(0, 1 - b[0] ** 2 - b[1] ** 2));
    const cosine = (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / Math.hypot(...a) / Math.hypot(...b);
    sum += Math.acos(Math.min(cosine, 1));
  }
  return ((4 * sum) / source.length) * (180 / Math.PI);
}

/** The percentage of a level that passes an alpha test at 0.5, under bilinear filtering. */
export function drawnCoverage({ data, width, height }) {
  const alphaAt = (x, y) =>
    data[4 * (Math.min(y, height - 1) * width + Math.min(x, width - 1)) + 3];
  const mix = (a, b, share) => a + (b - a) * share;
  const steps = Math.max(2, Math.ceil(256 / width));
  let passed = 0;
  for (let v = 0.5 / steps; v < height; v += 1 / steps) {
    for (let u = 0.5 / steps; u < width; u += 1 / steps) {
      const [x, y] = [Math.floor(u), Math.floor(v)];
      const above = mix(alphaAt(x, y), alphaAt(x + 1, y), u - x);
      const below = mix(alphaAt(x, y + 1), alphaAt(x + 1, y + 1), u - x);
      if (mix(above, below, v - y) >= 127.5) passed++;
    }
  }
  return (100 * passed) / (width * height * steps ** 2);
}
