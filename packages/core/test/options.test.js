import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { expectSameLevels, valuesOf } from './support/chains.js';
import { randomImage } from './support/kinds.js';

const image = randomImage(
  seeded(1),
  { format: 'rgba', type: 'unsigned_byte' },
  { width: 16, height: 16 },
);

test.each([
  ['data', { colorSpace: 'linear', alpha: 'independent' }],
  ['color', { colorSpace: 'srgb', alpha: 'weighted' }],
  ['cutout', { colorSpace: 'srgb', alpha: 'weighted', alphaTest: 0.5, bleed: true }],
  ['normal', { colorSpace: 'linear', alpha: 'independent', normal: true }],
])('the preset %s is only a set of options', (preset, options) => {
  expect(buildMipmaps(image, { preset })).toEqual(buildMipmaps(image, options));
});

test('an explicit option wins over the preset', () => {
  expect(buildMipmaps(image, { preset: 'cutout', alphaTest: false, bleed: false })).toEqual(
    buildMipmaps(image, { preset: 'color' }),
  );
  expect(buildMipmaps(image, { preset: 'normal', normal: false })).toEqual(buildMipmaps(image));
});

test('raw pixels default to data, and tagged ones to color', () => {
  expect(buildMipmaps(image)).toEqual(buildMipmaps(image, { preset: 'data' }));
  for (const colorSpace of ['srgb', 'display-p3']) {
    const chain = buildMipmaps({ ...image, colorSpace });
    expect(chain.colorSpace).toBe(colorSpace);
    expectSameLevels(chain, buildMipmaps(image, { preset: 'color' }));
  }
});

test('a preset never turns linear pixels into sRGB, but colorSpace does', () => {
  const linear = { ...image, colorSpace: 'linear' };
  for (const preset of ['color', 'cutout'])
    expect(buildMipmaps(linear, { preset }).colorSpace).toBe('linear');
  expect(buildMipmaps(linear, { colorSpace: 'srgb' }).colorSpace).toBe('srgb');
});

test.each([
  ['uint8', 'unsigned_byte'],
  ['half', 'half_float'],
  ['HalfFloatType', 'half_float'],
  ['float32', 'float'],
  ['rgb565', 'unsigned_short_5_6_5'],
  ['GL_UNSIGNED_SHORT_4_4_4_4', 'unsigned_short_4_4_4_4'],
  ['unsigned-short', 'unsigned_short'],
])('the type %s is %s', (spelling, type) => {
  expect(buildMipmaps(image, { type: spelling }).type).toBe(type);
});

test('a packed type implies its format', () => {
  const formatOf = (format, type) => buildMipmaps({ ...image, format }, { type }).format;
  expect(formatOf('rgba', 'unsigned_short_5_6_5')).toBe('rgb');
  expect(formatOf('rgb', 'unsigned_short_4_4_4_4')).toBe('rgba');
  expect(formatOf('bgra', 'unsigned_short_4_4_4_4')).toBe('bgra');
});

test('the chain says what was done to it', () => {
  expect(buildMipmaps(image)).toMatchObject({
    premultiplied: false,
    flipY: false,
    wrap: 'clamp',
    colorSpace: 'linear',
  });
  const chain = buildMipmaps(image, { premultiply: true, flipY: true, wrap: 'repeat,clamp' });
  expect(chain).toMatchObject({ premultiplied: true, flipY: true, wrap: ['repeat', 'clamp'] });
});

test('flipY reverses the rows of each slice', () => {
  const volume = {
    data: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8),
    width: 2,
    height: 2,
    depth: 2,
    format: 'red',
  };
  expect(valuesOf(buildMipmaps(volume, { flipY: true }))[0]).toEqual([3, 4, 1, 2, 7, 8, 5, 6]);
});

test('level 0 is a view of the input only with shareBase, and only where it is unchanged', () => {
  const shares = (options) =>
    buildMipmaps(image, options).levels[0].data.buffer === image.data.buffer;
  expect(shares({})).toBe(false);
  for (const preset of ['data', 'color']) expect(shares({ preset, shareBase: true })).toBe(true);
  for (const change of [
    { flipY: true },
    { premultiply: true },
    { bleed: true },
    { format: 'bgra' },
    { maxSize: 8 },
  ]) {
    expect(shares({ ...change, shareBase: true })).toBe(false);
  }
});
