import { createGlu, GL, GLU } from '@mipwright/core/glu';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { expectClose, expectSameLevels, label, sizesOf } from './support/chains.js';
import { build, enumOf, recordingGlu, scale } from './support/glu.js';
import {
  KINDS,
  onesOf,
  randomImage,
  randomSize,
  randomValues,
  TYPES,
  texelsOf,
} from './support/kinds.js';
import { laidOut, randomLayout } from './support/layout.js';
import { clamp, rescale } from './support/reference.js';

const sidesOf = ({ width, height, depth }, dimensions) =>
  [width, height, depth].slice(0, dimensions);
const zeros = new Uint8Array(4096);

function toSixteenBits(values, kind) {
  const ones = onesOf(kind);
  const rule =
    {
      byte: (v) => v * 516,
      short: (v) => v * 2,
      unsigned_int: (v) => v >>> 16,
      int: (v) => v >> 15,
      float: (v) => Math.fround(v * 65535),
      half_float: (v) => Math.fround(v * 65535),
    }[kind.type] ?? ((v, i) => (v * 65535) / ones[i % ones.length]);
  return values.map((v, i) =>
    kind.format === 'color_index' ? v & 65535 : Math.floor(clamp(rule(v, i), 0, 65535)),
  );
}

describe.each([1, 2, 3])('the %iD builder', (dimensions) => {
  const kinds = KINDS.filter(({ type }) => dimensions < 3 || type !== 'bitmap');

  test("rescales and halves every format and type by libGLU's rules", () => {
    const random = seeded(dimensions);
    for (const kind of [...kinds, ...kinds, ...kinds]) {
      const size = randomSize(random, dimensions);
      const source = randomValues(random, kind, texelsOf(size));
      const maxTextureSize = random.pick([2, 8, 4096, 4096]);
      const { code, levels, values } = build(sidesOf(size, dimensions), source, {
        ...kind,
        maxTextureSize,
      });
      const message = label(kind, size, maxTextureSize);
      const widened = dimensions === 1 || kind.type === 'bitmap';
      const type = widened ? 'unsigned_short' : kind.type;
      expect([code, levels[0].type, levels[0].format, texelsOf(levels.at(-1))], message).toEqual([
        0,
        enumOf(type),
        enumOf(kind.format),
        1,
      ]);

      const floatError = type === 'float' ? 1e-6 : 2 ** -11 + 1e-6;
      const base = rescale(
        widened ? toSixteenBits(source, kind) : source,
        size,
        levels[0],
        dimensions === 2 && !widened ? 'box' : 'glu',
      );
      expectClose(values[0], base, TYPES[type].float ? floatError : 0.52, message);
      for (let i = 1; i < levels.length; i++) {
        const from = levels[i - 1];
        const means = rescale(values[i - 1], from, levels[i]);
        const rounds =
          TYPES[type].fields || (from.depth === 1 && from.width > 1 && from.height > 1);
        if (TYPES[type].float) expectClose(values[i], means, floatError, message);
        else expectClose(values[i], means.map(rounds ? Math.round : Math.trunc), 0, message);
      }
    }
  });

  test('obeys the unpack state', () => {
    const random = seeded(10 + dimensions);
    for (const kind of kinds) {
      const image = randomImage(random, kind, randomSize(random, dimensions));
      const layout = randomLayout(random, image);
      const pixelStore = Object.fromEntries(
        Object.entries(layout).map(([key, value]) => [
          `unpack${key[0].toUpperCase()}${key.slice(1)}`,
          value,
        ]),
      );
      const data = laidOut(
        random,
        image,
        dimensions === 3 ? layout : { ...layout, imageHeight: 0, skipImages: 0 },
      );
      const sides = sidesOf(image, dimensions);
      expectSameLevels(
        build(sides, data, { ...kind, pixelStore }),
        build(sides, image.data, kind),
        label(image, layout),
      );
    }
  });

  test('has a Levels variant that uploads base to max and ignores the size limit', () => {
    const sides = [16, 4, 2].slice(0, dimensions);
    const data = seeded(1).bytes(128);
    const { levels, values } = build(sides, data, { range: [-1, 0, 2], maxTextureSize: 2 });
    expect(levels.map(({ level }) => level)).toEqual([0, 1, 2]);
    expect(values).toEqual(build(sides, data).values.slice(1, 4));
    for (const range of [
      [-1, -1, 2],
      [1, 0, 2],
      [0, 2, 1],
      [0, 0, 5],
      [0, 0.5, 1],
    ]) {
      expect(build(sides, data, { range }), label(range)).toMatchObject({
        code: GLU.INVALID_VALUE,
        levels: [],
      });
    }
  });
});

