// tiles, keepBorder, arrays and cubes.
import { buildMipmaps, planMipmaps, readMipmaps, writeKtx2 } from '@mipwright/core';
import { read, write } from 'ktx-parse';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { alphaLevel } from '../dist/pipeline/alpha/alpha-level.js';
import { countPassing } from '../dist/pipeline/alpha/coverage.js';
import { drawnShare } from '../dist/pipeline/alpha/planes.js';
import { expectClose, label, randomOptions } from './support/chains.js';
import { flatImage, KINDS, onesOf, randomValues, TYPES, unpack } from './support/kinds.js';
import { picture } from './support/pictures.js';

const noise = (width, height, depth = 1) => ({
  data: seeded(7).bytes(4 * width * height * depth),
  width,
  height,
  depth,
});
const texelAt = ({ data, width, height }, x, y, z = 0) => {
  const at = 4 * ((z * height + y) * width + x);
  return [...data.subarray(at, at + 4)];
};
const cut = (image, width, height, left, top, z) =>
  picture(width, height, (x, y) => texelAt(image, left + x, top + y, z));
const layerOf = ({ levels }, z) =>
  levels.map((level) => cut(level, level.width, level.height, 0, 0, z));
const sidesOf = ({ levels }) =>
  levels.map(({ width, height, depth }) => [width, height, depth].join('x'));

describe('tiles', () => {
  const colorOf = (column, row) => [50 * column, 50 * row, 255 * ((column + row) & 1), 255];
  const sheet = (side) =>
    picture(5 * side, 5 * side, (x, y) => colorOf(Math.floor(x / side), Math.floor(y / side)));

  test('5x5 cells of 24 have no mixed texel in their 4 levels', () => {
    const { levels } = buildMipmaps(sheet(24), { preset: 'color', filter: 'kaiser', tiles: '5,5' });
    expect(levels).toEqual([24, 12, 6, 3].map(sheet));
  });

  test.each([
    { preset: 'foliage', minSize: 1 },
    { filter: 'lanczos', wrap: 'repeat', resize: 'up' },
    { keepBorder: true, dither: true },
  ])('each cell is built as if alone under %j', (options) => {
    const image = noise(36, 16);
    const { levels } = buildMipmaps(image, { ...options, tiles: [3, 2] });
    const alone = buildMipmaps(cut(image, 12, 8, 24, 8), {
      resize: 'none',
      ...options,
      levels: levels.length,
    });
    const cells = alone.levels.map(({ width, height }, i) =>
      cut(levels[i], width, height, 2 * width, height),
    );
    expect(cells).toEqual(alone.levels);
  });

  test.each([
    [[4, 4], [32, 32], 3],
    [[4, 1], [16, 64], 2],
    [[1, 4], [16, 64], 2],
    [[8, 1], [32, 32], 3],
    [[3, 2], [4, 4], 1],
  ])('foliage keeps %j cells of %j at 8 or more, in %i levels', (tiles, cell, count) => {
    const image = noise(tiles[0] * cell[0], tiles[1] * cell[1]);
    const options = { preset: 'foliage', tiles };
    const plan = planMipmaps(image, options);
    expect(plan).toHaveLength(count);
    expect(buildMipmaps(image, options).levels).toMatchObject(plan);
  });

  test('a minSize that is given measures the sheet', () => {
    const options = { preset: 'foliage', tiles: [4, 4], minSize: 8 };
    expect(planMipmaps({ width: 128, height: 128 }, options).at(-1).width).toBe(8);
  });

  test('a bitmap is cut between its bytes', () => {
    const bits = {
      data: Uint8Array.of(0b11001100, 0b11001100),
      width: 8,
      height: 2,
      format: 'red',
      type: 'bitmap',
    };
    expect([...buildMipmaps(bits, { tiles: [4, 1], type: 'bitmap' }).levels[1].data]).toEqual([
      0b10100000,
    ]);
  });

  test('a size limit drops levels, in a file too, and never mixes cells', async () => {
    const options = { tiles: [5, 5] };
    expect(buildMipmaps(sheet(24), { ...options, maxSize: 32 }).levels).toEqual([6, 3].map(sheet));
    const short = writeKtx2(buildMipmaps(sheet(24), { ...options, levels: 2 }));
    expect((await readMipmaps(short, { maxSize: 32 })).levels).toEqual([6, 3].map(sheet));
    expect(() => buildMipmaps(sheet(24), { ...options, maxSize: 14 })).toThrow(
      /15x15.*mix the cells/,
    );
    await expect(readMipmaps(short, { maxSize: 14 })).rejects.toThrow(/mix the cells/);
  });
});

