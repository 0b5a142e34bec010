import { buildMipmaps } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { describeShared } from '../../../test/support/shared.js';
import { expectClose, label } from './support/chains.js';
import { channelOf, FILTERS, pack, texelsOf } from './support/kinds.js';
import { checker, fence, needles, picture, sharedPicture, splatter } from './support/pictures.js';
import { mean, rescale } from './support/reference.js';

const shareAbove = (alphas, cutoff) =>
  alphas.filter((alpha) => alpha >= cutoff).length / alphas.length;
const largeLevels = (chain) => chain.levels.filter((level) => texelsOf(level) >= 256);

function coverageOf(level, { format = 'rgba', type = 'unsigned_byte' }, cutoff) {
  if (format !== 'rgba' || type !== 'unsigned_byte')
    return shareAbove(channelOf(level, { format, type }, 'a'), cutoff);
  let passing = 0;
  for (let i = 3; i < level.data.length; i += 4) passing += Number(level.data[i] / 255 >= cutoff);
  return passing / texelsOf(level);
}

function expectSteadyCoverage(image, options) {
  const { alphaTest = 0.5 } = options;
  const chain = buildMipmaps(image, { preset: 'cutout', ...options });
  const shares = largeLevels(chain).map((level) => coverageOf(level, chain, alphaTest));
  expect(shares.length).toBeGreaterThan(1);
  expectClose(
    shares,
    shares.map(() => shares[0]),
    0.01,
    label(options),
  );
  expectClose([shares[0]], [coverageOf(image, image, alphaTest)], 0.01, label(options));
}

const random = seeded(1);
const CUT_OUTS = {
  splatter: splatter(128),
  needles: needles(128),
  'needles of an odd size': needles(150),
  fence: fence(128, 8),
  'fence of an odd pitch': fence(120, 5),
  checker: checker(64, [9, 9, 9, 0], [9, 9, 9, 255]),
  smoke: picture(128, 64, (x) => [90, 90, 90, x * random() * 2]),
  'sheet with pinholes': picture(128, 128, () => [90, 90, 90, random() < 0.08 ? 0 : 255]),
  'veil with specks': picture(128, 128, () => [90, 90, 90, random() < 0.05 ? 255 : 100]),
};

describe.each(Object.entries(CUT_OUTS))('coverage of a generated %s', (_, image) => {
  test('holds at any cutoff', () => {
    for (const alphaTest of [0.01, 0.2, 0.5, 0.75, 0.99])
      expectSteadyCoverage(image, { alphaTest });
  });

  test('holds under every filter that averages, and under max', () => {
    for (const filter of FILTERS.filter((name) => name !== 'min'))
      expectSteadyCoverage(image, { filter, resize: 'none' });
  });

  test('holds in every kind of output', () => {
    const types = [
      'unsigned_short_5_5_5_1',
      'unsigned_short_4_4_4_4',
      'unsigned_int_2_10_10_10_rev',
      'unsigned_int_8_8_8_8',
      'half_float',
      'float',
      'unsigned_short',
      'byte',
      'unsigned_int',
    ];
    const outputs = [
      ...types.map((type) => ({ type })),
      { type: 'unsigned_short_4_4_4_4', dither: true },
      { type: 'half_float', premultiply: true },
      { premultiply: true },
      { alpha: 'premultiplied' },
      { format: 'alpha' },
      { format: 'luminance_alpha' },
      { preset: 'data' },
    ];
    for (const [i, output] of outputs.entries())
      expectSteadyCoverage(image, { ...output, alphaTest: [0.5, 0.75, 0.3][i % 3] });
  });
});

test('coverage holds from other inputs, and in volumes', () => {
  for (const [type, one] of [
    ['float', 1],
    ['half_float', 1],
    ['unsigned_short', 65535],
    ['short', 32767],
  ]) {
    const size = { width: 32, height: 16, depth: 16 };
    const alphas = Array.from({ length: texelsOf(size) }, () => one * random() ** 4);
    expectSteadyCoverage(pack(alphas, size, { format: 'alpha', type }), {});
  }
});

test('level 0 is left alone, and so is a picture with nothing cut out', () => {
  const image = CUT_OUTS.splatter;
  expect(buildMipmaps(image, { preset: 'color', alphaTest: 0.5 }).levels[0].data).toEqual(
    image.data,
  );
  for (const alpha of [0, 255]) {
    const solid = picture(20, 20, (x, y) => [x, y, 9, alpha]);
    expect(buildMipmaps(solid, { preset: 'color', alphaTest: 0.5 })).toEqual(
      buildMipmaps(solid, { preset: 'color' }),
    );
  }
});

test.each(['unsigned_byte', 'unsigned_short_5_5_5_1', 'unsigned_short_4_4_4_4', 'half_float'])(
  'a fence in %s neither vanishes nor turns solid when sampled bilinearly',
  (type) => {
    const chain = buildMipmaps(fence(256, 8), { preset: 'cutout', wrap: 'repeat', type });
    for (const level of largeLevels(chain)) {
      const alphas = channelOf(level, chain, 'a');
      expect(Math.abs(shareAbove(alphas, 0.5) - 15 / 64)).toBeLessThan(0.01);
      const fine = { width: 512, height: 512, depth: 1 };
      const sampled = shareAbove(
        rescale(alphas, level, fine, 'triangle', ['repeat', 'repeat']),
        0.5,
      );
      expect(sampled, `${level.width} wide`).toBeGreaterThan(0.12);
      expect(sampled, `${level.width} wide`).toBeLessThan(0.35);
    }
  },
);

test('ties are broken evenly over the level', () => {
  const chain = buildMipmaps(fence(512, 8), { preset: 'cutout' });
  const level = chain.levels[3];
  const passing = channelOf(level, chain, 'a').map((alpha) => Number(alpha >= 0.5));
  const blocks = rescale(passing, level, { width: 8, height: 8, depth: 1 });
  expectClose(
    blocks,
    blocks.map(() => mean(passing)),
    0.08,
  );
});

describeShared('coverage of real cut-outs', () => {
  test.each([
    ['paint.png', 0.5],
    ['pine_color.png', 0.75],
    ['Leav_material_baseColor.png', 0.75],
  ])('holds for %s at %f', async (name, alphaTest) => {
    const image = await sharedPicture(`cutout/${name}`);
    expectSteadyCoverage(image, { alphaTest });
    expectSteadyCoverage(image, { alphaTest, filter: 'kaiser' });
  });

  test('falls from 0.121 to 0.027 for paint.png under plain averaging', async () => {
    const levels = largeLevels(buildMipmaps(await sharedPicture('cutout/paint.png')));
    expectClose(
      [levels[0], levels.at(-1)].map((level) => coverageOf(level, {}, 0.5)),
      [0.121, 0.027],
      0.001,
    );
  });
});
