import sharp from 'sharp';
import { seeded } from '../../../../test/support/random.js';
import { shared } from '../../../../test/support/shared.js';
import { clamp } from './reference.js';

/** An RGBA8 picture from a function of x and y. */
export function picture(width, height, texel) {
  const data = new Uint8ClampedArray(width * height * 4);
  for (let i = 0; i < width * height; i++) data.set(texel(i % width, Math.floor(i / width)), 4 * i);
  return { data: new Uint8Array(data.buffer), width, height, depth: 1 };
}

export const checker = (side, even, odd) =>
  picture(side, side, (x, y) => ((x + y) & 1 ? odd : even));

export async function sharedPicture(name) {
  const { data, info } = await sharp(shared(`images/${name}`))
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height, depth: 1 };
}

/** Soft-edged strokes of one colour on transparent black. */
function strokes(side, count, color, shape) {
  const random = seeded(count);
  const image = picture(side, side, () => [0, 0, 0, 0]);
  for (let n = 0; n < count; n++) {
    const [x0, y0, angle] = [random() * side, random() * side, random() * 2 * Math.PI];
    const { radius, length } = shape(random);
    for (let along = 0; along <= length; along += 0.5) {
      const [cx, cy] = [x0 + along * Math.cos(angle), y0 + along * Math.sin(angle)];
      for (
        let y = Math.max(0, Math.floor(cy - radius - 1));
        y < Math.min(side, cy + radius + 1);
        y++
      ) {
        for (
          let x = Math.max(0, Math.floor(cx - radius - 1));
          x < Math.min(side, cx + radius + 1);
          x++
        ) {
          const alpha = Math.round(255 * clamp(radius + 0.5 - Math.hypot(x - cx, y - cy)));
          const at = 4 * (y * side + x);
          if (alpha > image.data[at + 3]) image.data.set([...color, alpha], at);
        }
      }
    }
  }
  return image;
}

export const splatter = (side) =>
  strokes(side, side ** 2 / 400, [200, 30, 30], (random) => ({
    radius: 1 + 9 * random() ** 4,
    length: 0,
  }));
export const needles = (side) =>
  strokes(side, side ** 2 / 200, [40, 160, 60], (random) => ({
    radius: 0.4 + random(),
    length: 30,
  }));

export const leaves = (side) =>
  strokes(side, side ** 2 / 2000, [60, 140, 40], (random) => ({
    radius: 2 + 6 * random(),
    length: 20 + 40 * random(),
  }));

/** Wires one texel wide. */
export const fence = (side, pitch) =>
  picture(side, side, (x, y) => (x % pitch && y % pitch ? [0, 0, 0, 0] : [180, 180, 180, 255]));

/** A hard-edged yellow disc on transparent black. */
export const disc = (side) =>
  picture(side, side, (x, y) =>
    Math.hypot(x - side / 2, y - side / 2) < side / 3 ? [255, 220, 120, 255] : [0, 0, 0, 0],
  );
