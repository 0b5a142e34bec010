import { buildMipmaps } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { describeShared } from '../../../test/support/shared.js';
import { bytesOf, expectClose, label, valuesOf } from './support/chains.js';
import {
  CHANNELS,
  channelOf,
  FILTERS,
  KINDS,
  pack,
  randomImage,
  randomSize,
  randomValues,
  texelsOf,
  unpack,
} from './support/kinds.js';
import { disc, needles, picture, sharedPicture } from './support/pictures.js';

const row = (...texels) => picture(texels.length, 1, (x) => texels[x]);
const smallest = (image, options) => valuesOf(buildMipmaps(image, options)).at(-1);
const CLEAR = [0, 0, 0, 0];

describe('weighting', () => {
  test('one opaque red texel with three transparent black ones gives (255, 0, 0, 64)', () => {
    const image = picture(2, 2, (x, y) => (x + y ? CLEAR : [255, 0, 0, 255]));
    expect(smallest(image, { preset: 'color' })).toEqual([255, 0, 0, 64]);
  });

  test('under data, hidden colour counts like any other', () => {
    expect(smallest(row([200, 0, 0, 0], [100, 0, 0, 255]), { preset: 'data' })).toEqual([
      150, 0, 0, 128,
    ]);
  });

  test.each(FILTERS)('4x4 of (200, 100, 50, 0) keeps that value under %s', (filter) => {
    for (const preset of ['color', 'cutout']) {
      const got = valuesOf(
        buildMipmaps(
          picture(4, 4, () => [200, 100, 50, 0]),
          { preset, filter },
        ),
      ).flat();
      expect(got).toEqual(got.map((_, i) => [200, 100, 50, 0][i % 4]));
    }
  });

  test('a texel over transparent ones alone gets their plain mean, whatever lies beside them', () => {
    const image = row([255, 0, 0, 0], [0, 0, 255, 0], [0, 255, 0, 255], [0, 255, 0, 255]);
    expect(valuesOf(buildMipmaps(image, { preset: 'color' })).slice(1)).toEqual([
      [188, 0, 188, 0, 0, 255, 0, 255],
      [0, 255, 0, 128],
    ]);
    expect(
      valuesOf(buildMipmaps(image, { preset: 'color', type: 'float' }))[1].slice(0, 4),
    ).toEqual([0.5, 0, 0.5, 0]);
  });

  test.each(FILTERS.slice(0, 5))(
    'under %s, a shape of one colour keeps it wherever it shows',
    (filter) => {
      for (const image of [disc(64), disc(45), needles(100)]) {
        const first = image.data.findIndex((value) => value > 0);
        for (const { data } of buildMipmaps(image, { preset: 'color', filter }).levels) {
          expectClose(
            data,
            Array.from(data, (value, i) =>
              data[i | 3] && i % 4 < 3 ? image.data[first + (i % 4)] : value,
            ),
            1,
          );
        }
      }
    },
  );

  test.each(FILTERS.slice(0, 5))(
    'under %s, hidden texels never turn black beside visible ones',
    (filter) => {
      const random = seeded(1);
      for (const side of [32, 27]) {
        const image = picture(side, side, () => [
          200,
          100,
          50,
          random() < 0.1 ? random.pick([128, 255]) : 0,
        ]);
        for (const { data } of buildMipmaps(image, { preset: 'color', filter }).levels) {
          expectClose(
            data,
            Array.from(data, (value, i) => [200, 100, 50, value][i % 4]),
            1,
          );
        }
      }
    },
  );
});

describe('premultiplied colour', () => {
  test('is multiplied in linear light', () => {
    const chain = buildMipmaps(
      picture(2, 2, () => [255, 255, 255, 128]),
      { preset: 'color', premultiply: true },
    );
    expect(valuesOf(chain).flat()).toEqual(new Array(5).fill([188, 188, 188, 128]).flat());
    expect(chain.premultiplied).toBe(true);
  });

  test('is the mean of premultiplied texels, under data too', () => {
    expect(smallest(row([200, 0, 0, 0], [100, 0, 0, 255]), { premultiply: true })).toEqual([
      50, 0, 0, 128,
    ]);
  });

  test('as input is neither weighted nor multiplied again', () => {
    for (const premultiply of [false, true]) {
      const chain = buildMipmaps(row([100, 0, 0, 100], CLEAR), {
        alpha: 'premultiplied',
        premultiply,
      });
      expect([chain.premultiplied, valuesOf(chain)[1]]).toEqual([true, [50, 0, 0, 50]]);
    }
  });

  test.each([false, 0.5])(
    'never exceeds its alpha under a ringing filter, with alphaTest %s',
    (alphaTest) => {
      const random = seeded(2);
      const image = picture(32, 32, () => [
        random.pick([0, 255]),
        255,
        0,
        random.pick([0, 90, 255]),
      ]);
      for (const { data } of buildMipmaps(image, {
        premultiply: true,
        filter: 'lanczos',
        alphaTest,
      }).levels) {
        expect(data.filter((value, i) => value > data[i | 3])).toHaveLength(0);
      }
    },
  );
});

