import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { flat, png, toSharp } from '../../../test/support/images.js';
import { gammaPng, svgWith, turnedWebp, viewBoxSvg } from '../../../test/support/tagged-images.js';
import { baked, expectPicture, expectUnsupported } from './support/baked-texels.js';
import { ints, join, shorts, times } from './support/bytes.js';
import { hdrRow, writeBmp, writeHdr, writeTga } from './support/write-simple-files.js';

const bytesOf = async (file, options) => [...(await baked(file, options)).levels[0].data];
const [RED, GREEN, BLUE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
];

describe('Radiance', () => {
  const rgbe = (x, y) => [128 + x, 10 * y, 7, 129];
  const colorAt = (x, y) => [
    ...rgbe(x, y)
      .slice(0, 3)
      .map((value) => (2 * value) / 255),
    1,
  ];
  const check = (file, expected = colorAt) =>
    expectPicture(file, [9, 8], expected, { type: 'float' });
  const rows = times(8, (y) => hdrRow(times(9, (x) => rgbe(x, y)))).flat();

  test.each(['-Y+X', '-Y-X', '+Y+X', '+Y-X', '+X-Y', '+X+Y', '-X-Y', '-X+Y'])(
    '%s',
    async (order) => {
      const axes = order.match(/../g);
      const [outer, inner] = axes.map((axis) => {
        const places = times(axis[1] === 'X' ? 9 : 8, (i) => i);
        return axis === '-X' || axis === '+Y' ? places.reverse() : places;
      });
      const lines = outer.map((a) =>
        inner.map((b) => (order[1] === 'Y' ? rgbe(b, a) : rgbe(a, b))),
      );
      const resolution = `${axes[0]} ${outer.length} ${axes[1]} ${inner.length}`;
      await check(writeHdr(resolution, lines.flatMap(hdrRow)));
      await check(writeHdr(resolution, lines.flat(2)));
    },
  );

  test('no format line', () => check(writeHdr('-Y 8 +X 9', rows, '')));
  test('a trailing byte', () => check(writeHdr('-Y 8 +X 9', [...rows, 10])));
  test('EXPOSURE changes nothing', () => check(writeHdr('-Y 8 +X 9', rows, 'EXPOSURE=4\n')));

  test('the oldest run lengths', () => {
    const runs = times(8, (y) => [...rgbe(0, y), 1, 1, 1, 8]).flat();
    return check(writeHdr('-Y 8 +X 9', runs), (_, y) => colorAt(0, y));
  });

  test('the XYZ of daylight is grey', () => {
    const file = writeHdr('-Y 1 +X 1', [190, 200, 218, 128], 'FORMAT=32-bit_rle_xyze\n');
    return expectPicture(file, [1, 1], () => [0.784, 0.784, 0.784, 1], { within: 0.004 });
  });
});

