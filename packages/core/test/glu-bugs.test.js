// Each test is a call that libGLU 9.0.2 gets wrong, with the right result.
import { GLU } from '@mipwright/core/glu';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { sizesOf } from './support/chains.js';
import { build, scale } from './support/glu.js';
import { KINDS, randomValues, TYPES } from './support/kinds.js';

const filled = (count, value) => new Array(count).fill(value);
const distinct = ({ values }) => [...new Set(values.flat())];
const flat = (sides, value, options) =>
  distinct(
    build(
      sides,
      filled(
        sides.reduce((a, b) => a * b),
        value,
      ),
      options,
    ),
  );

test('the 2D rescale keeps the last source row', () => {
  for (const sides of [
    [5, 4],
    [3, 1],
    [1, 5],
    [1, 7],
  ])
    expect(flat(sides, 200)).toEqual([200]);
  expect(flat([8, 8], 200, { maxTextureSize: 2 })).toEqual([200]);
});

test('enlarging repeats the edge pixel instead of wrapping round', () => {
  expect(scale([2, 1], [0, 200], [4, 1])).toEqual([0, 50, 150, 200]);
  expect(scale([1, 2], [0, 200], [1, 4])).toEqual([0, 50, 150, 200]);
  expect(build([3], [0, 800, 1600], { type: 'unsigned_short' }).values[0]).toEqual([
    0, 500, 1100, 1600,
  ]);
  expect(build([1, 1, 3], [0, 80, 160]).values[0]).toEqual([0, 50, 110, 160]);
});

test('negative 2x2 means do not creep up', () => {
  for (const type of ['byte', 'short', 'int']) {
    expect(flat([8, 8], -5, { type })).toEqual([-5]);
    expect(build([2, 2], [-1, -1, -1, 0], { type }).values[1]).toEqual([-1]);
  }
});

test('INT is summed exactly, up to its limits', () => {
  for (const value of [16777217, 2147483647, -2147483648]) {
    for (const sides of [
      [4, 4],
      [4, 1],
      [5, 3],
      [2, 2, 2],
      [3, 5, 3],
    ])
      expect(flat(sides, value, { type: 'int' })).toEqual([value]);
  }
  expect(build([2, 1], [-1, 0], { type: 'int' }).values[1]).toEqual([0]);
  expect(flat([3, 4], 4294967295, { type: 'unsigned_int' })).toEqual([4294967295]);
});

test('conversion to 16 bits clamps, and a volume is rescaled in its own type', () => {
  for (const type of ['byte', 'short', 'int']) expect(flat([2], -1, { type })).toEqual([0]);
  for (const type of ['float', 'half_float']) {
    expect(build([4], [-0.5, 1.5, 1000, 0.5], { type }).values[0]).toEqual([
      0, 65535, 65535, 32767,
    ]);
  }
  expect(scale([2, 1], [-0.5, 7], [2, 1], { type: 'float' })).toEqual([0, 1]);
  expect(flat([5, 1, 1], -100, { type: 'byte' })).toEqual([-100]);
});

test('packed lines and thin packed volumes have every texel of every level', () => {
  const random = seeded(1);
  for (const kind of KINDS.filter(({ type }) => TYPES[type].fields)) {
    const texel = randomValues(random, kind, 1);
    const widened = texel.map((value, i) =>
      Math.floor((value * 65535) / TYPES[kind.type].fields[i].one),
    );
    for (const sides of [[8], [4, 1, 4], [1, 4, 4]]) {
      const got = build(
        sides,
        filled(
          sides.reduce((a, b) => a * b),
          texel,
        ).flat(),
        kind,
      ).values.flat();
      expect(got).toEqual(
        got.map((_, i) => (sides.length === 1 ? widened : texel)[i % texel.length]),
      );
    }
  }
  const reds = [0, 2, 10, 12, 4, 6, 14, 17].flatMap((red) => [red, 63, 0]);
  expect(build([4, 1, 2], reds, { format: 'rgb', type: 'unsigned_short_5_6_5' }).values[1]).toEqual(
    [3, 63, 0, 13, 63, 0],
  );
});

test("generated levels do not depend on the caller's alignment", () => {
  const column = Uint8Array.of(10, 9, 9, 9, 20, 9, 9, 9, 30, 9, 9, 9, 40);
  expect(build([1, 4], column, { pixelStore: {} }).values).toEqual([
    [10, 20, 30, 40],
    [15, 35],
    [25],
  ]);
  expect(flat([4, 4, 4], 200, { pixelStore: {} })).toEqual([200]);
});

test('swapped input gives unswapped levels, and gluScaleImage swaps packed input too', () => {
  const pixelStore = { unpackSwapBytes: true };
  for (const sides of [
    [4, 4],
    [4, 4, 4],
  ])
    expect(flat(sides, 0x0201, { type: 'unsigned_short', pixelStore })).toEqual([0x0102]);
  const options = {
    format: 'rgb',
    type: 'unsigned_short_5_6_5',
    typeOut: 'unsigned_byte',
    pixelStore,
  };
  expect(scale([1, 1], Uint8Array.of(0xf8, 0x00), [1, 1], options)).toEqual([255, 0, 0]);
});

test("a volume's first level obeys the row length and the image height", () => {
  const data = Uint8Array.of(1, 2, 99, 3, 4, 99, 99, 99, 99, 5, 6, 99, 7, 8);
  const pixelStore = { unpackAlignment: 1, unpackRowLength: 3, unpackImageHeight: 3 };
  expect(build([2, 2, 2], data, { pixelStore }).values).toEqual([[1, 2, 3, 4, 5, 6, 7, 8], [4]]);
});

test('the 3D rescale ignores the pack state', () => {
  const pixelStore = { packAlignment: 8, packRowLength: 50, packSkipRows: 3, packSwapBytes: true };
  const slices = [10, 30, 50, 70].flatMap((value) => filled(16, value));
  expect(build([4, 4, 4], slices, { maxTextureSize: 2, pixelStore }).values).toEqual([
    [20, 20, 20, 20, 60, 60, 60, 60],
    [40],
  ]);
});

test('the 2D rescale reads nothing past a row', () => {
  const memory = Float32Array.from([...filled(20, 0.5), ...filled(8, Number.NaN)]);
  expect(distinct(build([4, 5], memory, { type: 'float' }))).toEqual([0.5]);
});

test('a steep reduction weighs each pixel by its area', () => {
  const firstTexel = (x, y) => {
    const impulse = filled(49, 0).with(7 * y + x, 4900);
    return build([7, 7], impulse, { type: 'unsigned_short', maxTextureSize: 2 }).values[0][0];
  };
  expect([firstTexel(0, 2), firstTexel(1, 2), firstTexel(3, 2), firstTexel(3, 3)]).toEqual([
    400, 400, 200, 100,
  ]);
});

test('the Levels variants refuse any size that is no power of two', () => {
  for (const sides of [[6], [6, 4], [4, 6], [4, 4, 3]]) {
    expect(build(sides, new Uint8Array(64), { range: [0, 0, 1] })).toMatchObject({
      code: GLU.INVALID_VALUE,
      levels: [],
    });
  }
});

test('gluBuild2DMipmapLevels obeys its range for a bitmap', () => {
  const { levels, values } = build([4, 4], filled(16, 1), { type: 'bitmap', range: [0, 2, 2] });
  expect([levels.map(({ level }) => level), sizesOf(levels), values]).toEqual([
    [2],
    ['1x1'],
    [[65535]],
  ]);
});
