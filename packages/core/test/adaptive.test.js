import { readFileSync } from 'node:fs';
import { buildMipmaps } from '@mipwright/core';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { describeShared, shared } from '../../../test/support/shared.js';
import { withoutSimd } from '../dist/kernels/workspace.js';
import { bytesOf, expectSameLevels, label, randomOptions } from './support/chains.js';
import { KINDS, randomImage } from './support/kinds.js';
import { needles, picture } from './support/pictures.js';
import { alphaOf, sampleBilinear } from './support/sampler.js';

const ADAPTIVE = { preset: 'cutout', coverage: 'adaptive', minSize: 8 };

function alphasOf(image, options) {
  const { levels, format, type } = buildMipmaps(image, { ...ADAPTIVE, ...options });
  const asBytes = { format: 'rgba', type: 'unsigned_byte', levels: 1, resize: 'none' };
  return levels.map((level) =>
    alphaOf(buildMipmaps({ ...level, format, type }, asBytes).levels[0]),
  );
}

/** Where, going down from `v`, a column is first drawn. */
function edgeOf(alpha, cutoff, u, v = 0) {
  while (v < 1 && sampleBilinear(alpha, u, v) < cutoff) v += 1 / 4096;
  return v;
}

/** On the left, alpha rises by 1 over `rise` of the height. On the right are thin lines. */
function rampAndLines(side, { cutoff, rise = 1, noise = 0 }) {
  const random = seeded(1);
  return picture(side, side, (x, y) => {
    const ramp = 255 * (cutoff + ((y + 0.5) / side - cutoff) / rise) + random.int(-noise, noise);
    return [200, 200, 200, x < side / 2 ? ramp : x % 4 ? 0 : 255];
  });
}

test.each([
  [512, { cutoff: 0.75 }, {}],
  [256, { cutoff: 0.25 }, {}],
  [256, { cutoff: 0.5, rise: 0.2 }, {}],
  [256, { cutoff: 0.75, rise: 0.05 }, { wrap: 'mirror' }],
  [256, { cutoff: 0.75, noise: 4 }, {}],
  [256, { cutoff: 0.75 }, { filter: 'kaiser', keepBorder: true }],
  [256, { cutoff: 0.75 }, { type: 'float' }],
  [256, { cutoff: 0.3 }, { type: 'rgba5551' }],
  [256, { cutoff: 0.75 }, { premultiply: true }],
  [200, { cutoff: 0.75 }, {}],
  [150, { cutoff: 0.75 }, { resize: 'none' }],
])('a smooth edge beside thin lines stays within a texel: %i, %j, %j', (side, scene, options) => {
  const { cutoff, noise } = scene;
  const levels = alphasOf(rampAndLines(side, scene), { ...options, alphaTest: cutoff });
  // Noise blurs the edge of the largest levels by itself.
  for (const alpha of levels.slice(noise ? 2 : 0)) {
    for (const u of [0.2, 0.25, 0.3])
      expect(Math.abs(edgeOf(alpha, cutoff, u) - cutoff) * alpha.height).toBeLessThan(1);
  }
});

test('lines beside a ramp keep their area where filtering makes them one flat grey', () => {
  const [first, , ...others] = alphasOf(rampAndLines(256, { cutoff: 0.5 }), {
    alphaTest: 0.5,
    minSize: 32,
  }).map((alpha) => {
    const random = seeded(2);
    const passes = () => sampleBilinear(alpha, 0.5 + random() / 2, random()) >= 0.5;
    return Array.from({ length: 40000 }).filter(passes).length;
  });
  for (const area of others) expect(Math.abs(area / first - 1)).toBeLessThan(0.1);
});

test.each(['unsigned_byte', 'unsigned_short'])('a gradient of %s is only filtered', (type) => {
  const image = picture(128, 128, (x, y) => [9, 9, 9, x + y / 2]);
  const options = { ...ADAPTIVE, type, minSize: 16 };
  expect(buildMipmaps(image, options)).toEqual(
    buildMipmaps(image, { ...options, alphaTest: false }),
  );
});

test('each tile and layer is built as it would be alone', () => {
  const parts = [needles(32), rampAndLines(32, { cutoff: 0.5 })];
  const data = new Uint8Array(parts.flatMap((part) => [...part.data]));
  const alone = parts.map((part) => buildMipmaps(part, ADAPTIVE).levels[1].data);
  for (const [size, options] of [
    [{ height: 64 }, { tiles: [1, 2] }],
    [{ height: 32, depth: 2 }, { layout: 'array' }],
  ]) {
    const { levels } = buildMipmaps({ data, width: 32, ...size }, { ...ADAPTIVE, ...options });
    expect([...levels[1].data]).toEqual([...alone[0], ...alone[1]]);
  }
});

test('the kernels agree with their twins, and spare the source', () => {
  const random = seeded(3);
  const kinds = KINDS.filter(({ format }) => /^(rgba|bgra|luminance_alpha)$/.test(format));
  const bytes = { format: 'rgba', type: 'unsigned_byte' };
  for (let run = 0; run < 60; run++) {
    const size = { width: random.int(1, 40), height: random.int(1, 40), depth: 1 };
    if (run % 20 === 0) Object.assign(size, { width: 262, height: 270 });
    const image = randomImage(random, run % 2 ? random.pick(kinds) : bytes, size);
    const before = Buffer.from(bytesOf(image.data));
    const options = {
      ...(run % 4 ? randomOptions(random, image) : { resize: 'none' }),
      ...ADAPTIVE,
      alphaTest: random.pick([0.1, 0.5, 0.8]),
      minSize: 1,
    };
    expectSameLevels(
      buildMipmaps(image, options),
      withoutSimd(() => buildMipmaps(image, options)),
      label(image, options),
    );
    expect(Buffer.compare(bytesOf(image.data), before)).toBe(0);
  }
});

describeShared('AlphaBlendModeTest', () => {
  test.each([0.25, 0.5, 0.75])('the line of %s stays at its mark', async (cutoff) => {
    const { images } = JSON.parse(readFileSync(shared('models/AlphaBlendModeTest.gltf'), 'utf8'));
    const file = Buffer.from(images[3].uri.split(',')[1], 'base64');
    const image = { data: await sharp(file).raw().toBuffer(), width: 1024, height: 1024 };
    const [top, length] = [110 / 1024, 802 / 1024];
    for (const alpha of alphasOf(image, { alphaTest: cutoff, wrap: 'repeat', minSize: 64 })) {
      for (const u of [0.32, 0.4, 0.5, 0.6])
        expect(Math.abs((edgeOf(alpha, cutoff, u, 0.2) - top) / length - cutoff)).toBeLessThan(
          0.02,
        );
    }
  });
});
