import { deflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import { bakeFile, quarters, toSharp } from '../../../test/support/images.js';
import { pngChunk, pngWith } from '../../../test/support/metadata.js';
import { baked, expectPicture, expectUnsupported } from './support/baked-texels.js';
import { join, times } from './support/bytes.js';
import { linearGreyProfile } from './support/write-simple-files.js';
import { writeTiff } from './support/write-tiff.js';

const [COMPRESSION, PHOTOMETRIC, ORIENTATION, COLOR_MAP, EXTRAS, PROFILE] = [
  259, 262, 274, 320, 338, 34675,
];
const size = [21, 18];
const rgba = (x, y) => [x / 32, y / 32, (x + y) / 64, 1 - x / 64];
const grey = (value, alpha = 1) => [value, value, value, alpha];
/** A light of 0.2 in sRGB. */
const ENCODED_FIFTH = 1.055 * 0.2 ** (1 / 2.4) - 0.055;
const ONES = {
  uint8: 255,
  uint16: 65535,
  uint32: 2 ** 32 - 1,
  int8: 127,
  int16: 32767,
  int32: 2 ** 31 - 1,
};

function tiffOf(colorAt, options = { type: 'uint8' }) {
  const one = ONES[options.type];
  const samplesAt = (x, y) => colorAt(x, y).map((value) => (one ? Math.round(value * one) : value));
  return writeTiff(size, samplesAt, options);
}

describe.each([...Object.keys(ONES), 'half', 'float', 'double'])('%s', (type) => {
  const within = 1 / Math.min(ONES[type] ?? 1e6, 65535);
  const predictor = ONES[type] ? 2 : 3;

  test('grey', () => {
    const file = tiffOf((x) => [x / 32], { type, predictor });
    return expectPicture(file, size, (x) => grey(x / 32), { within });
  });

  test.each([
    { predictor },
    { isLittle: false },
    { isLittle: false, predictor, tile: [16, 16] },
    { planar: true, predictor },
    { planar: true, tile: [16, 32] },
  ])('RGBA and a mask, stored with %j', (layout) => {
    const options = { type, ...layout, tags: { [EXTRAS]: [2, 0] } };
    const file = tiffOf((x, y) => [...rgba(x, y), 0.25], options);
    return expectPicture(file, size, rgba, { within });
  });
});

describe('values', () => {
  test('heights in metres', () => {
    const file = tiffOf(() => [1234.5], { type: 'float' });
    return expectPicture(file, size, () => grey(1234.5), { type: 'float' });
  });

  test('negative integers stay negative', async () => {
    const file = writeTiff(size, (x) => [x - 10], { type: 'int16' });
    const { type, levels } = await baked(file);
    expect([type, ...levels[0].data.subarray(0, 5)]).toEqual(['short', -10, -10, -10, 32767, -9]);
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    await bakeFile(file, { encode: 'webp' });
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('negative values are clipped'));
    warn.mockRestore();
  });

  test.each([
    ['float', 100_000, 100_000],
    ['uint32', 8848, 8848 / ONES.uint32],
  ])('%s of %d does not fit 16 bits, and says so', async (type, stored, value) => {
    const file = writeTiff(size, () => [stored], { type });
    expect((await baked(file)).warnings).toEqual([expect.stringContaining('type=float')]);
    await expectPicture(file, size, () => grey(value), { type: 'float', within: value * 1e-6 });
  });
});

describe.each(['uint8', 'uint16'])('colour models in %s', (type) => {
  const one = ONES[type];
  const check = (samplesAt, tags, colorAt, options) =>
    expectPicture(tiffOf(samplesAt, { type, tags }), size, colorAt, {
      within: 2 / one,
      ...options,
    });

  test('min-is-white inverts grey and not alpha', () =>
    check(
      (x) => [x / 32, 0.25],
      { [PHOTOMETRIC]: 0, [EXTRAS]: 2 },
      (x) => grey(1 - x / 32, 0.25),
    ));

  test('alpha after a mask', () =>
    check((x, y) => rgba(x, y).toSpliced(3, 0, 0.5), { [EXTRAS]: [0, 2] }, rgba));

  test('a lone unmarked channel is alpha', () => check(rgba, { [EXTRAS]: 0 }, rgba));

  test('associated alpha is made straight, unless the options say premultiplied', async () => {
    const stored = () => grey(0.25, 0.5);
    await check(stored, { [EXTRAS]: 1 }, () => grey(0.5, 0.5));
    await check(stored, { [EXTRAS]: 1 }, stored, { alpha: 'premultiplied' });
  });

  test('inks with alpha', () =>
    check(
      () => [0, 0.5, 1, 0.5, 0.25],
      { [PHOTOMETRIC]: 5, [EXTRAS]: 2 },
      () => [0.5, 0.25, 0, 0.25],
    ));

  test('a palette', () => {
    const map = times(3, (c) => times(one + 1, (i) => [0x3333, i < 5 ? 0xffff : 0, 0xcccc][c]));
    const tags = { [PHOTOMETRIC]: 3, [COLOR_MAP]: map.flat() };
    const colorAt = (x) => [0.2, Number(x < 5), 0.8, 1];
    return expectPicture(
      writeTiff(size, (x) => [x], { type, tags }),
      size,
      colorAt,
    );
  });

  test('a grey profile applies to colour, and not to data', async () => {
    const tags = { [PROFILE]: linearGreyProfile(), [EXTRAS]: [2, 0], [PHOTOMETRIC]: 1 };
    const stored = () => [0.2, 0.6, 1];
    const asBytes = { preset: 'color', type: 'unsigned_byte', within: 0.6 / 255 };
    await check(stored, tags, () => grey(ENCODED_FIFTH, 0.6), asBytes);
    await check(stored, tags, () => grey(0.2, 0.6));
  });
});

