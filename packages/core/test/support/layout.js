import { bytesOf } from './chains.js';
import { CHANNELS, TYPES } from './kinds.js';

export function randomLayout(random, { width, height }) {
  const sometimes = (most) => (random() < 0.5 ? random.int(1, most) : 0);
  const [skipPixels, skipRows] = [sometimes(9), sometimes(3)];
  return {
    alignment: random.pick([1, 2, 4, 8]),
    skipPixels,
    skipRows,
    rowLength: skipPixels || random() < 0.5 ? width + skipPixels + sometimes(5) : 0,
    imageHeight: random() < 0.5 ? height + skipRows + sometimes(2) : 0,
    skipImages: sometimes(2),
    swapBytes: random() < 0.4,
    lsbFirst: random() < 0.5,
  };
}

/**
 * A tight image's bytes under an unpack layout, amid noise and with nothing after the last pixel.
 */
export function laidOut(random, { data, width, height, depth, format, type }, layout) {
  const element = data.BYTES_PER_ELEMENT;
  const bits =
    (type === 'bitmap' ? 1 : 8 * element) * (TYPES[type].fields ? 1 : CHANNELS[format].length);
  const tight = Math.ceil((width * bits) / 8);
  const pitch =
    Math.ceil(((layout.rowLength || width) * bits) / 8 / layout.alignment) * layout.alignment;
  const firstBit = (y, z) =>
    8 * pitch * ((z + layout.skipImages) * (layout.imageHeight || height) + y + layout.skipRows) +
    layout.skipPixels * bits;
  const from = bytesOf(data);
  const to = random.bytes(Math.ceil((firstBit(height - 1, depth - 1) + width * bits) / 8));
  for (let row = 0; row < height * depth; row++) {
    const start = firstBit(row % height, Math.floor(row / height));
    if (type !== 'bitmap') {
      for (let i = 0; i < tight; i++)
        to[start / 8 + (layout.swapBytes ? i ^ (element - 1) : i)] = from[row * tight + i];
      continue;
    }
    for (let i = 0, at = start; i < width * bits; i++, at++) {
      const mask = layout.lsbFirst ? 1 << (at & 7) : 128 >> (at & 7);
      to[at >> 3] =
        from[row * tight + (i >> 3)] & (128 >> (i & 7)) ? to[at >> 3] | mask : to[at >> 3] & ~mask;
    }
  }
  return to;
}