describe('keepBorder', () => {
  const ringOf = (level) => {
    const { width, height } = level;
    const ring = [];
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (x % (width - 1) === 0 || y % (height - 1) === 0 || Math.min(width, height) === 1)
          ring.push(texelAt(level, x, y));
      }
    }
    return ring;
  };
  const decal = (width, height) =>
    picture(width, height, (x, y) =>
      x % (width - 1) && y % (height - 1) ? [200, 9, 9, 255] : [0, 0, 0, 0],
    );

  test.each([
    { preset: 'color' },
    { filter: 'kaiser', bleed: true },
    { preset: 'cutout' },
    { preset: 'foliage' },
    { preset: 'foliage', coverage: 'local', premultiply: true },
    { resize: 'none', flipY: true },
    { maxSize: 16 },
  ])("a decal's clear ring has alpha 0 on every level under %j", (options) => {
    for (const image of [decal(64, 64), decal(50, 21)]) {
      const { levels } = buildMipmaps(image, { ...options, keepBorder: true });
      expect(new Set(levels.flatMap(ringOf).map((texel) => texel[3]))).toEqual(new Set([0]));
      expect(texelAt(levels[0], 2, 2)[3]).toBeGreaterThan(200);
    }
  });

  describe.each(['texels', 'drawn', 'adaptive', 'local'])('under coverage=%s', (coverage) => {
    const options = { preset: 'cutout', coverage, keepBorder: true };
    /** Thin bars in a frame. */
    const panel = (width, height, frameAt) =>
      picture(width, height, (x, y) => {
        const isInside = x % (width - 1) && y % (height - 1);
        return [255, 255, 255, isInside ? (x % 8 < 3) * 255 : frameAt(x, y)];
      });
    const ringAlphas = ({ levels }) => levels.flatMap(ringOf).map((texel) => texel[3]);

    test.each([
      {},
      { filter: 'kaiser', wrap: 'repeat', resize: 'none' },
      { premultiply: true },
      { type: 'float', maxSize: 16 },
      { alphaTest: 0.25, type: 'unsigned_short' },
    ])('the ring has the alpha that it has without alphaTest, with %j', (more) => {
      const random = seeded(5);
      for (const frameAt of [() => 255, () => 140, () => 110, () => random.int(0, 255)]) {
        for (const image of [panel(64, 64, frameAt), panel(50, 21, frameAt)]) {
          const build = (last) => ringAlphas(buildMipmaps(image, { ...options, ...more, ...last }));
          expectClose(build(), build({ alphaTest: false }), 1e-6);
        }
      }
    });

    test.each([
      [0.3, 100, 1],
      [0.75, 160, 0],
    ])('at a cutoff of %s a ring of %i becomes the bit %i', (alphaTest, alpha, bit) => {
      const image = panel(32, 32, () => alpha);
      const { levels } = buildMipmaps(image, { ...options, alphaTest, type: 'rgba5551' });
      const asBytes = (level) =>
        buildMipmaps({ ...level, type: 'rgba5551' }, { type: 'uint8' }).levels[0];
      expect(new Set(ringAlphas({ levels: levels.map(asBytes) }))).toEqual(new Set([255 * bit]));
    });

    test('the inside makes up the share, or under local keeps its own', () => {
      const image = panel(128, 128, () => 255);
      const { levels } = buildMipmaps(image, { ...options, minSize: 16 });
      const drawnOf = (level) =>
        drawnShare(alphaLevel(level, 4, 255), { cutoff: 0.5, wrap: 'clamp', steps: 255 });
      const middleOf = (level, side = level.width / 2) =>
        cut(level, side, side, side / 2, side / 2);
      const [shareOf, tolerance] = {
        texels: [(level) => countPassing(alphaLevel(level, 4, 255), 128) / level.width ** 2, 0.002],
        drawn: [drawnOf, 0.01],
        adaptive: [drawnOf, 0.01],
        local: [(level) => drawnOf(middleOf(level)), 0.04],
      }[coverage];
      expectClose(levels.map(shareOf), new Array(4).fill(shareOf(image)), tolerance);
    });
  });

  test('an edge is filtered along itself, corners are copied, and the inside is as without', () => {
    const image = noise(8, 8);
    const [, level] = buildMipmaps(image, { keepBorder: true }).levels;
    const meanOf = (a, b) => a.map((value, i) => Math.round((value + b[i]) / 2));
    expect(texelAt(level, 1, 3)).toEqual(meanOf(texelAt(image, 2, 7), texelAt(image, 3, 7)));
    expect(texelAt(level, 0, 2)).toEqual(meanOf(texelAt(image, 0, 4), texelAt(image, 0, 5)));
    expect(texelAt(level, 3, 0)).toEqual(texelAt(image, 7, 0));
    expect(cut(level, 2, 2, 1, 1)).toEqual(cut(buildMipmaps(image).levels[1], 2, 2, 1, 1));
  });
});

