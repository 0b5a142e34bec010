import { buildMipmaps, planMipmaps } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { withoutSimd } from '../dist/kernels/workspace.js';
import { alphaLevel } from '../dist/pipeline/alpha/alpha-level.js';
import { drawnShare as measuredShare } from '../dist/pipeline/alpha/planes.js';
import { WRAPS } from './support/kinds.js';
import { disc, needles, picture } from './support/pictures.js';
import { alphaOf, sampleBilinear } from './support/sampler.js';

const image = needles(64);
const bytesOf = ({ levels }) => levels.map(({ data }) => [...data]);
const sidesOf = (sizes) => sizes.map(({ width, height }) => `${width}x${height}`);

function drawnShare(level, cutoff = 0.5) {
  const alpha = alphaOf(level);
  let passing = 0;
  for (let i = 0; i < 256 * 256; i++) {
    passing += sampleBilinear(alpha, ((i % 256) + 0.5) / 256, ((i >> 8) + 0.5) / 256) >= cutoff;
  }
  return passing / (256 * 256);
}

test('foliage is cutout with drawn coverage, stopped at 8', () => {
  const spelt = { preset: 'cutout', coverage: 'drawn', minSize: 8 };
  expect(buildMipmaps(image, { preset: 'foliage' })).toEqual(buildMipmaps(image, spelt));
  expect(sidesOf(planMipmaps(image, { preset: 'foliage' }))).toEqual([
    '64x64',
    '32x32',
    '16x16',
    '8x8',
  ]);
});

test('minSize goes by the shorter side, keeps level 0, and yields to maxSize', () => {
  const plan = (options) => sidesOf(planMipmaps({ width: 64, height: 16 }, options));
  expect(plan({ minSize: 5 })).toEqual(['64x16', '32x8']);
  expect(plan({ minSize: 100 })).toEqual(['64x16']);
  expect(plan({ minSize: 8, maxSize: 8 })).toEqual(['8x2']);
});

test('the drawn share of a large RGBA8 level, counted in integers, is that of floats', () => {
  const random = seeded(4);
  for (const cutoff of [0.5, 0.25, 0.75, 0.3, 51 / 255, 254.5 / 255, 0.001, 0.500001]) {
    const size = { width: random.int(130, 150), height: 130, depth: 1 };
    const data = random
      .bytes(4 * size.width * size.height)
      .map((v) => (v & 1 ? v : 255 * (v >> 7)));
    const alphaTest = { cutoff, wrap: [random.pick(WRAPS), random.pick(WRAPS)], steps: 255 };
    const level = alphaLevel({ ...size, data }, 4, 255);
    const ofFloats = measuredShare({ ...level, words: undefined }, alphaTest);
    expect(measuredShare(level, alphaTest)).toBe(ofFloats);
    expect(withoutSimd(() => measuredShare(level, alphaTest))).toBe(ofFloats);
  }
});

describe.each(['drawn', 'adaptive', 'local'])('%s', (coverage) => {
  const options = { preset: 'foliage', coverage };

  test('has no effect without alphaTest, and changes only the alpha of smaller levels', () => {
    expect(buildMipmaps(image, { coverage })).toEqual(buildMipmaps(image));
    const [ours, cutout] = [coverage, 'texels'].map((coverage) =>
      bytesOf(buildMipmaps(image, { ...options, coverage })),
    );
    const colors = (levels) => levels.map((level) => level.filter((_, i) => i % 4 < 3));
    expect(ours[0]).toEqual(cutout[0]);
    expect(colors(ours)).toEqual(colors(cutout));
    expect(ours[2]).not.toEqual(cutout[2]);
  });

  test.each([0, 255])('leaves an image of alpha %i as it is', (alpha) => {
    const flat = picture(20, 12, () => [9, 9, 9, alpha]);
    for (const { data } of buildMipmaps(flat, { ...options, minSize: 1 }).levels) {
      expect(new Set(data)).toEqual(new Set([9, alpha]));
    }
  });

  test('keeps the inside of a shape opaque, and what is far from it clear', () => {
    const { levels } = buildMipmaps(disc(128), { ...options, alphaTest: 0.2 });
    for (const { data, width } of levels.slice(0, 4)) {
      expect([data[4 * ((width * width + width) / 2) + 3], data[3]]).toEqual([255, 0]);
    }
  });

  test.each([
    { type: 'unsigned_short' },
    { type: 'float' },
    { type: 'half_float' },
    { type: 'rgba4444' },
    { premultiply: true },
    { format: 'luminance_alpha' },
    { maxSize: 32 },
  ])('keeps the area under %j', (more) => {
    const source = needles(100);
    const { levels, format, type } = buildMipmaps(source, { ...options, ...more, minSize: 32 });
    for (const level of levels) {
      const asBytes = { format: 'rgba', type: 'unsigned_byte', levels: 1 };
      const [rgba] = buildMipmaps({ ...level, format, type }, asBytes).levels;
      expect(Math.abs(drawnShare(rgba) / drawnShare(source) - 1)).toBeLessThan(
        coverage === 'local' ? 0.1 : 0.04,
      );
    }
  });

  test('is refused for a volume', () => {
    const volume = { data: new Uint8Array(32), width: 2, height: 2, depth: 2 };
    expect(() => buildMipmaps(volume, options)).toThrow(`coverage=${coverage} is not for a volume`);
  });
});