function expectVisibleUnchanged(image, options) {
  const [plain, bled] = [false, true].map((bleed) => buildMipmaps(image, { ...options, bleed }));
  const channels = CHANNELS[plain.format].length;
  // Under independent alpha the new hidden colour enters the smaller levels.
  const kept = options.preset === 'color' ? plain.levels : plain.levels.slice(0, 1);
  kept.forEach((level, n) => {
    const [before, after] = [unpack(level, plain), unpack(bled.levels[n], bled)];
    const isHidden = (i) =>
      i % channels < channels - 1 && before[i - (i % channels) + channels - 1] <= 0;
    expectClose(
      after,
      before.map((value, i) => (isHidden(i) ? after[i] : value)),
      0,
      label(image, options, n),
    );
  });
}

describe('bleed', () => {
  test('is off by default: level 0 is the source', () => {
    const image = randomImage(
      seeded(3),
      { format: 'rgba', type: 'unsigned_byte' },
      { width: 32, height: 32 },
    );
    expect(buildMipmaps(image, { preset: 'color' }).levels[0].data).toEqual(image.data);
  });

  test('changes no visible texel, in any format with colour and alpha', () => {
    const random = seeded(4);
    for (const kind of KINDS.filter(({ format }) => /.a/.test(CHANNELS[format]))) {
      for (const preset of ['color', 'data']) {
        const size = randomSize(random);
        const channels = CHANNELS[kind.format].length;
        const values = randomValues(random, kind, texelsOf(size)).map((value, i) =>
          i % channels === channels - 1 && random() < 0.5 ? 0 : value,
        );
        expectVisibleUnchanged(pack(values, size, kind), { preset, resize: 'none' });
      }
    }
  });

  test.each([
    { preset: 'color' },
    { preset: 'data' },
    { preset: 'color', filter: 'lanczos' },
    { preset: 'color', filter: 'max' },
    { preset: 'color', levels: 1 },
    { preset: 'color', resize: 'none' },
  ])('carries the colour of one texel to every other, with %j', (options) => {
    const image = picture(100, 50, (x, y) => (x === 3 && y === 40 ? [250, 120, 10, 255] : CLEAR));
    for (const { data } of buildMipmaps(image, { ...options, bleed: true }).levels) {
      expectClose(
        data,
        Array.from(data, (value, i) => [250, 120, 10, value][i % 4]),
        1,
      );
    }
  });

  test('carries colour from a speck too faint to show in the smaller levels', () => {
    const image = picture(64, 64, (x, y) => (x === 9 && y === 9 ? [250, 120, 10, 1] : CLEAR));
    expect([
      ...buildMipmaps(image, { preset: 'color', bleed: true }).levels[0].data.slice(-4),
    ]).toEqual([250, 120, 10, 0]);
  });

  test('takes the nearest colour, and looks past the edge as wrap says', () => {
    const image = picture(
      16,
      1,
      (x) => ({ 0: [255, 0, 0, 255], 12: [0, 0, 255, 255] })[x] ?? CLEAR,
    );
    const texel = (wrap, x) =>
      valuesOf(buildMipmaps(image, { preset: 'color', bleed: true, wrap }))[0].slice(
        4 * x,
        4 * x + 4,
      );
    expect([texel('clamp', 1), texel('clamp', 11), texel('clamp', 15)]).toEqual([
      [255, 0, 0, 0],
      [0, 0, 255, 0],
      [0, 0, 255, 0],
    ]);
    expect(texel('repeat', 15)).toEqual([255, 0, 0, 0]);
  });

  test('favours neither side in the middle of an odd size', () => {
    const texels = [[200, 0, 0, 255], CLEAR, CLEAR, CLEAR, [0, 0, 100, 255]];
    for (const size of [{ width: 5 }, { width: 1, height: 5 }, { width: 1, depth: 5 }]) {
      const image = { data: Uint8Array.from(texels.flat()), ...size };
      expect(
        valuesOf(buildMipmaps(image, { alpha: 'weighted', bleed: true, resize: 'none' }))[0].slice(
          8,
          12,
        ),
      ).toEqual([100, 0, 50, 0]);
    }
  });

  test('leaves an output of alpha alone as it is', () => {
    const chain = (bleed) => buildMipmaps(disc(32), { preset: 'color', format: 'alpha', bleed });
    expect(chain(true)).toEqual(chain(false));
  });

  test('keeps a negative colour as it is', () => {
    const image = { data: Int8Array.of(-50, 127, 0, 0), width: 2, format: 'luminance_alpha' };
    expect(valuesOf(buildMipmaps(image, { alpha: 'weighted', bleed: true }))[0]).toEqual([
      -50, 127, -50, 0,
    ]);
  });

  test('reaches through a volume', () => {
    const data = new Uint8Array(8 * 8 * 8 * 2);
    data.set([99, 255], 200);
    const chain = buildMipmaps(
      { data, width: 8, height: 8, depth: 8, format: 'luminance_alpha' },
      { preset: 'color', bleed: true },
    );
    expect(new Set(chain.levels.flatMap((level) => channelOf(level, chain, 'l')))).toEqual(
      new Set([99 / 255]),
    );
  });

  test('also fills what was transparent when the output has no alpha', () => {
    const chain = buildMipmaps(disc(32), { preset: 'color', bleed: true, format: 'rgb' });
    expect(new Set(valuesOf(chain).flat())).toEqual(new Set([255, 220, 120]));
  });
});

describeShared('a real sprite', () => {
  test('keeps level 0 byte for byte without bleed, and its visible texels with it', async () => {
    const coin = await sharedPicture('sprite/coin.png');
    expect(bytesOf(buildMipmaps(coin, { preset: 'color' }).levels[0].data).equals(coin.data)).toBe(
      true,
    );
    expectVisibleUnchanged(coin, { preset: 'color' });
  });
});