describe('arrays', () => {
  const options = { preset: 'cutout', filter: 'mitchell', flipY: true };

  test('each layer is built alone, in its place, down to 1x1', () => {
    const image = noise(6, 3, 9);
    const chain = buildMipmaps(image, { ...options, layout: 'array', maxSize: 4 });
    expect([chain.layout, ...sidesOf(chain)]).toEqual(['array', '4x2x9', '2x1x9', '1x1x9']);
    expect(layerOf(chain, 7)).toEqual(
      buildMipmaps(cut(image, 6, 3, 0, 0, 7), { ...options, maxSize: 4 }).levels,
    );
  });

  test("a sheet's cells become layers from its top left", () => {
    const image = noise(18, 12);
    const chain = buildMipmaps(image, { ...options, layout: 'array', tiles: [3, 2] });
    expect(layerOf(chain, 2)).toEqual(buildMipmaps(cut(image, 6, 6, 12, 0), options).levels);
    expect(chain).not.toHaveProperty('tiles');
  });
});

describe('cubes', () => {
  /** OpenGL's table: from a point of a face, each coordinate within -1..1, to its direction. */
  const DIRECTIONS = [
    (s, t) => [1, -t, -s],
    (s, t) => [-1, -t, s],
    (s, t) => [s, 1, t],
    (s, t) => [s, -1, -t],
    (s, t) => [s, -t, 1],
    (s, t) => [-s, -t, -1],
  ];
  function cubeOf(side, valueAt) {
    const data = new Float32Array(6 * side * side).map((_, i) => {
      const [s, t] = [i % side, Math.floor(i / side) % side].map((at) => (2 * at + 1) / side - 1);
      const face = Math.floor(i / (side * side));
      return valueAt(DIRECTIONS[face](s, t), face);
    });
    return { data, width: side, height: side, depth: 6, format: 'red' };
  }

  test('a wide filter reads across the edges', () => {
    const cube = cubeOf(8, (_, face) => (face === 4 ? 256 : 0));
    const { data } = buildMipmaps(cube, { layout: 'cube', filter: 'triangle' }).levels[1];
    expect([...data.subarray(64, 72)]).toEqual([196, 224, 224, 196, 224, 256, 256, 224]);
    expect([0, 4, 8, 12].map((at) => data[at])).toEqual([30, 32, 32, 30]);
  });

  test.each([32, 28])(
    'every edge of faces of %i meets its neighbour the right way round',
    (side) => {
      const gradient = ([x, y, z]) => (x + 2 * y + 4 * z) / Math.hypot(x, y, z);
      const [, level] = buildMipmaps(cubeOf(side, gradient), {
        layout: 'cube',
        filter: 'triangle',
      }).levels;
      const right = cubeOf(16, gradient).data;
      expect(Math.max(...level.data.map((value, i) => Math.abs(value - right[i])))).toBeLessThan(
        0.05,
      );
    },
  );

  test.each([
    {},
    { preset: 'cutout', premultiply: true },
    { resize: 'none', type: 'rgba4444' },
    { preset: 'normal' },
    { maxSize: 1 },
  ])('a flat cube stays flat under %j', (options) => {
    const flat = { ...picture(12, 72, () => [128, 128, 255, 255]), height: 12, depth: 6 };
    const build = (filter) =>
      buildMipmaps(flat, { preset: 'color', ...options, layout: 'cube', filter });
    expect(build('lanczos')).toEqual(build('box'));
  });

  test.each([
    [Float32Array, [2, 1, 0.5, 0]],
    [Uint8Array, [200, 100, 50, 0]],
  ])('premultiplied light under zero alpha is kept in a %o', (array, texel) => {
    const data = array.from({ length: 4 * 8 * 8 * 6 }, (_, i) => texel[i % 4]);
    const options = { layout: 'cube', filter: 'kaiser', alpha: 'premultiplied' };
    for (const level of buildMipmaps({ data, width: 8, height: 8, depth: 6 }, options).levels) {
      expectClose(level.data, data.subarray(0, level.data.length), 1e-6);
    }
  });

  test('ringing never lifts premultiplied colour above its alpha', () => {
    const stripes = picture(16, 96, (x) => [x & 4 ? 255 : 0, 0, 0, 128]);
    const options = { layout: 'cube', tiles: [1, 6], filter: 'lanczos', premultiply: true };
    for (const { data } of buildMipmaps(stripes, options).levels) {
      expect(Math.max(...data)).toBe(128);
    }
  });

  test('a flat cube of any kind has the levels of a flat array', () => {
    const random = seeded(11);
    for (let i = 0; i < 600; i++) {
      const kind = random.pick(KINDS);
      const image = flatImage(
        randomValues(random, kind, 1),
        { width: 4, height: 4, depth: 6 },
        kind,
      );
      const options = { ...randomOptions(random, kind, { fixes: false }), filter: 'kaiser' };
      const [cube, array] = ['cube', 'array'].map((layout) =>
        buildMipmaps(image, { ...options, layout }),
      );
      const ones = onesOf(array);
      const step = TYPES[array.type].float ? 2e-3 : 1;
      const tolerance = (value, at) =>
        step + 1e-6 * Math.max(Math.abs(value), ones[at % ones.length]);
      for (const [index, level] of array.levels.entries()) {
        expectClose(
          unpack(cube.levels[index], cube),
          unpack(level, array),
          tolerance,
          label(kind, options),
        );
      }
    }
  });

  test('a horizontal cross gives its six faces, which are never flipped', () => {
    const cross = picture(8, 6, (x, y) => [4 * (y >> 1) + (x >> 1), y & 1, 0, 255]);
    const chain = buildMipmaps(cross, { layout: 'cube', tiles: [4, 3], flipY: true });
    const corners = DIRECTIONS.map((_, face) => texelAt(chain.levels[0], 0, 0, face).slice(0, 2));
    expect(corners).toEqual([6, 4, 1, 9, 5, 7].map((cell) => [cell, 0]));
    expect(chain.flipY).toBe(false);
  });
});