describe('BMP', () => {
  const palette = [RED, GREEN, BLUE];
  const fields = (...masks) => ({ compression: 3, masks, headerBytes: masks.length > 3 ? 56 : 40 });

  test.each([
    [
      'ARGB1555',
      16,
      shorts(0xacc7, 0x7fff),
      fields(0x7c00, 0x3e0, 0x1f, 0x8000),
      [90, 49, 57, 255, 255, 255, 255, 0],
    ],
    ['RGB555', 16, shorts(0x7c00, 0x1f), {}, [RED, BLUE]],
    ['RGB565', 16, shorts(0x7e0, 0x1f), fields(0xf800, 0x7e0, 0x1f), [GREEN, BLUE]],
    [
      'ARGB4444',
      16,
      shorts(0x8123, 0xff00),
      fields(0xf00, 0xf0, 0xf, 0xf000),
      [17, 34, 51, 136, RED],
    ],
    [
      'RGBA8888',
      32,
      ints(0xf1020304, 0xffff),
      fields(0xff000000, 0xff0000, 0xff00, 0xff),
      [241, 2, 3, 4, BLUE],
    ],
    ['10 bits', 32, ints(0x3ff00000, 0x3ff), fields(0x3ff00000, 0xffc00, 0x3ff), [RED, BLUE]],
    ['a late header without masks', 32, ints(0xff0000, 0xff), { headerBytes: 124 }, [RED, BLUE]],
    ['OS/2', 24, [0, 0, 255, 255, 0, 0, 0, 0], { headerBytes: 12 }, [RED, BLUE]],
    ['OS/2 with a palette', 8, [2, 1, 0, 0], { headerBytes: 12, palette }, [BLUE, GREEN]],
    ['OS/2 2', 4, [0x21, 0, 0, 0], { headerBytes: 64, palette }, [BLUE, GREEN]],
    ['2 bits', 2, [0x90, 0, 0, 0], { palette }, [BLUE, GREEN]],
    ['1 bit', 1, [0x40, 0, 0, 0], { palette }, [RED, GREEN]],
  ])('%s', async (_, bits, pixels, options, expected) => {
    expect(await bytesOf(writeBmp([2, 1], bits, pixels, options))).toEqual(expected.flat());
  });

  test('a negative height is top row first', async () => {
    const file = (height) => writeBmp([1, height], 32, ints(0xff0000, 0xff));
    expect(await bytesOf(file(-2))).toEqual([RED, BLUE].flat());
    expect(await bytesOf(file(2))).toEqual([BLUE, RED].flat());
  });

  test.each([
    [8, 1, [0, 3, 1, 2, 1, 0, 0, 0, 0, 2, 1, 0, 2, 2, 0, 1]],
    [4, 2, [0, 3, 0x12, 0x10, 0, 0, 0, 2, 1, 0, 2, 0x22, 0, 1]],
  ])('run lengths of %i bits', async (bits, compression, pixels) => {
    const file = writeBmp([3, 2], bits, pixels, { compression, palette });
    expect(await bytesOf(file)).toEqual([RED, BLUE, BLUE, GREEN, BLUE, GREEN].flat());
  });

  test('an embedded profile applies to colour', async () => {
    const tagged = await toSharp(flat([200, 100, 50, 255]))
      .withIccProfile('p3')
      .png()
      .toBuffer();
    const [r, g, b] = await bytesOf(tagged);
    const { icc: profile } = await sharp(tagged).metadata();
    const file = writeBmp([1, 1], 24, [b, g, r, 0], { headerBytes: 124, profile });
    const colorAt = () => [200 / 255, 100 / 255, 50 / 255, 1];
    await expectPicture(file, [1, 1], colorAt, { preset: 'color', within: 1.01 / 255 });
  });

  test('undeclared alpha gets a warning', async () => {
    const { warnings } = await baked(writeBmp([2, 1], 32, ints(0x10000000, 0x20000000)));
    expect(warnings).toEqual([expect.stringContaining('declares no alpha')]);
  });

  test('a PNG inside is unsupported', async () =>
    expectUnsupported(
      writeBmp([8, 8], 0, await png(flat(RED)), { compression: 5 }),
      'compression 5',
    ));
});

