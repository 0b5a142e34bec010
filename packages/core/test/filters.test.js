import { readFileSync } from 'node:fs';
import { buildMipmaps } from '@mipwright/core';
import { FloatType, HalfFloatType } from 'three';
import { EXRLoader } from 'three/addons/loaders/EXRLoader.js';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { describeShared, shared } from '../../../test/support/shared.js';
import { expectClose, label } from './support/chains.js';
import {
  channelOf,
  FILTERS,
  fromHalf,
  pack,
  randomSize,
  randomValues,
  TYPES,
  texelsOf,
  unpack,
  WRAPS,
} from './support/kinds.js';
import { picture } from './support/pictures.js';
import { cascade, clamp, mean, toLinear, toSrgb } from './support/reference.js';

const RINGING = ['mitchell', 'kaiser', 'lanczos'];

describe.each(FILTERS)('%s', (filter) => {
  test.each([1, 2, 3])(
    'matches a double-precision reference in %iD, rescale included, under every wrap',
    (dimensions) => {
      const random = seeded(dimensions + 10 * FILTERS.indexOf(filter));
      for (let run = 0; run < 45; run++) {
        const type = ['unsigned_byte', 'unsigned_short', 'short', 'unsigned_int', 'float'][run % 5];
        const kind = { format: random.pick(['red', 'rg', 'rgb', 'rgba']), type };
        const size = randomSize(random, dimensions);
        // The leading negative keeps signed and float images from being held at zero.
        const values = randomValues(random, kind, texelsOf(size));
        const { one, signed, float } = TYPES[type];
        if (signed || float) values[0] = -1;
        const wrap = [WRAPS[run % 3], random.pick(WRAPS), random.pick(WRAPS)];
        const resize = random.pick(['nearest', 'up', 'down', 'none']);
        const options = { filter, wrap, resize, maxSize: random.pick([3, 99, 99]) };
        const chain = buildMipmaps(pack(values, size, kind), options);
        cascade(values, size, chain.levels, filter, wrap).forEach((level, n) => {
          const want = float
            ? level
            : level.map((value) => clamp(value, signed ? -one - 1 : 0, one));
          // The plain mean rounds at every level.
          const steps = filter === 'box' ? 0.55 * (n + 1) : 0.55;
          expectClose(
            unpack(chain.levels[n], chain),
            want,
            float ? 2e-6 : steps,
            label(kind, size, options, n),
          );
        });
      }
    },
  );

  test('matches the reference in linear light', () => {
    const size = { width: 45, height: 32, depth: 1 };
    const data = seeded(1).bytes(45 * 32 * 3);
    const { levels } = buildMipmaps({ data, ...size, format: 'rgb' }, { preset: 'color', filter });
    cascade(
      Array.from(data, (byte) => toLinear(byte / 255)),
      size,
      levels,
      filter,
    ).forEach((level, n) => {
      expectClose(
        levels[n].data,
        level.map((light) => 255 * toSrgb(clamp(light))),
        1,
      );
    });
  });
});

describe('wrap', () => {
  test.each(['data', 'color'])(
    'with lanczos and repeat, shifting a tile by 2 shifts level 1 by exactly 1, under %s',
    (preset) => {
      const shifted = ({ data, width, height }, by) =>
        picture(width, height, (x, y) => {
          const at = 4 * (((y + by) % height) * width + ((x + by) % width));
          return data.subarray(at, at + 4);
        });
      const tile = { data: seeded(1).bytes(32 * 16 * 4), width: 32, height: 16 };
      const levelOne = (image) =>
        buildMipmaps(image, { preset, filter: 'lanczos', wrap: 'repeat' }).levels[1];
      expect(levelOne(shifted(tile, 2)).data).toEqual(shifted(levelOne(tile), 1).data);
    },
  );

  test('with repeat,clamp a left column reaches the right edge, and a top row does not reach the bottom', () => {
    const corner = (isWhite) => {
      const image = picture(32, 32, (x, y) =>
        isWhite(x, y) ? [255, 255, 255, 255] : [0, 0, 0, 255],
      );
      return buildMipmaps(image, {
        filter: 'lanczos',
        wrap: ['repeat', 'clamp'],
      }).levels[1].data.at(-4);
    };
    expect(corner((x) => x === 0)).toBeGreaterThan(20);
    expect(corner((_, y) => y === 0)).toBe(0);
  });
});