describe.each([
  ['array', 9, { layerCount: 9, faceCount: 1 }],
  ['array', 1, { layerCount: 1, faceCount: 1 }],
  ['cube', 6, { layerCount: 0, faceCount: 6 }],
])('a KTX2 %s of %i', (layout, depth, header) => {
  const chain = buildMipmaps(noise(4, 4, depth), { layout });
  const file = writeKtx2(chain);

  test('is standard, and is read back whole or within a limit', async () => {
    expect(read(file)).toMatchObject({ ...header, pixelDepth: 0, levelCount: 3 });
    expect(await readMipmaps(file)).toEqual(chain);
    expect((await readMipmaps(file, { maxSize: 2 })).levels).toEqual(chain.levels.slice(1));
  });

  test("is read as another tool's, with or without its levels", async () => {
    const foreign = { ...read(file), keyValue: {} };
    const bare = write({ ...foreign, levels: foreign.levels.slice(0, 1), levelCount: 0 });
    for (const bytes of [write(foreign), bare]) {
      const { levels, ...info } = await readMipmaps(bytes);
      expect([levels, info.layout]).toEqual([chain.levels, depth > 1 ? layout : undefined]);
    }
  });
});

test.each([
  [[10, 8], { tiles: [3, 2] }, /tiles=3,2 does not divide 10x8/],
  [[8, 8], { tiles: '4' }, /Invalid tiles/],
  [[8, 8, 2], { tiles: [2, 2], layout: 'array' }, /one flat image/],
  [[8, 8, 5], { layout: 'cube' }, /6 faces, not 5/],
  [[8, 4, 6], { layout: 'cube' }, /square faces/],
  [[8, 8, 6], { layout: 'cube', keepBorder: true }, /keepBorder is not for layout=cube/],
  [[8, 8, 2], { keepBorder: true }, /keepBorder is not for a volume/],
])('%j with %j is refused by name', (size, options, message) => {
  expect(() => buildMipmaps(noise(...size), options)).toThrow(message);
});

