import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { expectClose } from './support/chains.js';
import { picture } from './support/pictures.js';

const NORMALS = { A: [204, 128, 230], B: [51, 128, 230], U: [128, 128, 255], S: [128, 128, 200] };
const normalsOf = (letters, side = Math.sqrt(letters.length)) =>
  picture(side, side, (x, y) => [...NORMALS[letters[(y * side + x) % letters.length]], 255]);
const roughnessOf = (value, width, height = width) =>
  picture(width, height, (x, y) => [10, value[y * width + x] ?? value, 30, 255]);
const channelOf = ({ data }, channel) => [...data].filter((_, i) => i % 4 === channel);
const greens = ({ levels }) => levels.map((level) => channelOf(level, 1));
const noise = (width, height, seed) => ({
  data: seeded(seed).bytes(4 * width * height),
  width,
  height,
});

function expectWithinAStep(levels, expected) {
  for (const [i, values] of levels.entries()) {
    for (const value of values)
      expect(Math.abs(value - expected[i]), `level ${i}`).toBeLessThanOrEqual(1);
  }
  expect(levels).toHaveLength(expected.length);
}

test.each([
  ['ABAB', 0, {}, 143],
  ['ABAB', 51, {}, 144],
  ['ABAB', 128, {}, 160],
  ['ABAB', 204, {}, 211],
  ['ABAB', 255, {}, 255],
  ['UUUA', 51, {}, 88],
  ['AAAA', 51, {}, 51],
  ['AAAA', 0, {}, 0],
  ['SSSS', 51, {}, 51],
  ['UUUU', [0, 64, 128, 255], {}, 112],
  ['ABAB', 51, { normalScale: 0.5 }, 109],
  ['ABAB', 255, { roughnessFactor: 0.2 }, 144],
])('normals %s over roughness %j with %j give %i', (letters, value, options, expected) => {
  const chain = buildMipmaps(roughnessOf(value, 2), { normalMap: normalsOf(letters), ...options });
  expectWithinAStep(greens(chain).slice(1), [expected]);
});

test('bumps count at the level that loses them', () => {
  const build = (letters) =>
    greens(buildMipmaps(roughnessOf(51, 4), { normalMap: normalsOf(letters, 4) }));
  expectWithinAStep(build('AABB'), [51, 51, 144]);
  expectWithinAStep(build('ABAB'), [51, 144, 144]);
});

test('the factor is in level 0 too, and the input stays as it was', () => {
  const image = roughnessOf(255, 2);
  const options = { normalMap: normalsOf('UUUU'), roughnessFactor: 0.2, shareBase: true };
  expectWithinAStep(greens(buildMipmaps(image, options)), [51, 51]);
  expect(image).toEqual(roughnessOf(255, 2));
});

test('levels are paired by size', () => {
  const build = (side, normalSide) =>
    greens(buildMipmaps(roughnessOf(51, side), { normalMap: normalsOf('AB', normalSide) }));
  expectWithinAStep(build(2, 16), [144, 144]);
  expectWithinAStep(build(16, 4), [51, 51, 51, 144, 144]);
  const limited = buildMipmaps(roughnessOf(51, 8), { normalMap: normalsOf('AB', 8), maxSize: 2 });
  expectWithinAStep(greens(limited), [144, 144]);
});

test.each([
  [[16, 16], [16, 16], {}],
  [[13, 7], [13, 7], { resize: 'none' }],
  [[13, 7], [40, 3], {}],
  [[32, 32], [5, 9], { filter: 'kaiser', wrap: 'repeat' }],
  [[1, 9], [1, 9], { resize: 'none' }],
])(
  '%j with normals of %j and %j: only green rises, and not for flat normals',
  (size, normalSize, options) => {
    const image = noise(...size, 1);
    const plain = buildMipmaps(image, options);
    const bumpy = buildMipmaps(image, { ...options, normalMap: noise(...normalSize, 2) });
    const flat = buildMipmaps(image, {
      ...options,
      normalMap: picture(...normalSize, () => NORMALS.A),
    });
    for (const [i, level] of plain.levels.entries()) {
      for (const channel of [0, 2, 3])
        expect(channelOf(bumpy.levels[i], channel)).toEqual(channelOf(level, channel));
      for (const [at, value] of channelOf(level, 1).entries()) {
        expect(Math.abs(greens(flat)[i][at] - value)).toBeLessThanOrEqual(1);
        expect(greens(bumpy)[i][at]).toBeGreaterThanOrEqual(value - 1);
      }
    }
    expect(greens(bumpy).at(-1)[0]).toBeGreaterThan(greens(plain).at(-1)[0] + 20);
  },
);