describe('ringing', () => {
  const step = (low, high, type) =>
    pack(
      Array.from({ length: 32 }, (_, x) => (x < 15 ? low : high)),
      { width: 32 },
      { format: 'red', type },
    );
  const rangeOf = (image, options) => {
    const chain = buildMipmaps(image, options);
    const values = chain.levels.flatMap((level) => channelOf(level, chain, 'r'));
    return [Math.min(...values), Math.max(...values)];
  };

  test.each(RINGING)(
    'under %s never takes a non-negative image below zero, and is not clamped above',
    (filter) => {
      for (const type of ['float', 'half_float']) {
        const [least, most] = rangeOf(step(0, 1000, type), { filter });
        expect([least, most > 1000]).toEqual([0, true]);
        expect(rangeOf(step(-1, 1000, type), { filter })[0]).toBeLessThan(-1);
      }
      expect(rangeOf(step(0, 255, 'unsigned_byte'), { filter, type: 'short' })[0]).toBe(0);
    },
  );

  test('is not clamped in floats made from an opaque picture', () => {
    const image = picture(32, 1, (x) => (x < 15 ? [0, 0, 0, 255] : [255, 255, 255, 255]));
    expect(
      rangeOf(image, { preset: 'color', filter: 'lanczos', type: 'float' })[1],
    ).toBeGreaterThan(1);
  });

  test.each(RINGING)('of alpha under %s makes no fireflies in weighted floats', (filter) => {
    const random = seeded(1);
    const values = Array.from({ length: 64 * 64 }, () => [
      8 * random(),
      1,
      0,
      Number(random() < 0.1),
    ]).flat();
    const image = pack(values, { width: 64, height: 64 }, { format: 'rgba', type: 'float' });
    const [least, most] = rangeOf(image, { filter, alpha: 'weighted' });
    expect([least >= 0, most > 1, most <= 8]).toEqual([true, true, true]);
  });
});

/**
 * A zone plate whose frequency rises from 0 at the centre to the source's limit, half a cycle a
 * texel, at the edge. Gives the RMS, in 8-bit steps, of level 1 about mid-grey: `aliasing` over the
 * rings that it cannot hold (0.3 to 0.5 cycles a source texel), `detail` over 0.1 to 0.2.
 */
function zonePlate(filter, side = 512) {
  const frequency = (x, y) => Math.hypot(x - side / 2, y - side / 2) / side;
  const data = Uint8Array.from({ length: side * side }, (_, i) =>
    Math.round(
      127.5 +
        127.5 *
          Math.cos(Math.PI * side * frequency((i % side) + 0.5, Math.floor(i / side) + 0.5) ** 2),
    ),
  );
  const level = buildMipmaps({ data, width: side, height: side, format: 'red' }, { filter })
    .levels[1];
  const rms = (from, to) => {
    const ring = [...level.data].filter((_, i) => {
      const at = frequency(2 * (i % level.width) + 1, 2 * Math.floor(i / level.width) + 1);
      return at >= from && at < to;
    });
    return Math.sqrt(mean(ring.map((value) => (value - 127.5) ** 2)));
  };
  return { aliasing: rms(0.3, 0.5), detail: rms(0.1, 0.2) };
}

test.each(['kaiser', 'lanczos'])(
  'on a zone plate, %s leaves less aliasing than box and keeps more detail',
  (filter) => {
    const [box, wide] = [zonePlate('box'), zonePlate(filter)];
    expect(wide.aliasing).toBeLessThan(box.aliasing);
    expect(wide.detail).toBeGreaterThan(box.detail);
  },
);

describeShared('BrightRings.exr', () => {
  test.each([
    ['half_float', HalfFloatType],
    ['float', FloatType],
  ])('as %s has no negative value under lanczos, and keeps those above 1', (type, threeType) => {
    const file = new Uint8Array(readFileSync(shared('images/formats/BrightRings.exr')));
    const { data, width, height } = new EXRLoader().setDataType(threeType).parse(file.buffer);
    for (const level of buildMipmaps({ data, width, height, type }, { filter: 'lanczos' }).levels) {
      const values = type === 'float' ? level.data : Float32Array.from(level.data, fromHalf);
      expect(values.every((value) => value >= 0 && Number.isFinite(value))).toBe(true);
      expect(values.some((value) => value > 1)).toBe(true);
    }
  });
});
