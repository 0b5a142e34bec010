import { buildMipmaps, planMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { sizesOf, valuesOf } from './support/chains.js';
import { randomSize, texelsOf } from './support/kinds.js';

const plan = (width, height, options) => sizesOf(planMipmaps({ width, height }, options));
const red = (values, width, height) => ({
  data: Uint8Array.from(values),
  width,
  height,
  format: 'red',
});

test('57x23 becomes 64x16 and halves down to 1x1', () => {
  const chain = buildMipmaps({ data: new Uint8Array(57 * 23 * 4), width: 57, height: 23 });
  expect(sizesOf(chain.levels)).toEqual(['64x16', '32x8', '16x4', '8x2', '4x1', '2x1', '1x1']);
  expect(chain).toMatchObject({
    width: 64,
    height: 16,
    depth: 1,
    sourceWidth: 57,
    sourceHeight: 23,
  });
});

test('each side goes to the nearest power of two, and up from exactly between', () => {
  expect(plan(48, 96)[0]).toBe('64x128');
  const sides = [1, 2, 3, 5, 6, 7, 11, 12, 23, 57, 95, 96].map(
    (width) => planMipmaps({ width })[0].width,
  );
  expect(sides).toEqual([1, 2, 4, 4, 8, 8, 8, 16, 16, 64, 64, 128]);
});

test('resize chooses the direction', () => {
  expect(['up', 'down', 'none'].map((resize) => plan(57, 17, { resize })[0])).toEqual([
    '64x32',
    '32x16',
    '57x17',
  ]);
  expect(plan(64, 16, { resize: 'up' })[0]).toBe('64x16');
});

test('maxSize halves every side until all fit, never below 1', () => {
  expect(plan(8192, 2048, { maxSize: 4096 })[0]).toBe('4096x1024');
  expect(plan(1024, 2, { maxSize: 100 })[0]).toBe('64x1');
  expect(plan(100, 30, { maxSize: 40, resize: 'none' })[0]).toBe('25x7');
  expect(sizesOf(planMipmaps({ width: 4, height: 2, depth: 16 }, { maxSize: 4 }))).toEqual([
    '1x1x4',
    '1x1x2',
    '1x1',
  ]);
});

test('levels stops the chain early', () => {
  expect(plan(16, 16, { levels: 2 })).toEqual(['16x16', '8x8']);
  expect(plan(2, 2, { levels: 9 })).toEqual(['2x2', '1x1']);
});

test('with resize none, odd sides lose no row or column', () => {
  expect(plan(5, 3, { resize: 'none' })).toEqual(['5x3', '2x1', '1x1']);
  const line = [0, 0, 0, 0, 250];
  expect(valuesOf(buildMipmaps(red(line, 5, 1), { resize: 'none' }))).toEqual([
    line,
    [0, 100],
    [50],
  ]);
  expect(valuesOf(buildMipmaps(red(line, 1, 5), { resize: 'none' }))).toEqual([
    line,
    [0, 100],
    [50],
  ]);
});

test('the rescale under box is an exact area average', () => {
  expect(valuesOf(buildMipmaps(red([0, 90, 240], 3, 1)))[0]).toEqual([0, 60, 140, 240]);
});

test.each([
  [3, 1],
  [1, 5],
  [1, 7],
])('a %ix%i image of 200 stays 200', (width, height) => {
  const chain = buildMipmaps(red(new Array(width * height).fill(200), width, height));
  expect(new Set(valuesOf(chain).flat())).toEqual(new Set([200]));
});

test('planMipmaps gives the sizes that buildMipmaps makes', () => {
  const random = seeded(1);
  for (let run = 0; run < 200; run++) {
    const size = randomSize(random);
    const options = {
      resize: random.pick(['nearest', 'up', 'down', 'none']),
      maxSize: random.int(1, 40),
      levels: random.int(1, 8),
      bleed: random() < 0.3,
    };
    const { levels } = buildMipmaps({ data: random.bytes(texelsOf(size) * 4), ...size }, options);
    expect(levels.map(({ data, ...rest }) => rest)).toEqual(planMipmaps(size, options));
    expect(levels.map(({ data }) => data.length)).toEqual(
      levels.map((level) => texelsOf(level) * 4),
    );
  }
});

test.each([
  [65536, 1],
  [1, 65536],
  [65535, 3],
])('%ix%i, at the limit of a side, builds', (width, height) => {
  for (const options of [
    {},
    { preset: 'color', filter: 'lanczos', wrap: 'repeat' },
    { maxSize: 2 },
  ]) {
    const { levels } = buildMipmaps(
      red(new Uint8Array(width * height).fill(77), width, height),
      options,
    );
    expect(levels.every(({ data }) => data.every((value) => value === 77))).toBe(true);
  }
});
