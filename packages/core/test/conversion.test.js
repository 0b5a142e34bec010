import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { expectClose, label, valuesOf } from './support/chains.js';
import {
  CHANNELS,
  FILTERS,
  flatImage,
  fromHalf,
  KINDS,
  onesOf,
  pack,
  randomImage,
  randomValues,
  TYPES,
  unpack,
} from './support/kinds.js';
import { clamp } from './support/reference.js';

const convert = (image, options) => buildMipmaps(image, { resize: 'none', levels: 1, ...options });
const converted = (image, options) => {
  const chain = convert(image, options);
  return unpack(chain.levels[0], chain);
};
const line = (values, type, format = 'red') =>
  pack(values, { width: values.length / CHANNELS[format].length }, { format, type });

/** One texel's stored values in another format and type, before rounding. */
function expectedTexel(stored, from, to) {
  const isIndex = from.format === 'color_index' || to.format === 'color_index';
  const keepsLowest = isIndex || from.type === to.type;
  const rgba = { r: 0, g: 0, b: 0, a: 1 };
  [...CHANNELS[from.format]].forEach((name, i) => {
    let value = isIndex && name !== 'a' ? stored[i] : stored[i] / onesOf(from)[i];
    if (TYPES[from.type].signed && !(name === 'a' ? from.type === to.type : keepsLowest))
      value = Math.max(value, -1);
    for (const lane of { l: 'rgb', d: 'r', i: 'r' }[name] ?? name) rgba[lane] = value;
  });
  // A depth or an index is a grey already.
  const luminance = /[di]/.test(CHANNELS[from.format])
    ? rgba.r
    : 0.2126 * rgba.r + 0.7152 * rgba.g + 0.0722 * rgba.b;
  return [...CHANNELS[to.format]].map((name, i) => {
    const one = onesOf(to)[i];
    const value =
      ({ l: luminance, d: rgba.r, i: rgba.r }[name] ?? rgba[name]) *
      (isIndex && name !== 'a' ? 1 : one);
    if (TYPES[to.type].float) return to.type === 'half_float' ? clamp(value, -65504, 65504) : value;
    const reachesLowest = name === 'a' ? from.type === to.type : keepsLowest;
    return clamp(value, TYPES[to.type].signed ? -one - Number(reachesLowest) : 0, one);
  });
}

test.each(Object.keys(TYPES))(
  '%s converts to every format and type, to the nearest step',
  (type) => {
    const random = seeded(type.length);
    for (const from of KINDS.filter((kind) => kind.type === type)) {
      for (const to of KINDS) {
        const texels = Array.from({ length: 5 }, () => randomValues(random, from, 1));
        const want = texels.flatMap((texel) => expectedTexel(texel, from, to));
        // Luminance is a sum, so its float error goes by its largest term.
        const largest = (i) =>
          from.format === 'color_index' || to.format === 'color_index' ? Math.abs(want[i]) : 2;
        const tolerance = !TYPES[to.type].float
          ? 0.51
          : (value, i) =>
              largest(i) * 2 ** -23 + (to.type === 'half_float' ? Math.abs(value) * 2 ** -11 : 0);
        expectClose(
          converted(line(texels.flat(), type, from.format), to),
          want,
          tolerance,
          label(from, to, texels),
        );
      }
    }
  },
);

test('every format and type survives a round trip through a wider type', () => {
  const random = seeded(1);
  for (const kind of KINDS.filter(({ type }) => !['int', 'unsigned_int'].includes(type))) {
    const { signed, float } = TYPES[kind.type];
    const ones = onesOf(kind);
    // The most negative integer has no value of its own: it stands for -1, like the one above it.
    const values = randomValues(random, kind, 33).map((value, i) =>
      signed ? Math.max(value, -ones[i % ones.length]) : value,
    );
    for (const type of float ? ['float'] : ['float', 'int']) {
      const format =
        CHANNELS[kind.format].length === 1 && /[di]/.test(CHANNELS[kind.format])
          ? kind.format
          : 'rgba';
      const wide = convert(pack(values, { width: 11, height: 3 }, kind), { format, type });
      expectClose(
        converted({ ...wide.levels[0], format, type }, kind),
        values,
        0,
        label(kind, type),
      );
    }
  }
});