test('the two are paired before flipY, and cell by cell', () => {
  const normalMap = normalsOf('ABAB' + 'ABAB' + 'UUUU' + 'UUUU');
  const levelOne = (options) =>
    greens(buildMipmaps(roughnessOf(51, 4), { normalMap, ...options }))[1];
  expect(levelOne({})).toEqual([144, 144, 51, 51]);
  expect(levelOne({ flipY: true })).toEqual([51, 51, 144, 144]);
  expect(levelOne({ tiles: [2, 2], flipY: true })).toEqual([51, 51, 144, 144]);
  expect(levelOne({ tiles: [2, 2], flipY: true, layout: 'array' })).toEqual([144, 144, 51, 51]);
});

test.each([
  [[24, 24], [16, 16], {}],
  [[12, 9], [20, 6], {}],
  [[24, 24], [16, 16], { tiles: [2, 2] }],
])('%j with normals of %j and %j: flipY only flips', (size, normalSize, more) => {
  const options = { normalMap: noise(...normalSize, 2), resize: 'none', ...more };
  const build = (flipY) => buildMipmaps(roughnessOf(100, ...size), { ...options, flipY });
  const flip = (level) => buildMipmaps(level, { flipY: true, resize: 'none' }).levels[0];
  const [upright, flipped] = [build(false).levels, build(true).levels.map(flip)];
  for (const [i, level] of upright.entries()) expectClose(flipped[i].data, level.data, 1);
});

test.each(['red', 'green', 'blue'])('a lone %s is the luminance of every level', (format) => {
  const image = { data: new Uint8Array(16).fill(50), width: 4, height: 4, format };
  const firsts = (output) =>
    buildMipmaps(image, { normalMap: normalsOf('U', 4), format: output }).levels.map(
      ({ data }) => data[0],
    );
  expect(firsts('luminance')).toEqual([50, 50, 50]);
  expect(firsts('luminance_alpha')).toEqual([50, 50, 50]);
});

test('an only channel holds the roughness, in any type', () => {
  const normalMap = normalsOf('ABAB');
  const last = (image, options) => [
    ...buildMipmaps(image, { normalMap, ...options }).levels[1].data,
  ];
  const red = { data: new Uint8Array(4).fill(51), width: 2, height: 2, format: 'red' };
  expect(last(red)).toEqual([144]);
  expect(last({ ...red, format: 'luminance' }, { format: 'rgba' })).toEqual([144, 144, 144, 255]);
  expect(
    last(
      picture(2, 2, () => [51, 51, 51, 255]),
      { format: 'red', type: 'float' },
    )[0],
  ).toBeCloseTo(144 / 255, 2);
  const [word] = last(roughnessOf(51, 2), { type: 'rgb565' });
  expect([word >> 11, (word >> 5) & 63, word & 31]).toEqual([1, 35, 4]);
});

test.each([
  [{ normalMap: 'a.png' }, /normalMap must be pixels/],
  [{ preset: 'color' }, /normalMap.*srgb colour/],
  [{ preset: 'normal' }, /normalMap.*itself/],
  [{ premultiply: true }, /normalMap.*premultiplied.*premultiply=false/],
  [{ alpha: 'premultiplied' }, /normalMap.*premultiplied.*alpha=independent/],
  [{ filter: 'max' }, /normalMap.*filter=max/],
  [{ normalMap: { data: new Uint8Array(1), width: 1, format: 'red' } }, /normalMap: Format red/],
  [{ normalMap: { data: new Uint8Array(1), width: 9 } }, /normalMap: The data is too short/],
  [{ normalMap: undefined, normalScale: 2 }, /normalScale is for/],
  [{ normalMap: undefined, roughnessFactor: 0.5 }, /roughnessFactor is for/],
])('%j is refused by name', (options, message) => {
  expect(() =>
    buildMipmaps(roughnessOf(51, 2), { normalMap: normalsOf('ABAB'), ...options }),
  ).toThrow(message);
});
