// Two blossoms on a sheet that is no power of two, with a sprite packer's JSON.
import { drawSprite } from './sprite.js';

/** At scale 1. */
const [WIDTH, HEIGHT, FRAME] = [150, 70, 64];
const CORNERS = { pink: [3, 3], amber: [81, 3] };

export function drawPackedSheet(scale) {
  const blossom = drawSprite();
  const [size, height, side] = [WIDTH, HEIGHT, FRAME].map((length) => length * scale);
  const stride = blossom.size / side;
  const data = new Uint8ClampedArray(size * height * 4);
  for (const [name, [left, top]] of Object.entries(CORNERS)) {
    for (let y = 0; y < side; y++) {
      for (let x = 0; x < side; x++) {
        const from = (y * blossom.size + x) * stride * 4;
        const [red, green, blue, alpha] = blossom.data.subarray(from, from + 4);
        const texel = name === 'pink' ? [red, green, blue, alpha] : [red, blue, green / 3, alpha];
        data.set(texel, ((top * scale + y) * size + left * scale + x) * 4);
      }
    }
  }
  return { data, size, height, channels: 4 };
}

export function packedSheetJson(scale) {
  const side = FRAME * scale;
  const frames = Object.entries(CORNERS).map(([name, [x, y]]) => [
    name,
    { frame: { x: x * scale, y: y * scale, w: side, h: side } },
  ]);
  const size = { w: WIDTH * scale, h: HEIGHT * scale };
  const meta = { image: `sheet@${scale}x.png`, size, scale };
  return JSON.stringify({ frames: Object.fromEntries(frames), meta });
}
