import { buildMipmaps } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { bytesOf, expectClose, label, randomOptions } from './support/chains.js';
import {
  CHANNELS,
  FILTERS,
  flatImage,
  KINDS,
  pack,
  randomImage,
  randomSize,
  randomValues,
  TYPES,
  texelsOf,
  unpack,
} from './support/kinds.js';

function mirrored(values, size, side) {
  const channels = values.length / texelsOf(size);
  const stride = channels * { width: 1, height: size.width, depth: size.width * size.height }[side];
  return values.map(
    (_, i) => values[i + (size[side] - 1 - 2 * (Math.floor(i / stride) % size[side])) * stride],
  );
}

/** Floats have no fixed step: theirs is that of a half, or of 16 bits, at the value's size. */
function stepOf({ type }) {
  if (!TYPES[type].float) return 1;
  return (value) => Math.max(1, Math.abs(value)) * (type === 'float' ? 2 ** -16 : 2 ** -10);
}

describe.each(Object.keys(TYPES))('%s', (type) => {
  const kinds = KINDS.filter((kind) => kind.type === type);
  const seed = Object.keys(TYPES).indexOf(type);

  test('a flat image stays exactly flat under every filter, preset and size', () => {
    const random = seeded(seed);
    for (const kind of kinds) {
      for (const filter of FILTERS) {
        for (const preset of ['data', 'color']) {
          const texel = randomValues(random, kind, 1);
          const image = flatImage(texel, randomSize(random), kind);
          const options = {
            filter,
            preset,
            type,
            resize: random.pick(['nearest', 'up', 'down', 'none']),
          };
          const chain = buildMipmaps(image, options);
          // Colour in a wide type comes out linear, so there the value changes, but only once.
          const keepsValue = preset === 'data' || chain.colorSpace === 'srgb';
          const want = keepsValue ? texel : unpack(chain.levels[0], chain).slice(0, texel.length);
          const got = chain.levels.flatMap((level) => unpack(level, chain));
          expectClose(
            got,
            got.map((_, i) => want[i % want.length]),
            0,
            label(image, options, texel),
          );
        }
      }
    }
  });

  test('a flat image stays exactly flat through any conversion and alpha mode', () => {
    const random = seeded(100 + seed);
    for (let run = 0; run < 260; run++) {
      const kind = kinds[run % kinds.length];
      const texel = randomValues(random, kind, 1);
      const image = flatImage(texel, randomSize(random), kind);
      const options = randomOptions(random, kind, { fixes: false });
      const chain = buildMipmaps(image, options);
      const got = chain.levels.flatMap((level) => unpack(level, chain));
      expectClose(
        got,
        got.map((_, i) => got[i % CHANNELS[chain.format].length]),
        0,
        label(image, options, texel),
      );
    }
  });

  test('a mirrored input gives the mirrored output, within one step', () => {
    const random = seeded(200 + seed);
    for (let run = 0; run < 104; run++) {
      const kind = kinds[run % kinds.length];
      const size = randomSize(random);
      const side = random.pick(
        ['width', 'height', 'depth'].filter((name) => name === 'width' || size[name] > 1),
      );
      const values = randomValues(random, kind, texelsOf(size));
      const options = randomOptions(random, kind, { fixes: false });
      const chain = buildMipmaps(pack(values, size, kind), options);
      const other = buildMipmaps(pack(mirrored(values, size, side), size, kind), options);
      chain.levels.forEach((level, i) => {
        expectClose(
          unpack(other.levels[i], chain),
          mirrored(unpack(level, chain), level, side),
          stepOf(chain),
          label(kind, size, side, options, i),
        );
      });
    }
  });

  test('the input is untouched, and levels come in the array class of their type', () => {
    const random = seeded(300 + seed);
    for (let run = 0; run < 78; run++) {
      const image = randomImage(random, kinds[run % kinds.length], randomSize(random));
      const before = bytesOf(image.data).toString('hex');
      const options = Object.freeze(randomOptions(random, image));
      const chain = buildMipmaps(Object.freeze(image), options);
      expect(bytesOf(image.data).toString('hex'), label(image, options)).toBe(before);
      for (const { data } of chain.levels) expect(data.constructor).toBe(TYPES[chain.type].array);
    }
  });
});
