import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { buildMipmaps } from '@mipwright/core';
import { compressChain } from '@mipwright/core/blocks';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { gzippedSize } from '../../../test/support/bundle-size.js';
import { flat, noise, pixels } from '../../../test/support/images.js';
import { seeded } from '../../../test/support/random.js';
import { describeShared, shared } from '../../../test/support/shared.js';
import { BLOCK_FORMATS } from '../dist/blocks/encode-level.js';
import { isNormalMap } from '../dist/usage/recognise-normals.js';
import { GENERATED, rgbaOf } from './support/block-maps.js';
import { assortedBlocks, chainOfLevel } from './support/block-samples.js';

const blocksOf = (image, format, info) =>
  compressChain(chainOfLevel(image, info), format).levels[0].data;
const checksum = (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 16);

function crop({ data, width: sourceWidth }, left, top, width, height) {
  return pixels(width, height, (x, y) => {
    const at = 4 * ((top + y) * sourceWidth + left + x);
    return data.subarray(at, at + 4);
  });
}

test('the blocks are pinned', () => {
  const image = assortedBlocks(256, 128);
  const checksums = BLOCK_FORMATS.map((format) => [format, checksum(blocksOf(image, format))]);
  for (const format of ['bc7', 'astc']) {
    checksums.push([
      `${format} of sRGB`,
      checksum(blocksOf(image, format, { colorSpace: 'srgb' })),
    ]);
  }
  expect(Object.fromEntries(checksums)).toMatchInlineSnapshot(`
    {
      "astc": "3d85f99ea6a7ada5",
      "astc of sRGB": "636bf2ff5fb7e60d",
      "bc1": "85b71fb02eb7ac71",
      "bc5": "e97dad8c929efb73",
      "bc7": "889d7bb9febe367a",
      "bc7 of sRGB": "c62908561ac26664",
      "eac_rg11": "ca9c6c27482793e3",
      "etc2": "9a4879240da557e7",
    }
  `);
});

describe.each([
  ...BLOCK_FORMATS.map((format) => [format, 'linear']),
  ['bc7', 'srgb'],
  ['astc', 'srgb'],
])('%s of a %s chain', (format, colorSpace) => {
  const encode = (image, info) => blocksOf(image, format, { colorSpace, ...info });

  test("a block's bytes depend on that block alone", () => {
    const image = assortedBlocks(132, 68);
    const alone = [];
    for (let y = 0; y < image.height; y += 4) {
      for (let x = 0; x < image.width; x += 4) alone.push(encode(crop(image, x, y, 4, 4)));
    }
    expect(checksum(encode(image))).toBe(checksum(Buffer.concat(alone)));
  });

  test('part blocks repeat the edge, in each layer', () => {
    const layers = [noise(7, 5, 1), noise(7, 5, 2), noise(7, 5, 3)];
    const padded = layers.map((layer) =>
      pixels(8, 8, (x, y) => crop(layer, Math.min(x, 6), Math.min(y, 4), 1, 1).data),
    );
    const array = {
      data: Buffer.concat(layers.map(({ data }) => data)),
      width: 7,
      height: 5,
      depth: 3,
    };
    const expected = Buffer.concat(padded.map((layer) => encode(layer)));
    expect([...encode(array, { layout: 'array' })]).toEqual([...expected]);
  });

  test('a level wider than a band is the same as its halves', () => {
    const image = assortedBlocks(8200, 4);
    const halves = [0, 4100].map((left) => encode(crop(image, left, 0, 4100, 4)));
    expect(checksum(encode(image))).toBe(checksum(Buffer.concat(halves)));
  });
});

