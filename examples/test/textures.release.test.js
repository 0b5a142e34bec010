import { expect, test } from 'vitest';
import { drawTextures } from '../textures/draw-textures.js';

const textures = drawTextures();

function texelsOf({ data, channels }) {
  return Array.from({ length: data.length / channels }, (_, i) =>
    data.subarray(i * channels, (i + 1) * channels),
  );
}

test('drawing again gives the same bytes', () => {
  for (const [name, { data }] of Object.entries(drawTextures())) {
    expect(Buffer.compare(Buffer.from(data), Buffer.from(textures[name].data)), name).toBe(0);
  }
});

test.each(['bricks.png', 'bricks_normal.png', 'fence.png', 'metal_normal.png'])(
  '%s has no seam when tiled',
  (name) => {
    const { data, size, channels } = textures[name];
    for (const [lineStride, texelStride] of [
      [size * channels, channels],
      [channels, size * channels],
    ]) {
      const steps = Array.from({ length: size }, (_, line) => {
        let step = 0;
        for (let at = 0; at < size * texelStride; at += texelStride) {
          for (let c = 0; c < channels; c++) {
            step += Math.abs(
              data[line * lineStride + at + c] - data[((line + 1) % size) * lineStride + at + c],
            );
          }
        }
        return step;
      });
      const seam = steps.pop();
      expect(seam).toBeLessThan(Math.max(...steps) * 1.05);
    }
  },
);

test('the sprite is black wherever its alpha is zero', () => {
  const hidden = texelsOf(textures['sprite.png']).filter((texel) => texel[3] === 0);
  expect(new Set(hidden.map(String))).toEqual(new Set(['0,0,0,0']));
});

test('the normal map holds unit vectors', () => {
  const { data } = textures['bricks_normal.png'];
  let worst = 0;
  for (let at = 0; at < data.length; at += 3) {
    const length = Math.hypot(data[at] - 127.5, data[at + 1] - 127.5, data[at + 2] - 127.5) / 127.5;
    worst = Math.max(worst, Math.abs(length - 1));
  }
  expect(worst).toBeLessThan(0.01);
});