describe('the size of level 0', () => {
  const base = (sides, host) => sizesOf(build(sides, zeros, host).levels)[0];

  test('halves every side to fit, or under OpenGL 1.0 clamps each alone', () => {
    expect(base([57, 23])).toBe('64x16');
    expect(base([16, 4], { maxTextureSize: 8 })).toBe('8x2');
    expect(base([16, 4], { maxTextureSize: 8, glVersion: '1.0' })).toBe('8x4');
    expect(base([16, 4], { maxTextureSize: 8, glVersion: '1.1' })).toBe('8x2');
  });

  test('halves until the proxy test passes', () => {
    const asked = [];
    const fits = (texture) => asked.push(texture) === 3;
    expect(base([30, 8, 2], { fits })).toBe('8x2');
    expect(sizesOf(asked)).toEqual(['32x8x2', '16x4', '8x2']);
    expect(asked[0]).toMatchObject({
      target: GL.TEXTURE_3D,
      internalFormat: GL.RGBA,
      format: GL.LUMINANCE,
      type: GL.UNSIGNED_BYTE,
    });
    expect(build([4, 4], zeros, { fits: () => false })).toMatchObject({
      code: GLU.OUT_OF_MEMORY,
      levels: [],
    });
  });
});

describe('errors', () => {
  test.each([
    [
      'an unknown format, before a bad size',
      [GL.RGB, 0, 4, 0x1234, GL.UNSIGNED_BYTE, zeros],
      GLU.INVALID_ENUM,
    ],
    ['an unknown type', [GL.RGB, 4, 4, GL.RGB, 0x1234, zeros], GLU.INVALID_ENUM],
    ['STENCIL_INDEX', [GL.RGB, 4, 4, GL.STENCIL_INDEX, GL.UNSIGNED_BYTE, zeros], GLU.INVALID_ENUM],
    ['an unknown internal format', [5, 4, 4, GL.RGB, GL.UNSIGNED_BYTE, zeros], GLU.INVALID_ENUM],
    [
      'a bad pair, before a bad size',
      [GL.RGB, 0, 4, GL.RGBA, GL.UNSIGNED_SHORT_5_6_5, zeros],
      GLU.INVALID_OPERATION,
    ],
    ['a size below 1', [GL.RGB, 4, -1, GL.RGB, GL.UNSIGNED_BYTE, zeros], GLU.INVALID_VALUE],
    [
      'a size that is NaN',
      [GL.RGB, 4, Number.NaN, GL.RGB, GL.UNSIGNED_BYTE, zeros],
      GLU.INVALID_VALUE,
    ],
    ['data too short', [GL.RGB, 64, 64, GL.RGB, GL.UNSIGNED_BYTE, zeros], GLU.INVALID_VALUE],
    ['no data', [GL.RGB, 4, 4, GL.RGB, GL.UNSIGNED_BYTE, null], GLU.INVALID_VALUE],
    [
      'a size past the limits',
      [GL.RGB, 70000, 4, GL.RGB, GL.UNSIGNED_BYTE, zeros],
      GLU.OUT_OF_MEMORY,
    ],
  ])('%s gives its code and uploads nothing', (_, args, code) => {
    const { glu, levels } = recordingGlu();
    expect([glu.gluBuild2DMipmaps(GL.TEXTURE_2D, ...args), levels]).toEqual([code, []]);
  });

  test('a bitmap volume is INVALID_ENUM, after the size check', () => {
    expect(build([4, 4, 4], zeros, { type: 'bitmap' }).code).toBe(GLU.INVALID_ENUM);
    expect(build([4, 4, 0], zeros, { type: 'bitmap' }).code).toBe(GLU.INVALID_VALUE);
  });

  test('any target, and in 1D any internal format, is passed on', () => {
    const { glu, levels } = recordingGlu();
    expect(glu.gluBuild1DMipmaps(7, 99, 1, GL.RGB, GL.UNSIGNED_BYTE, zeros.buffer)).toBe(0);
    expect(levels).toMatchObject([{ target: 7, internalFormat: 99 }]);
  });

  test('gluErrorString knows the codes of GL and GLU', () => {
    const texts = [
      0,
      GL.INVALID_ENUM,
      GLU.INVALID_VALUE,
      GLU.OUT_OF_MEMORY,
      GLU.INVALID_OPERATION,
      1,
    ].map(recordingGlu().glu.gluErrorString);
    expect(texts).toEqual([
      'no error',
      'invalid enumerant',
      'invalid value',
      'out of memory',
      'invalid operation',
      null,
    ]);
  });

  test('createGlu says what a host is', () => {
    expect(() => createGlu({})).toThrow(/webglHost\(gl\)/);
  });
});