describe('compressChain', () => {
  const build = (options, image = noise(12, 20)) =>
    buildMipmaps(image, { resize: 'none', ...options });

  test('gives each level its true size and whole blocks', () => {
    const { levels, ...rest } = compressChain(build({ preset: 'color' }), 'bc7');
    expect(rest).toEqual({ format: 'bc7', colorSpace: 'srgb' });
    expect(
      levels.map(({ width, height, depth, data }) => [width, height, depth, data.length]),
    ).toEqual([
      [12, 20, 1, 240],
      [6, 10, 1, 96],
      [3, 5, 1, 32],
      [1, 2, 1, 16],
      [1, 1, 1, 16],
    ]);
  });

  test.each([
    ['rgb', 'etc2'],
    ['bgr', 'bc7'],
    ['rg', 'bc5'],
    ['rg', 'eac_rg11'],
  ])('takes %s for %s', (stored, format) => {
    const image = noise(8, 8);
    const opaque = { ...image, data: image.data.map((value, i) => (i % 4 === 3 ? 255 : value)) };
    const chain = build({ preset: 'data', format: stored }, opaque);
    expect(compressChain(chain, format).levels[0].data).toEqual(blocksOf(opaque, format));
  });

  const volume = { ...noise(4, 16), height: 4, depth: 4 };
  test.each([
    ['an unknown format', build(), 'bc3', 'invalid-option', /one of bc7, astc.*got "bc3"/],
    ['an image', noise(4, 4), 'bc7', 'invalid-image', /Expected a chain/],
    ['nothing', undefined, 'bc7', 'invalid-image', /Expected a chain/],
    ['floats', build({ type: 'float' }), 'bc7', 'unsupported', /8-bit channels, not float/],
    ['one channel', build({ format: 'red' }), 'bc5', 'unsupported', /rg, rgb or rgba, not red/],
    ['two channels', build({ format: 'rg' }), 'astc', 'unsupported', /rgb or rgba, not rg/],
    ['a volume', build({}, volume), 'bc7', 'unsupported', /volume/],
    ['sRGB as BC5', build({ preset: 'color' }), 'bc5', 'unsupported', /no srgb form/],
    ['a cut-out as BC1', build({ preset: 'color' }), 'bc1', 'unsupported', /not opaque/],
    ['a short level', chainOfLevel({ ...noise(4, 4), height: 8 }), 'bc7', 'data-too-short', /./],
  ])('refuses %s', (_, chain, format, code, message) => {
    expect(() => compressChain(chain, format)).toThrow(
      expect.objectContaining({
        name: 'MipmapError',
        code,
        message: expect.stringMatching(message),
      }),
    );
  });
});

test('the encoders are at most 14 KB gzipped, and encodeLevel brings none of them', () => {
  const folder = '../../packages/core/dist';
  expect(gzippedSize('ENCODERS_TEXT', `${folder}/generated/encoders-binary.js`)).toBeLessThan(
    14_000,
  );
  expect(gzippedSize('encodeLevel', `${folder}/blocks/encode-level.js`)).toBeLessThan(1000);
});

describe('isNormalMap', () => {
  const random = seeded(1);
  const grainy = (color) => pixels(64, 64, () => color.map((value) => value - random.int(0, 6)));

  test('is true of normals, also in an atlas that is mostly unused', async () => {
    const bumps = await GENERATED.bumps(128);
    expect(isNormalMap(bumps, 4)).toBe(true);
    const rgb = bumps.data.filter((_, i) => i % 4 < 3);
    expect(isNormalMap({ ...bumps, data: rgb }, 3)).toBe(true);
    expect(isNormalMap({ ...bumps, data: bumps.data.fill(0, 4 * 128 * 32) }, 4)).toBe(true);
  });

  test.each([
    ['flat lilac', flat([128, 128, 255, 255])],
    ['grainy lavender', grainy([160, 140, 250, 255])],
    ['a blue sky', pixels(64, 64, (_, y) => [70 + y, 130 + y, 240, 255])],
    ['noise', noise(64, 64)],
    ['black', flat([0, 0, 0, 255])],
  ])('is false of %s', (_, image) => expect(isNormalMap(image, 4)).toBe(false));
});

describeShared('isNormalMap on real images', () => {
  test('is true of the normal maps alone', async () => {
    const names = readdirSync(shared('images'), { recursive: true });
    const recognised = [];
    for (const name of names.filter((file) => /\.(png|jpg|webp|avif|gif)$/.test(file))) {
      const image = await rgbaOf(sharp(shared(`images/${name}`), { ignoreIcc: true }));
      if (isNormalMap(image, 4)) recognised.push(name.split(/[\\/]/).at(-1));
    }
    expect(recognised.sort()).toEqual([
      'dutch_ship_medium_rigging_nor_gl_1k.jpg',
      'scifi_2_normal.png',
    ]);
  });
});