test('32-bit integers lose no precision', () => {
  const pairs = [
    ['unsigned_int', [4294967295, 4294967293, 16777217, 16777219], [4294967294, 16777218]],
    ['int', [-2147483648, -2147483646, 2147483647, 2147483645], [-2147483647, 2147483646]],
  ];
  for (const [type, values, means] of pairs) {
    expect(valuesOf(buildMipmaps(line(values, type))).slice(0, 2)).toEqual([values, means]);
    expect(converted(line(values, type), { format: 'rg' }).filter((_, i) => i % 2 === 0)).toEqual(
      values,
    );
    expect(valuesOf(buildMipmaps(line(values, type), { filter: 'max' }))[2]).toEqual([
      Math.max(...values),
    ]);
  }
  expect(valuesOf(buildMipmaps(line([4e9, 4e9 + 90, 4e9 + 240], 'unsigned_int')))[0]).toEqual([
    4e9,
    4e9 + 60,
    4e9 + 140,
    4e9 + 240,
  ]);
});

test('pure red as BGRA is (0, 0, 255, 255) on every level', () => {
  const image = flatImage(
    [255, 0, 0, 255],
    { width: 7, height: 5 },
    { format: 'rgba', type: 'unsigned_byte' },
  );
  for (const preset of ['data', 'color']) {
    const got = valuesOf(buildMipmaps(image, { preset, format: 'bgra' })).flat();
    expect(got).toEqual(got.map((_, i) => [0, 0, 255, 255][i % 4]));
  }
});

test.each(['luminance', 'luminance_alpha', 'rgb', 'bgra'])(
  'a %s bitmap gives the levels of the same picture in floats',
  (format) => {
    const size = { width: 44, height: 12 };
    const bits = randomValues(seeded(7), { format, type: 'bitmap' }, size.width * size.height);
    for (const preset of ['data', 'color']) {
      const options = { preset, resize: 'none', colorSpace: 'linear', type: 'unsigned_short' };
      const [fromBits, fromFloats] = ['bitmap', 'float'].map((type) =>
        valuesOf(buildMipmaps(pack(bits, size, { format, type }), options)),
      );
      expect(fromBits).toEqual(fromFloats);
    }
  },
);

test('a bitmap comes out as bytes unless type says otherwise', () => {
  const image = line([1, 0, 1, 1], 'bitmap', 'luminance');
  expect(valuesOf(buildMipmaps(image))).toEqual([[255, 0, 255, 255], [128, 255], [191]]);
  expect(valuesOf(buildMipmaps(image, { type: 'bitmap' }))).toEqual([
    [0b10110000],
    [0b11000000],
    [0b10000000],
  ]);
});

test('an index is a number, not a fraction of 1', () => {
  const image = line([3, 200], 'unsigned_byte', 'color_index');
  for (const type of ['unsigned_short', 'int', 'float'])
    expect(converted(image, { type, preset: 'color' })).toEqual([3, 200]);
});

test('every half survives a round trip through float', () => {
  const data = Uint16Array.from({ length: 65536 }, (_, i) =>
    Number.isNaN(fromHalf(i)) ? 0x7e00 : i,
  );
  const floats = convert(
    { data, width: 65536, format: 'red', type: 'half_float' },
    { type: 'float' },
  ).levels[0];
  expect(floats.data.every((value, i) => Object.is(value, fromHalf(data[i])))).toBe(true);
  expect(
    convert({ ...floats, format: 'red' }, { type: 'half_float' }).levels[0].data.every(
      (half, i) => half === data[i],
    ),
  ).toBe(true);
});

test('floats are not clamped, and a finite one too large for a half becomes its largest', () => {
  expect(valuesOf(buildMipmaps(line([-8, 2, 100, 300], 'float')))).toEqual([
    [-8, 2, 100, 300],
    [-3, 200],
    [98.5],
  ]);
  expect(
    converted(line([65520, -1e30, Infinity, 2049, 2051], 'float'), { type: 'half_float' }),
  ).toEqual([65504, -65504, Infinity, 2048, 2052]);
  const { levels } = buildMipmaps(line([1e6, 1e6, 0, 1e6], 'float'), {
    type: 'half_float',
    filter: 'lanczos',
  });
  expect(fromHalf(levels[2].data[0])).toBe(65504);
});

test.each(FILTERS)('the largest floats do not overflow under %s', (filter) => {
  for (const value of [3.4e38, -3.4e38].map(Math.fround)) {
    for (const width of [4, 6]) {
      const chain = buildMipmaps(line(new Array(width).fill(value), 'float'), {
        filter,
        maxSize: 4,
        resize: 'none',
      });
      expect(new Set(valuesOf(chain).flat())).toEqual(new Set([value]));
    }
  }
});

test('a level is the same whether or not smaller ones are asked for', () => {
  const image = randomImage(
    seeded(2),
    { format: 'rgba', type: 'unsigned_byte' },
    { width: 13, height: 21 },
  );
  for (const preset of ['data', 'color', 'cutout', 'normal']) {
    expect(buildMipmaps(image, { preset, levels: 2 }).levels).toEqual(
      buildMipmaps(image, { preset }).levels.slice(0, 2),
    );
  }
});
