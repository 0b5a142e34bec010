import { buildMipmaps } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { describeShared } from '../../../test/support/shared.js';
import { expectClose, label, valuesOf } from './support/chains.js';
import { channelOf, onesOf, pack, TYPES, unpack } from './support/kinds.js';
import { checker, picture, sharedPicture } from './support/pictures.js';
import { cascade, mean, toLinear, toSrgb } from './support/reference.js';

const smallest = (image, options) => valuesOf(buildMipmaps(image, options)).at(-1);
const greys = picture(256, 1, (x) => [x, x, x, x]);

test('a black and white checker gives 128 under data and 188 under color', () => {
  const image = checker(8, [0, 0, 0, 255], [255, 255, 255, 255]);
  for (const [preset, grey] of [
    ['data', 128],
    ['color', 188],
  ]) {
    const got = valuesOf(buildMipmaps(image, { preset })).slice(1).flat();
    expect(got).toEqual(got.map((_, i) => (i % 4 === 3 ? 255 : grey)));
  }
});

test('a red and yellow checker gives (255, 188, 0)', () => {
  expect(smallest(checker(8, [255, 0, 0, 255], [255, 255, 0, 255]), { preset: 'color' })).toEqual([
    255, 188, 0, 255,
  ]);
});

test('every sRGB byte survives filtering beside its like', () => {
  const doubled = picture(512, 2, (x) => [x >> 1, x >> 1, x >> 1, x >> 1]);
  for (const alpha of ['weighted', 'independent'])
    expect(buildMipmaps(doubled, { preset: 'color', alpha }).levels[1].data).toEqual(greys.data);
});

test.each(Object.keys(TYPES).filter((type) => type !== 'bitmap'))(
  'colour written to %s is encoded as the chain says',
  (type) => {
    const chain = buildMipmaps(greys, { preset: 'color', type, levels: 1 });
    const staysSrgb = /^unsigned_byte|^unsigned_short_|8_8_8_8/.test(type);
    expect(chain.colorSpace).toBe(staysSrgb ? 'srgb' : 'linear');
    const want = Array.from({ length: 256 }, (_, x) => (staysSrgb ? x / 255 : toLinear(x / 255)));
    const tolerance = TYPES[type].float
      ? (value) => value * (type === 'float' ? 1e-6 : 2 ** -11)
      : 0.51 / onesOf(chain)[0];
    expectClose(channelOf(chain.levels[0], chain, 'r'), want, tolerance);
  },
);

test('16-bit sRGB is decoded at its own precision', () => {
  const values = Array.from({ length: 4096 }, (_, i) => i * 16 + 7);
  const image = {
    ...pack(values, { width: 4096 }, { format: 'red', type: 'unsigned_short' }),
    colorSpace: 'srgb',
  };
  expectClose(
    buildMipmaps(image).levels[0].data,
    values.map((v) => 65535 * toLinear(v / 65535)),
    0.55,
  );
  expectClose(
    buildMipmaps(image, { type: 'unsigned_byte' }).levels[0].data,
    values.map((v) => v / 257),
    0.75,
  );
});

test("luminance is made with Rec. 709's weights in linear light", () => {
  const primaries = picture(4, 1, (x) =>
    [0, 1, 2].map((c) => (x === c || x === 3 ? 255 : 0)).concat(255),
  );
  const weights = [0.2126, 0.7152, 0.0722, 1];
  const luminance = (preset) =>
    valuesOf(buildMipmaps(primaries, { preset, format: 'luminance' }))[0];
  expect(luminance('data')).toEqual(weights.map((weight) => Math.round(255 * weight)));
  expect(luminance('color')).toEqual(weights.map((weight) => Math.round(255 * toSrgb(weight))));
});

test('only the plain mean rounds level by level', () => {
  // Rounded at each level this ends as 1; its true mean is 1/8.
  const values = [1, 0, 0, 0, 0, 0, 0, 0];
  const image = picture(8, 1, (x) => [values[x], 0, 0, 255]);
  expect(smallest(image)[0]).toBe(1);
  expect(smallest(image, { format: 'red' })[0]).toBe(1);
  for (const options of [
    { alpha: 'weighted' },
    { alpha: 'premultiplied' },
    { colorSpace: 'srgb' },
    { filter: 'triangle' },
  ]) {
    expect(smallest(image, options)[0], label(options)).toBe(0);
    expect(
      smallest({ data: Uint8Array.from(values), width: 8, format: 'red' }, options)[0],
      label(options),
    ).toBe(0);
  }
  expect(smallest(image, { type: 'unsigned_short' })[0]).toBe(32);
});