describe('gluScaleImage', () => {
  test('takes every format and type through 16 bits', () => {
    const random = seeded(1);
    for (const kind of KINDS) {
      const [from, to] = [randomSize(random, 2), randomSize(random, 2)];
      const values = randomValues(random, kind, texelsOf(from));
      const got = scale(sidesOf(from, 2), values, sidesOf(to, 2), {
        ...kind,
        typeOut: 'unsigned_short',
      });
      expectClose(
        got,
        rescale(toSixteenBits(values, kind), from, to, 'glu'),
        0.52,
        label(kind, from, to),
      );
    }
  });

  test.each([
    ['unsigned_byte', [0, 127, 255]],
    ['byte', [0, 63, 127]],
    ['short', [0, 16383, 32767]],
    ['unsigned_int', [0, 32767 * 65537, 4294967295]],
    ['int', [0, Math.floor((32767 * 65537) / 2), 2147483647]],
    ['float', [0, Math.fround(32767 / 65535), 1]],
    ['half_float', [0, 0.5, 1]],
    ['bitmap', [0, 0, 1]],
    ['unsigned_short_5_6_5', [0, 31, 31]],
  ])('writes %s', (typeOut, want) => {
    expect(
      scale([1, 1], [0, 32767, 65535], [1, 1], { format: 'rgb', type: 'unsigned_short', typeOut }),
    ).toEqual(want);
  });

  test('obeys the pack state and leaves padding alone', () => {
    const { glu } = recordingGlu({
      pixelStore: { packRowLength: 3, packSkipPixels: 1, packSwapBytes: true },
    });
    const out = new Uint8Array(16).fill(9);
    const data = Uint16Array.of(0x0102, 0x0304, 0x0506, 0x0708);
    expect(
      glu.gluScaleImage(
        GL.STENCIL_INDEX,
        2,
        2,
        GL.UNSIGNED_SHORT,
        data,
        2,
        2,
        GL.UNSIGNED_SHORT,
        out,
      ),
    ).toBe(0);
    expect([...out]).toEqual([9, 9, 1, 2, 3, 4, 9, 9, 9, 9, 5, 6, 7, 8, 9, 9]);
  });

  test('checks sizes, then enums, then pairs, then lengths, and writes nothing', () => {
    const out = new Uint8Array(4);
    const call = (format, wIn, wOut, typeOut) =>
      recordingGlu().glu.gluScaleImage(
        format,
        wIn,
        1,
        GL.UNSIGNED_BYTE,
        new Uint8Array(8).fill(9),
        wOut,
        1,
        typeOut,
        out,
      );
    expect(call(1, -1, 0, 1)).toBe(0);
    expect(call(1, -1, 1, 1)).toBe(GLU.INVALID_VALUE);
    expect(call(1, 1, 1, GL.UNSIGNED_BYTE_3_3_2)).toBe(GLU.INVALID_ENUM);
    expect(call(GL.RED, 1, 1, GL.UNSIGNED_BYTE_3_3_2)).toBe(GLU.INVALID_OPERATION);
    expect(call(GL.RED, 1, 5, GL.UNSIGNED_BYTE)).toBe(GLU.INVALID_VALUE);
    expect([...out]).toEqual([0, 0, 0, 0]);
  });
});
