import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { expectClose, label } from './support/chains.js';
import { channelOf, onesOf, pack, randomImage, unpack } from './support/kinds.js';
import { picture } from './support/pictures.js';
import { rescale } from './support/reference.js';

const RGBA8 = { format: 'rgba', type: 'unsigned_byte' };
const gradient = picture(256, 64, (x, y) => [x / 8, 100 + x / 16 + y / 8, 255 - x / 12, 255]);

/** The worst difference between two levels' 16x16 block means, in steps of the first. */
function worstBlockError(chain, exact, n) {
  const level = chain.levels[n];
  const blocks = (values) =>
    rescale(values, level, { width: level.width / 16, height: level.height / 16, depth: 1 });
  const errors = [...'rgb'].flatMap((name, c) => {
    const want = blocks(channelOf(exact.levels[n], exact, name));
    return blocks(channelOf(level, chain, name)).map(
      (value, i) => Math.abs(value - want[i]) * onesOf(chain)[c],
    );
  });
  return Math.max(...errors);
}

test.each(['unsigned_short_5_6_5', 'unsigned_short_4_4_4_4', 'unsigned_byte_3_3_2'])(
  "a slow gradient dithered to %s keeps each 16x16 block's mean within a quarter of a step",
  (type) => {
    for (const preset of ['data', 'color']) {
      const exact = buildMipmaps(gradient, { preset });
      const dithered = buildMipmaps(gradient, { preset, type, dither: true });
      for (const n of [0, 1, 2])
        expect(worstBlockError(dithered, exact, n), label(preset, n)).toBeLessThan(0.25);
      expect(worstBlockError(buildMipmaps(gradient, { preset, type }), exact, 0)).toBeGreaterThan(
        0.25,
      );
    }
  },
);

test('16 bits dithered to 8 keep their mean, in sRGB too', () => {
  const image = pack(
    new Array(256).fill(100.25 * 257),
    { width: 16, height: 16 },
    { format: 'red', type: 'unsigned_short' },
  );
  for (const preset of ['data', 'color']) {
    const { data } = buildMipmaps(image, { preset, type: 'unsigned_byte', dither: true }).levels[0];
    expect(data.reduce((sum, value) => sum + value, 0) / 256).toBeCloseTo(100.25, 1);
  }
});

test('dither moves no value by more than a step, and leaves black, white and opaque alone', () => {
  const image = randomImage(seeded(1), RGBA8, { width: 32, height: 32 });
  for (const preset of ['data', 'color']) {
    const chain = buildMipmaps(image, { preset, type: 'unsigned_short_4_4_4_4', dither: true });
    const want = Array.from(image.data, (byte) => byte / 17);
    expectClose(unpack(chain.levels[0], chain), want, (value) => (Number.isInteger(value) ? 0 : 1));
  }
});

test('dither does nothing where no bits are lost', () => {
  const image = randomImage(seeded(2), RGBA8, { width: 20, height: 12 });
  for (const type of ['unsigned_byte', 'unsigned_short', 'half_float']) {
    expect(buildMipmaps(image, { preset: 'color', type, dither: true })).toEqual(
      buildMipmaps(image, { preset: 'color', type }),
    );
  }
});

test('dither still goes by the input when bleed or alphaTest is on', () => {
  const image = picture(32, 32, (x, y) => [8 * x, 8 * y, x + y, 255]);
  for (const type of ['unsigned_short', 'unsigned_int_2_10_10_10_rev', 'unsigned_int_8_8_8_8']) {
    const chain = (dither) => buildMipmaps(image, { preset: 'cutout', type, dither });
    expect(chain(true), type).toEqual(chain(false));
  }
  const chain = buildMipmaps(gradient, {
    preset: 'cutout',
    type: 'unsigned_short_5_5_5_1',
    dither: true,
  });
  expect(worstBlockError(chain, buildMipmaps(gradient, { preset: 'color' }), 0)).toBeLessThan(0.25);
});