test('associated alpha in floats is made straight', () => {
  const file = tiffOf(() => grey(2, 0.5), { type: 'float', tags: { [EXTRAS]: 1 } });
  return expectPicture(file, size, () => grey(4, 0.5));
});

test('several unmarked channels get a warning', async () => {
  const { data, warnings } = await baked(tiffOf(() => [1, 0, 0, 0, 0]));
  expect([...data.subarray(0, 4)]).toEqual([1, 0, 0, 1]);
  expect(warnings).toEqual([expect.stringContaining('2 extra channels')]);
});

test.each([2, 3, 4, 5, 6, 7, 8])('orientation %i', async (orientation) => {
  const opaque = (x, y) => [x, y, 0];
  const file = writeTiff(size, opaque, { tags: { [ORIENTATION]: orientation } });
  const stored = (await baked(writeTiff(size, opaque))).levels[0];
  const png = await toSharp(stored).withMetadata({ orientation }).png().toBuffer();
  expect((await baked(file)).levels[0]).toEqual((await baked(png)).levels[0]);
});

describe("sharp's files", () => {
  const picture = quarters(32);
  const colorAt = (x, y) => times(4, (c) => picture.data[4 * (32 * y + x) + c] / 255);
  const image = () => toSharp(picture).removeAlpha();
  const lzw = { compression: 'lzw' };

  test.each([
    ['no compression', () => image().tiff({ compression: 'none' }), 0],
    ['PackBits', () => image().tiff({ compression: 'packbits' }), 0],
    ['BigTIFF', () => image().tiff({ ...lzw, bigtiff: true }), 0],
    ['JPEG', () => image().tiff({ quality: 100 }), 2],
    ['a Display P3 profile', () => image().withIccProfile('p3').tiff(lzw), 3],
  ])('%s', async (_, make, steps) => {
    const options = { preset: 'color', within: (steps + 0.01) / 255 };
    await expectPicture(await make().toBuffer(), [32, 32], colorAt, options);
  });

  test('16-bit inks with a profile are those of 8 bits', async () => {
    const { icc } = await sharp(
      await image().withIccProfile('cmyk').tiff(lzw).toBuffer(),
    ).metadata();
    const tags = { [PHOTOMETRIC]: 5, [PROFILE]: icc };
    const inks = (type) => tiffOf(() => [0, 0.6, 0.8, 0.2], { type, tags });
    const color = [...(await baked(inks('uint8'), { preset: 'color' })).data.subarray(0, 4)];
    expect(color[0] - color[2]).toBeGreaterThan(0.4);
    await expectPicture(inks('uint16'), size, () => color, { preset: 'color', within: 0.01 });
  });
});

test.each([
  ['ZSTD', { [COMPRESSION]: 50000 }],
  ['Lab', { [PHOTOMETRIC]: 8 }],
  ['12-bit', { 258: 12 }],
  ['complex', { 339: 6 }],
  ['colour model 32803', { [PHOTOMETRIC]: 32803 }],
])('%s is unsupported', (what, tags) =>
  expectUnsupported(
    writeTiff(size, () => [1], { tags }),
    what,
  ),
);

test.each([
  ['grey', 0, 1],
  ['grey and alpha', 4, 0.6],
])('the profile of a 16-bit PNG of %s applies to colour', async (_, colorType, alpha) => {
  const data = Buffer.from(Uint16Array.from(colorType ? [0x3333, 0x9999] : [0x3333]).buffer);
  const options = { bitDepth: 16, colorType, inputColorType: colorType, inputHasAlpha: alpha < 1 };
  const plain = PNG.sync.write({ width: 1, height: 1, data }, options);
  const tagged = (profile) =>
    pngWith(plain, pngChunk('iCCP', join('grey\0\0', deflateSync(profile))));
  const file = tagged(linearGreyProfile());
  const asBytes = { preset: 'color', type: 'unsigned_byte', within: 0.6 / 255 };
  await expectPicture(file, [1, 1], () => grey(ENCODED_FIFTH, alpha), asBytes);
  await expectPicture(file, [1, 1], () => grey(0.2, alpha));
  const broken = tagged(linearGreyProfile().fill(0, 132));
  await expectPicture(broken, [1, 1], () => grey(0.2, alpha), asBytes);
});

describe('YCbCr without JPEG compression', () => {
  const CHROMA_STEPS = 530;
  const blue = [52, 211, 119];

  test('is refused at full resolution', async () => {
    const tags = { [PHOTOMETRIC]: 6, [CHROMA_STEPS]: [1, 1] };
    await expectUnsupported(
      writeTiff(size, () => blue, { tags }),
      'ycbcr',
    );
  });

  test('becomes RGB where its chroma is sub-sampled', async () => {
    const block = [52, 52, 52, ...blue];
    const tags = { 256: 2, 257: 2, 258: [8, 8, 8], 277: 3, 339: [1, 1, 1], [PHOTOMETRIC]: 6 };
    const file = writeTiff([6, 1], (x) => [block[x]], { tags });
    await expectPicture(file, [2, 2], () => [39 / 255, 30 / 255, 199 / 255, 1], { within: 0.01 });
  });
});
