import { buildMipmaps, readMipmaps, writeKtx2 } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import { expect, test } from 'vitest';
import {
  bakeImage,
  largestDifference,
  levelsOf,
  multiplied,
  noise,
  pixels,
} from '../../../test/support/images.js';

const STORED = { preset: 'sprite', alpha: 'premultiplied-srgb' };
const columns = (odd, even) => pixels(8, 8, (x) => (x % 2 ? odd : even));
const whiteOrClear = columns([255, 255, 255, 255], [0, 0, 0, 0]);
const lastTexel = (image, options) => levelsOf(buildMipmaps(image, options)).at(-1);
const versionOf = (file) => Number(/"version":(\d+)/.exec(Buffer.from(file).toString('latin1'))[1]);

test('half-covered white is stored as half of 255, and opaque detail keeps its light', () => {
  expect(lastTexel(whiteOrClear, STORED)).toEqual([128, 128, 128, 128]);
  expect(lastTexel(whiteOrClear, { ...STORED, alpha: 'premultiplied' })[0]).toBe(188);
  expect(lastTexel(columns([255, 255, 255, 255], [0, 0, 0, 255]), STORED)[0]).toBe(188);
});

test('level 0 is the input, for every pair of value and alpha', () => {
  const image = pixels(256, 256, (x, y) => [x, 255 - x, x >> 1, y]);
  const before = image.data.slice();
  const { data } = buildMipmaps(image, { ...STORED, shareBase: true }).levels[0];
  expect(largestDifference(data, before)).toBe(0);
  expect(largestDifference(image.data, before)).toBe(0);
});

test('light that is added under zero alpha reaches every level', () => {
  expect(lastTexel(columns([200, 100, 0, 0], [0, 0, 0, 0]), STORED)).toEqual([100, 50, 0, 0]);
});

test.each([
  {},
  { filter: 'triangle', wrap: 'repeat', resize: 'up' },
  { tiles: [2, 2], flipY: true },
  { alphaTest: 0.5 },
  { colorSpace: 'display-p3' },
])('with %j, the levels are those of the straight image, multiplied', (options) => {
  const straight = noise(24, 20);
  const wanted = buildMipmaps(straight, { preset: 'sprite', ...options }).levels.map(multiplied);
  const chain = buildMipmaps(multiplied(straight), { ...STORED, ...options });
  expect(chain).toMatchObject({ premultiplied: true, alpha: 'premultiplied-srgb' });
  for (const [index, { data }] of wanted.entries()) {
    expect(largestDifference(chain.levels[index].data, data)).toBeLessThanOrEqual(2);
  }
});

test('other formats and types hold the same product', () => {
  expect(lastTexel(whiteOrClear, { ...STORED, format: 'rgb' })).toEqual([128, 128, 128]);
  expect(lastTexel(whiteOrClear, { ...STORED, format: 'luminance_alpha' })).toEqual([128, 128]);
  const wide = {
    ...whiteOrClear,
    data: Uint16Array.from(whiteOrClear.data, (value) => value * 257),
  };
  expect(lastTexel(wide, { ...STORED, type: 'unsigned_byte' })).toEqual([128, 128, 128, 128]);
});

test('linear values, in or out, are a product in linear light', () => {
  const grey = columns([128, 128, 128, 128], [128, 128, 128, 128]);
  const floats = buildMipmaps(grey, { ...STORED, type: 'float' });
  expect(floats.alpha).toBeUndefined();
  for (const value of floats.levels[1].data) expect(value).toBeCloseTo(128 / 255, 4);
  expect(lastTexel(grey, { ...STORED, premultiply: true })).toEqual([188, 188, 188, 128]);
  expect(buildMipmaps(noise(8, 8), { alpha: 'premultiplied-srgb' })).toEqual(
    buildMipmaps(noise(8, 8), { alpha: 'premultiplied' }),
  );
});

test.each(['ktx2', 'webp', 'source'])('%s keeps it, in version 3 alone', async (encode) => {
  const image = multiplied(noise(80, 12));
  const file = await bakeImage(image, {
    ...STORED,
    encode,
    ...(encode === 'webp' && { quality: 100 }),
  });
  expect(versionOf(file)).toBe(3);
  const { levels, ...info } = buildMipmaps(image, STORED);
  const chain = await readMipmaps(file, { decodeImage });
  expect(chain).toMatchObject(info);
  if (encode !== 'webp') expect(levelsOf(chain)).toEqual(levelsOf({ levels }));
  const linear = await bakeImage(image, { ...STORED, preset: 'data', encode });
  expect(versionOf(linear)).toBeLessThan(3);
});

test.each(['uastc', 'etc1s'])('%s says so too', async (encode) => {
  const file = await bakeImage(whiteOrClear, { ...STORED, encode });
  expect(versionOf(file)).toBe(3);
  // It gets past the header's checks.
  await expect(readMipmaps(file)).rejects.toThrow(/needs a transcoder/);
});

test('a short chain that is reduced stays a product of stored values', async () => {
  const file = writeKtx2(buildMipmaps(whiteOrClear, { ...STORED, levels: 1 }));
  expect(levelsOf(await readMipmaps(file, { maxSize: 1 }))).toEqual([[128, 128, 128, 128]]);
});