test('the plain mean rounds to nearest in lines and volumes too, and drifts an eighth of a step a level', () => {
  expect(smallest({ data: Uint8Array.of(0, 1), width: 2, format: 'red' })).toEqual([1]);
  expect(
    smallest({
      data: Uint8Array.of(0, 0, 0, 1, 1, 1, 1, 1),
      width: 2,
      height: 2,
      depth: 2,
      format: 'red',
    }),
  ).toEqual([1]);
  const [base, next] = valuesOf(
    buildMipmaps({ data: seeded(1).bytes(256 * 256 * 4), width: 256, height: 256 }),
  ).map(mean);
  expect(next - base).toBeCloseTo(1 / 8, 1);
});

test('color is the alpha-weighted mean in linear light', () => {
  const size = { width: 37, height: 22, depth: 1 };
  const data = seeded(2)
    .bytes(37 * 22 * 4)
    .map((value, i) => (i % 4 === 3 ? value | 1 : value));
  const weighted = Array.from(data, (value, i) =>
    i % 4 === 3 ? value / 255 : (toLinear(value / 255) * data[i | 3]) / 255,
  );
  for (const type of ['unsigned_byte', 'unsigned_short_4_4_4_4', 'unsigned_short']) {
    const chain = buildMipmaps({ data, ...size }, { preset: 'color', type });
    const encode = chain.colorSpace === 'srgb' ? toSrgb : Number;
    cascade(weighted, size, chain.levels).forEach((level, n) => {
      const want = level.map(
        (value, i) => onesOf(chain)[0] * (i % 4 === 3 ? value : encode(value / level[i | 3])),
      );
      expectClose(unpack(chain.levels[n], chain), want, 0.75, label(type, n));
    });
  }
});

function expectSteadyLight(image) {
  const light = Array.from({ length: 256 }, (_, byte) => toLinear(byte / 255));
  const meansOf = ({ data }) =>
    [0, 1, 2].map(
      (c) =>
        data.reduce((sum, byte, i) => (i % 4 === c ? sum + light[byte] : sum), 0) /
        (data.length / 4),
    );
  const [base, ...rest] = buildMipmaps(image, { preset: 'color' })
    .levels.filter(({ width }) => width >= 4)
    .map(meansOf);
  expect(rest.length).toBeGreaterThan(4);
  for (const means of rest) expectClose(means, base, (value) => value / 100);
}

test('each level of a generated picture keeps its linear-light mean within 1%', () => {
  const random = seeded(3);
  expectSteadyLight(
    picture(250, 250, (x, y) => [
      x * random(),
      128 + 127 * Math.sin((x * y) / 90),
      y / 3 + 60 * random(),
      255,
    ]),
  );
});

describeShared('photographs', () => {
  test.each([
    'dutch_ship_medium_hull_diff_1k.jpg',
    'dutch_ship_medium_rigging_diff_1k.jpg',
    'u76c0g_bliznaca_srgb8.png',
  ])('each level of %s keeps its linear-light mean within 1%%', async (name) =>
    expectSteadyLight(await sharedPicture(`colour/${name}`)),
  );
});

describe('Display P3 into a wide type', () => {
  const levelsOfFlat = (color, options) => {
    const image = { data: Uint8Array.of(...color, ...color), width: 2 };
    const chain = buildMipmaps(image, { preset: 'color', colorSpace: 'display-p3', ...options });
    expect(chain.colorSpace).toBe('linear');
    return chain.levels.map(({ data }) => [...data.subarray(0, 3)]);
  };

  // The columns of the matrix that CSS Color 4's two conversions multiply to.
  test.each([
    [
      [255, 0, 0],
      [1.22494, -0.04206, -0.01964],
    ],
    [
      [0, 255, 0],
      [-0.22494, 1.04206, -0.07864],
    ],
    [
      [0, 0, 255],
      [0, 0, 1.09827],
    ],
  ])('%j keeps its colour, outside sRGB', (color, linear) => {
    const close = linear.map((value) => expect.closeTo(value, 4));
    for (const options of [{}, { filter: 'kaiser' }, { preset: 'cutout', premultiply: true }]) {
      expect(levelsOfFlat([...color, 255], { type: 'float', ...options })).toEqual([close, close]);
    }
  });

  test('greys stay grey, and an unsigned type holds what lies within sRGB', () => {
    const wide = { type: 'unsigned_short' };
    const asSrgb = levelsOfFlat([90, 90, 90, 255], { ...wide, colorSpace: 'srgb' });
    expect(levelsOfFlat([90, 90, 90, 255], wide)).toEqual(asSrgb);
    // sRGB's red, as P3 stores it.
    const [[red, green, blue]] = levelsOfFlat([234, 51, 35, 255], wide);
    expect(red).toBeGreaterThan(65000);
    expect(Math.max(green, blue)).toBeLessThan(100);
  });
});
