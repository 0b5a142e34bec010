import { buildMipmaps } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { describeShared } from '../../../test/support/shared.js';
import { expectClose, label, valuesOf } from './support/chains.js';
import { CHANNELS, channelOf, FILTERS, onesOf, pack, TYPES } from './support/kinds.js';
import { sharedPicture } from './support/pictures.js';

/** Each way to store a vector: `biased` ones map -1..1 to 0..1. */
const STORAGES = [
  ['unsigned_byte', true],
  ['unsigned_short', true],
  ['unsigned_int', true],
  ['byte', false],
  ['short', false],
  ['float', false],
  ['float', true],
  ['half_float', false],
  ['half_float', true],
];

function normalMap(vectors, size, kind, biased) {
  const ones = onesOf(kind);
  const round = TYPES[kind.type].float ? Number : Math.round;
  const stored = (vector, name, i) =>
    name === 'a'
      ? ones[i]
      : round(
          ones[i] * (biased ? vector['rgb'.indexOf(name)] / 2 + 0.5 : vector['rgb'.indexOf(name)]),
        );
  return pack(
    vectors.flatMap((vector) =>
      [...CHANNELS[kind.format]].map((name, i) => stored(vector, name, i)),
    ),
    size,
    kind,
  );
}

function vectorsOf(level, chain, biased) {
  const axes = [...(chain.format === 'rg' ? 'rg' : 'rgb')].map((name) =>
    channelOf(level, chain, name),
  );
  return axes[0].map((_, i) => axes.map((axis) => (biased ? 2 * axis[i] - 1 : axis[i])));
}

function expectUnitLengths(chain, biased, message) {
  const lengths = chain.levels
    .slice(1)
    .flatMap((level) => vectorsOf(level, chain, biased).map((vector) => Math.hypot(...vector)));
  expectClose(
    lengths,
    lengths.map(() => 1),
    0.015,
    message,
  );
}

function bumps(count) {
  const random = seeded(count);
  return Array.from({ length: count }, () => {
    const vector = [random() - 0.5, random() - 0.5, random() / 2];
    return vector.map((value) => value / Math.hypot(...vector));
  });
}

test.each(STORAGES)('%s normals (biased: %s) have length 1 below level 0', (type, biased) => {
  for (const [i, filter] of FILTERS.entries()) {
    const format = ['rgb', 'rgba', 'bgr', 'bgra'][i % 4];
    const image = normalMap(bumps(27 * 16), { width: 27, height: 16 }, { format, type }, biased);
    expectUnitLengths(
      buildMipmaps(image, { preset: 'normal', filter }),
      biased,
      label(format, filter),
    );
  }
});

test.each(STORAGES)('opposite %s normals (biased: %s) give (0, 0, 1)', (type, biased) => {
  for (const vector of [
    [1, 0, 0],
    [0, 0, 1],
    [0.6, -0.8, 0],
    [0.48, 0.6, 0.64],
    [0.28, 0.96, 0],
  ]) {
    const image = normalMap(
      [vector, vector.map((value) => -value)],
      { width: 2 },
      { format: 'rgb', type },
      biased,
    );
    const chain = buildMipmaps(image, { preset: 'normal' });
    expectClose(vectorsOf(chain.levels[1], chain, biased)[0], [0, 0, 1], 0.005, label(vector));
  }
});

test.each(STORAGES)(
  'the two-channel %s normals (biased: %s) (1, 0) and (0, 0) give X = 0.707',
  (type, biased) => {
    const chain = buildMipmaps(
      normalMap(
        [
          [1, 0],
          [0, 0],
        ],
        { width: 2 },
        { format: 'rg', type },
        biased,
      ),
      { preset: 'normal' },
    );
    expectClose(vectorsOf(chain.levels[1], chain, biased)[0], [Math.SQRT1_2, 0], 2 / 255);
  },
);

test('normals keep their direction through a change of type or format', () => {
  const vectors = bumps(64);
  const source = (format) =>
    normalMap(vectors, { width: 8, height: 8 }, { format, type: 'unsigned_short' }, true);
  const reference = buildMipmaps(source('rgb'), { preset: 'normal' });
  for (const [type, biased] of [
    ['byte', false],
    ['float', true],
    ['unsigned_int_2_10_10_10_rev', true],
  ]) {
    for (const from of ['rgb', 'rg']) {
      const chain = buildMipmaps(source(from), { preset: 'normal', type, format: 'rgba' });
      for (const [i, level] of chain.levels.entries()) {
        expectClose(
          vectorsOf(level, chain, biased).flat(),
          vectorsOf(reference.levels[i], reference, true).flat(),
          0.005,
          label(type, from, i),
        );
      }
    }
  }
});

test("level 0 is the source, and a normal map's alpha is a plain mean", () => {
  const data = Uint8Array.of(128, 128, 200, 0, 128, 128, 200, 100);
  expect(valuesOf(buildMipmaps({ data, width: 2 }, { preset: 'normal' }))).toEqual([
    [...data],
    [128, 128, 255, 50],
  ]);
});

describeShared('real normal maps', () => {
  test.each(['scifi_2_normal.png', 'dutch_ship_medium_rigging_nor_gl_1k.jpg'])(
    '%s has length 1 below level 0',
    async (name) => {
      expectUnitLengths(
        buildMipmaps(await sharedPicture(`normal/${name}`), { preset: 'normal' }),
        true,
      );
    },
  );
});

describe('a map of X and Y alone', () => {
  const pair = (blue) => ({
    data: Uint8Array.of(255, 128, blue, 255, 128, 128, blue, 255),
    width: 2,
  });

  test.each([0, 90, 255])('gives rg the same levels whatever its blue holds (%i)', (blue) => {
    const { levels } = buildMipmaps(pair(blue), { preset: 'normal', format: 'rg' });
    expect(levels.map(({ data }) => [...data])).toEqual([
      [255, 128, 128, 128],
      [218, 128],
    ]);
  });

  test('with no blue gains its Z in every level of rgba', () => {
    const { levels } = buildMipmaps(pair(0), { preset: 'normal' });
    expect(levels.map(({ data }) => [...data])).toEqual([
      [255, 128, 128, 255, 128, 128, 255, 255],
      [218, 128, 217, 255],
    ]);
  });

  test.each([
    [114, 254],
    [115, 0],
    [140, 0],
    [141, 254],
  ])('is known by a lean of over 0.05: a red of %i gives a blue of %i', (red, blue) => {
    const image = { data: Uint8Array.of(red, 128, 0, 255), width: 1 };
    expect(buildMipmaps(image, { preset: 'normal' }).levels[0].data[2]).toBe(blue);
  });

  test('is not taken for a flat map that faces away', () => {
    const away = { data: Uint8Array.of(128, 128, 0, 255, 128, 128, 0, 255), width: 2 };
    expect([...buildMipmaps(away, { preset: 'normal' }).levels[1].data]).toEqual([
      128, 128, 0, 255,
    ]);
  });
});