describe('how normals are stored is decided for all cells at once', () => {
  const LAYOUTS = [
    {},
    { keepBorder: true },
    { layout: 'array' },
    { layout: 'cube' },
    { layout: 'cube', filter: 'kaiser' },
  ];
  /** Six cells of 16 in a row. The one at `odd` would be misread alone. */
  const strip = (odd, oddTexel, usual) =>
    Array.from({ length: 96 * 16 }, (_, i) => ((i % 96) >> 4 === odd ? oddTexel(i) : usual)).flat();
  const middleOf = ({ levels: [, level], layout }, cell) =>
    layout ? texelAt(level, 4, 4, cell) : texelAt(level, 8 * cell + 4, 4);

  test.each(LAYOUTS)('a flat cell of an XY map faces out under %j', (more) => {
    for (let odd = 0; odd < 6; odd++) {
      const data = Uint8Array.from(strip(odd, () => [128, 128, 0, 255], [190, 128, 0, 255]));
      const options = { preset: 'normal', tiles: [6, 1], ...more };
      const chain = buildMipmaps({ data, width: 96, height: 16 }, options);
      expect(middleOf(chain, odd)).toEqual([128, 128, 255, 255]);
      expect(middleOf(chain, (odd + 1) % 6)).toEqual([190, 128, 239, 255]);
    }
  });

  test.each(LAYOUTS)('a positive cell of signed floats stays signed under %j', (more) => {
    for (let odd = 0; odd < 6; odd++) {
      const data = Float32Array.from(strip(odd, () => [0.3, 0.3], [-0.3, -0.3]));
      const options = { preset: 'normal', tiles: [6, 1], format: 'rgba', type: 'uint8', ...more };
      const chain = buildMipmaps({ data, width: 96, height: 16, format: 'rg' }, options);
      expect(middleOf(chain, odd)).toEqual([166, 166, 243, 255]);
    }
  });

  test("a normalMap's cell raises roughness as it does in the whole map", () => {
    const random = seeded(3);
    const data = Float32Array.from(strip(2, () => [0.6 * random(), 0.6 * random()], [-0.3, -0.3]));
    const options = { normalMap: { data, width: 96, height: 16, format: 'rg' }, resize: 'none' };
    const image = picture(96, 16, () => [0, 40, 0, 255]);
    expect(buildMipmaps(image, { ...options, tiles: [6, 1] }).levels).toEqual(
      buildMipmaps(image, { ...options, levels: 5 }).levels,
    );
  });

  test('the unused cells of a cross have no say', () => {
    const cross = picture(8, 6, (x, y) =>
      x >> 1 === 1 || y >> 1 === 1 ? [190, 128, 0, 255] : [255, 255, 255, 255],
    );
    const { levels } = buildMipmaps(cross, { preset: 'normal', layout: 'cube', tiles: [4, 3] });
    expect(texelAt(levels[1], 0, 0)).toEqual([190, 128, 239, 255]);
  });
});