describe('TGA', () => {
  const map = (first) => ({ first, bits: 24, bytes: [0, 0, 255, 255, 0, 0] });
  const ALPHA_BIT = 0x21;

  test.each([
    ['a map at an offset', 1, 8, [11, 10], { map: map(10) }, [BLUE, RED]],
    ['16-bit indices, in a run', 9, 16, [0x81, 1, 1], { map: map(256) }, [BLUE, BLUE]],
    [
      'a map of 15 bits',
      1,
      8,
      [0, 0],
      { map: { first: 0, bits: 15, bytes: shorts(0x3e0) } },
      [GREEN, GREEN],
    ],
    [
      'a map with alpha',
      1,
      8,
      [0, 0],
      { map: { first: 0, bits: 32, bytes: [1, 2, 3, 4] } },
      [3, 2, 1, 4, 3, 2, 1, 4],
    ],
    ['colour with an unused map', 2, 24, [0, 255, 0, 0, 0, 255], { map: map(0) }, [GREEN, RED]],
    ['grey with an unused map', 3, 8, [7, 9], { map: map(0) }, [7, 7, 7, 255, 9, 9, 9, 255]],
    ['grey and alpha', 11, 16, [1, 7, 1, 9, 2], { flags: 8 }, [7, 7, 7, 1, 9, 9, 9, 2]],
    ['15 bits', 2, 15, shorts(0x7c00, 0x801f), {}, [RED, BLUE]],
    ['16 bits with alpha', 2, 16, shorts(0xfc00, 0x1f), { flags: ALPHA_BIT }, [RED, 0, 0, 255, 0]],
    [
      'an alpha bit that is never set',
      2,
      16,
      shorts(0x7c00, 0x1f),
      { flags: ALPHA_BIT },
      [RED, BLUE],
    ],
    ['32 bits without alpha', 2, 32, ints(0xff0000, 0xff), {}, [RED, BLUE]],
    [
      'alpha that varies, though "no alpha"',
      2,
      32,
      ints(0x7ff0000, 0x800000ff | 0),
      { flags: 8, alphaKind: 0 },
      [255, 0, 0, 7, 0, 0, 255, 128],
    ],
    [
      'the same with no alpha bits',
      2,
      32,
      ints(0x7ff0000, 0xff),
      { flags: 0, alphaKind: 0 },
      [255, 0, 0, 7, 0, 0, 255, 0],
    ],
    [
      'the same in 16 bits',
      2,
      16,
      shorts(0xfc00, 0x1f),
      { flags: ALPHA_BIT, alphaKind: 0 },
      [RED, 0, 0, 255, 0],
    ],
    [
      'constant alpha, and "no alpha"',
      2,
      32,
      ints(0x7ff0000, 0x70000ff),
      { flags: 8, alphaKind: 0 },
      [RED, BLUE],
    ],
    [
      'alpha that is said to be junk',
      2,
      32,
      ints(0x7ff0000, 0xff),
      { flags: 8, alphaKind: 1 },
      [RED, BLUE],
    ],
    [
      'premultiplied alpha',
      2,
      32,
      ints(0x33330000, -0xffff01),
      { flags: 8, alphaKind: 4 },
      [255, 0, 0, 51, BLUE],
    ],
  ])('%s', async (_, kind, bits, pixels, options, expected) => {
    expect(await bytesOf(writeTga([2, 1], kind, bits, pixels, options))).toEqual(expected.flat());
  });

  test.each([
    [0x00, [3, 4, 1, 2]],
    [0x10, [4, 3, 2, 1]],
    [0x20, [1, 2, 3, 4]],
    [0x30, [2, 1, 4, 3]],
  ])('origin %i', async (flags, expected) => {
    const rgba = await bytesOf(writeTga([2, 2], 3, 8, [1, 2, 3, 4], { flags }));
    expect(rgba.filter((_, i) => i % 4 === 0)).toEqual(expected);
  });
});

describe('SVG', () => {
  const svg = (content) =>
    join(
      '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ',
      `width="8" height="8">${content}</svg>`,
    );

  test.each([
    '<image width="8" height="8" href="other.png"/>',
    "<image\nxlink:href = 'other.png'/>",
    '<use href="other.svg#a"/>',
    '<filter id="a"><feImage href="other.png"/></filter>',
    '<rect width="8" height="8" fill="url(other.svg#a)"/>',
    '<style>@import "other.css";</style>',
  ])('%j gets a warning', async (content) => {
    expect((await baked(svg(content))).warnings).toEqual([
      expect.stringMatching(/links to other\./),
    ]);
  });

  test.each([
    ['<image width="8" height="8" href="data:image/webp;base64,AAAA"/>', /not PNG or JPEG/],
    ['<foreignObject width="8" height="8"/>', /foreignObject/],
    ['<rect width="8" height="8" style="fill: var(--ink)"/>', /CSS variable/],
    ['<rect width="8" height="8" fill="oklch(70% 0.1 20)"/>', /CSS Color 4/],
    ['<svg style="background-color: red"/>', /background/],
  ])('%j, which only a browser draws, gets a warning', async (content, warning) => {
    expect((await baked(svg(content))).warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('what is embedded, a hyperlink and a comment get none', async () => {
    const data = `data:image/png;base64,${(await png(flat(RED))).toString('base64')}`;
    const file = svg(
      `<a href="page.html"><image id="a" width="8" height="8" href="${data}"/></a>` +
        '<use href="#a" style="fill:url(&quot;#a&quot;)"/><!-- <image href="old.png"/> -->',
    );
    await expectPicture(file, [8, 8], () => [1, 0, 0, 1]);
  });
});

test('gAMA is ignored, a WebP is upright, and a viewBox is a size', async () => {
  const file = await gammaPng();
  expect(await bytesOf(file, { preset: 'color' })).toEqual(await bytesOf(file));
  expect(await baked(await turnedWebp())).toMatchObject({ width: 16, height: 32 });
  expect(await bytesOf(viewBoxSvg())).toEqual(await bytesOf(svgWith('width="64" height="32"')));
});
