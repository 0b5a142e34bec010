import { pixels } from '../../../../test/support/images.js';
import { seeded } from '../../../../test/support/random.js';

/** A chain whose one level is exactly this RGBA8 image. */
export function chainOfLevel(image, info) {
  const level = { depth: 1, ...image };
  const { width, height, depth } = level;
  const plain = {
    format: 'rgba',
    type: 'unsigned_byte',
    colorSpace: 'linear',
    premultiplied: false,
  };
  return { ...plain, width, height, depth, levels: [level], ...info };
}

/** An image whose every block is painted by the function that `painterOf(index)` gives. */
export function imageOfBlocks(width, height, painterOf) {
  const across = width / 4;
  const painters = Array.from({ length: (across * height) / 4 }, (_, index) => painterOf(index));
  return pixels(width, height, (x, y) => painters[(y >> 2) * across + (x >> 2)](x & 3, y & 3));
}

/** Blocks that lead to every mode: flat, ramps, edges and noise, grey or not, opaque or not. */
export function assortedBlocks(width, height) {
  const random = seeded(7);
  return imageOfBlocks(width, height, () => {
    const [centre, contrast] = [random.bytes(4), random.pick([2, 8, 30, 90, 255])];
    const near = (value) => Math.min(Math.max(value + random.int(-contrast, contrast), 0), 255);
    const [a, b, c] = [centre.map(near), centre.map(near), centre.map(near)];
    const ramp = (share, channel) => a[channel] + ((b[channel] - a[channel]) * share) / 3;
    const apart = random.int(0, 3);
    const paint = random.pick([
      () => a,
      (x) => a.map((_, channel) => ramp(x, channel)),
      (x, y) => a.map((_, channel) => ramp(channel === apart ? y : x, channel)),
      (x, y) => (x + y < 3 ? a : x > y ? b : c),
      () => centre.map(near),
    ]);
    const [isGrey, isOpaque] = [random() < 0.2, random() < 0.6];
    return (x, y) => {
      const [red, green, blue, alpha] = paint(x, y);
      return [red, isGrey ? red : green, isGrey ? red : blue, isOpaque ? 255 : alpha];
    };
  });
}
