// Slow: bakes every shared image.
import { readdirSync, readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { buildMipmaps, MipmapError, readMipmaps } from '@mipwright/core';
import { bake, decodeImage } from '@mipwright/unplugin/bake';
import { encode as encodeBmp } from 'bmp-ts';
import { PNG } from 'pngjs';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import {
  bakeFile,
  exr,
  flat,
  largestDifference,
  noise,
  png,
  quarters,
  radiance,
  tga,
  toSharp,
} from '../../../test/support/images.js';
import { describeShared, shared } from '../../../test/support/shared.js';

const AS_STORED = { preset: 'data', resize: 'none', levels: 1 };
const baseOf = async (baking) => (await readMipmaps((await baking).bytes)).levels[0];
const meanDifference = (a, b) =>
  a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;
const picture = quarters(32, 16);

function bmp({ data, width, height }) {
  const abgr = Buffer.from(data).swap32();
  return encodeBmp({ data: abgr, width, height, bitPP: 24 }).data;
}

const FILES = {
  png: () => png(picture),
  palette: () => toSharp(picture).png({ palette: true, progressive: true }).toBuffer(),
  webp: () => toSharp(picture).webp({ lossless: true }).toBuffer(),
  tiff: () => toSharp(picture).tiff({ compression: 'lzw' }).toBuffer(),
  gif: () => toSharp(picture).gif().toBuffer(),
  avif: () => toSharp(picture).avif({ lossless: true }).toBuffer(),
  jpeg: () =>
    toSharp(picture)
      .jpeg({ quality: 100, progressive: true, chromaSubsampling: '4:4:4' })
      .toBuffer(),
  tga: () => tga(picture),
  bmp: () => bmp(picture),
};

describe('formats, whatever the name says', () => {
  test.each(Object.keys(FILES))('%s', async (name) => {
    const { data } = await baseOf(bakeFile(await FILES[name](), AS_STORED, 'misnamed.jpg'));
    expect(largestDifference(data, picture.data)).toBeLessThanOrEqual(
      name === 'jpeg' || name === 'avif' ? 2 : 0,
    );
  });

  test.each([
    ['utf8', ''],
    ['utf8', '\ufeff<?xml version="1.0"?>\r\n'],
    ['utf16le', '\ufeff<?xml version="1.0" encoding="UTF-16"?>'],
    ['latin1', '<?xml version="1.0" encoding="windows-1252"?>'],
  ])('SVG in %s after %j', async (encoding, prologue) => {
    const shapes = '<title>Café</title><rect width="4" height="2" fill="#c86432"/>';
    const svg = Buffer.from(
      `${prologue}<svg xmlns="http://www.w3.org/2000/svg" width="4" height="2">${shapes}</svg>`,
      encoding,
    );
    expect((await baseOf(bakeFile(svg))).data).toEqual(flat([200, 100, 50, 255], 4, 2).data);
  });

  test('grey and CMYK JPEG', async () => {
    const as = async (space) =>
      (
        await baseOf(
          bakeFile(
            await toSharp(flat([120, 120, 120, 255]))
              .removeAlpha()
              .toColourspace(space)
              .jpeg()
              .toBuffer(),
          ),
        )
      ).data;
    expect(largestDifference(await as('b-w'), flat([120, 120, 120, 255]).data)).toBeLessThanOrEqual(
      1,
    );
    const cmyk = await toSharp(flat([200, 100, 50, 255]))
      .removeAlpha()
      .toColourspace('cmyk')
      .jpeg()
      .toBuffer();
    const [c, m, y, k] = await sharp(cmyk)
      .pipelineColourspace('cmyk')
      .toColourspace('cmyk')
      .raw()
      .toBuffer();
    const expected = [c, m, y].map((ink) => Math.round(255 * (1 - ink / 255) * (1 - k / 255)));
    expect([...(await baseOf(bakeFile(cmyk))).data.subarray(0, 4)]).toEqual([...expected, 255]);
    expect(expected).toEqual(expected.toSorted((a, b) => b - a));
  });

  test('a CMYK JPEG with an RGB profile is read as one with none', async () => {
    const inks = toSharp(flat([40, 30, 200, 255]))
      .removeAlpha()
      .toColourspace('cmyk');
    const plain = await inks.jpeg().toBuffer();
    const tagged = await toSharp(flat([0, 0, 0, 255]))
      .withIccProfile('srgb')
      .png()
      .toBuffer();
    const { icc } = await sharp(tagged).metadata();
    const segment = Buffer.concat([Buffer.from('\xff\xe2..ICC_PROFILE\0\x01\x01', 'latin1'), icc]);
    segment.writeUInt16BE(segment.length - 2, 2);
    const file = Buffer.concat([plain.subarray(0, 2), segment, plain.subarray(2)]);
    expect((await sharp(file).metadata()).icc).toEqual(icc);
    expect(await baseOf(bakeFile(file))).toEqual(await baseOf(bakeFile(plain)));
  });

  test.each([10, 12])('white in an AVIF of %i bits is white', async (bitdepth) => {
    const file = await toSharp(flat([255, 255, 255, 255]))
      .toColourspace('rgb16')
      .avif({ bitdepth, lossless: true })
      .toBuffer();
    const { data } = await baseOf(bakeFile(file, AS_STORED));
    expect([...data.subarray(0, 4)]).toEqual([65535, 65535, 65535, 65535]);
  });

  test('16 bits are kept, and colour under zero alpha', async () => {
    const data = new Uint16Array(noise(10, 3).data.buffer).fill(0, 3, 4);
    const file = PNG.sync.write(
      { width: 5, height: 3, data: Buffer.from(data.buffer) },
      { bitDepth: 16 },
    );
    expect((await baseOf(bakeFile(file, AS_STORED))).data).toEqual(data);
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8])(
    'EXIF orientation %i comes out upright',
    async (orientation) => {
      const { width, height, data } = noise(4, 6);
      const file = await toSharp({ width, height, data })
        .withMetadata({ orientation })
        .png()
        .toBuffer();
      const level = await baseOf(bakeFile(file, AS_STORED));
      // Where the upright picture's top-left pixel is stored.
      const [x, y] = [
        [0, 0],
        [3, 0],
        [3, 5],
        [0, 5],
        [0, 0],
        [0, 5],
        [3, 5],
        [3, 0],
      ][orientation - 1];
      expect(level.width).toBe(orientation > 4 ? 6 : 4);
      expect(level.data.subarray(0, 4)).toEqual(
        data.subarray((y * 4 + x) * 4, (y * 4 + x + 1) * 4),
      );
    },
  );

  test('a profile applies to colour and not to data', async () => {
    const file = await toSharp(flat([200, 100, 50, 255]))
      .withIccProfile('p3')
      .png()
      .toBuffer();
    const stored = PNG.sync.read(file).data;
    expect(largestDifference(stored, flat([200, 100, 50, 255]).data)).toBeGreaterThan(5);
    expect(
      largestDifference((await baseOf(bakeFile(file))).data, flat([200, 100, 50, 255]).data),
    ).toBeLessThanOrEqual(1);
    for (const preset of ['data', 'normal'])
      expect([...(await baseOf(bakeFile(file, { preset }))).data]).toEqual([...stored]);
  });

  test('HDR and EXR are linear halves, top row first, under any preset', async () => {
    const data = new Float32Array([1000.123, 2, 3, 1, 0.25, 0.5, 0.75, 1]);
    const file = exr({ data, width: 1, height: 2 });
    expect((await bakeFile(file, { preset: 'color' })).info).toMatchObject({
      type: 'half_float',
      colorSpace: 'linear',
    });
    expect((await baseOf(bakeFile(file, { type: 'float', preset: 'color' }))).data).toEqual(data);
    const hdr = await decodeImage(radiance(1, 2, (_, y) => [128, 64, 32, y === 0 ? 131 : 128]));
    expect(hdr).toMatchObject({ type: 'half_float', colorSpace: 'linear' });
    const floats = buildMipmaps(hdr, { type: 'float' }).levels[0].data;
    expect(largestDifference(floats, [4, 2, 1, 1, 0.5, 0.25, 0.125, 1])).toBeLessThan(0.02);
  });

  test('NaN and infinity get a warning', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    await bakeFile(
      exr({
        data: new Float32Array([Number.NaN, Number.POSITIVE_INFINITY, 0, 1]),
        width: 1,
        height: 1,
      }),
      {},
      'sun.exr',
    );
    expect(warn.mock.calls.flat()).toEqual([
      expect.stringMatching(/sun\.exr: 2 values are NaN or infinite/),
    ]);
    warn.mockRestore();
  });
});

describe('bad files say what they are', () => {
  test.each([
    ['', /empty/],
    [
      'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n',
      /Git LFS pointer.*git lfs pull/,
    ],
    ['8BPS\0\x01 and layers', /Photoshop \(PSD\)/],
    ['<!DOCTYPE html><title>404</title>', /HTML page/],
    ['plain words, and enough of them', /not an image/],
  ])('%j', async (contents, message) => {
    await expect(bakeFile(contents, {}, 'wall.png')).rejects.toThrow(
      new RegExp(`wall\\.png: .*${message.source}`),
    );
  });

  const large = noise(64, 64);
  test.each([
    ['png', () => png(large)],
    ['jpeg', () => toSharp(large).jpeg().toBuffer()],
    ['webp', () => toSharp(large).webp().toBuffer()],
    ['gif', () => toSharp(large).gif().toBuffer()],
    ['tiff', () => toSharp(large).tiff().toBuffer()],
    ['avif', () => toSharp(large).avif({ effort: 0 }).toBuffer()],
    ['tga', () => tga(large)],
    ['bmp', () => bmp(large)],
    ['hdr', () => radiance(4, 64, () => [128, 64, 32, 128])],
    ['exr', () => exr({ data: new Float32Array(1024), width: 16, height: 16 })],
  ])('a truncated %s', async (_, make) => {
    const file = await make();
    await expect(bakeFile(file.subarray(0, file.length * 0.7))).rejects.toThrow(/truncated/);
  });

  test('a missing file', async () => {
    await expect(bake('nowhere.png')).rejects.toMatchObject({
      code: 'not-found',
      message: expect.stringMatching(/nowhere\.png.*not exist/),
    });
  });

  test('a header that claims 100,000 x 100,000', async () => {
    const file = await png(flat([0, 0, 0, 0]));
    file.writeUInt32BE(100_000, 16);
    file.writeUInt32BE(100_000, 20);
    file.writeUInt32BE(crc32(file.subarray(12, 29)), 29);
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="100000" height="100000"/>';
    for (const lie of [file, svg, '#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 100000 +X 100000\n']) {
      await expect(bakeFile(lie)).rejects.toSatisfy(
        (error) => error instanceof MipmapError && error.code === 'too-large',
      );
    }
  });
});

describeShared('real files', () => {
  const image = (name) => shared(`images/${name}`);

  test('every image bakes', async () => {
    const names = readdirSync(image(''), { recursive: true }).filter((name) =>
      /\.(png|jpg|webp|avif|gif|tga|bmp|hdr|exr)$/.test(name),
    );
    expect(names.length).toBeGreaterThan(190);
    for (const name of names)
      expect(
        (await readMipmaps((await bake(image(name), { maxSize: 256 })).bytes)).levels.at(-1).width,
        name,
      ).toBe(1);
  });

  test('PngSuite equals an independent decoder', async () => {
    for (const name of readdirSync(image('pngsuite'))) {
      const file = readFileSync(image(`pngsuite/${name}`));
      const { data: expected } = PNG.sync.read(file, { skipRescale: file[24] === 16 });
      const { data } = await baseOf(bake(image(`pngsuite/${name}`), AS_STORED));
      const keyed = file.includes('tRNS') && file[25] !== 3;
      const visible = (values) =>
        [...values].map((value, i) => (keyed && values[i | 3] === 0 ? 0 : value));
      expect(visible(data), name).toEqual(visible(expected));
    }
  });

  test('the eight EXIF files come out upright', async () => {
    const small = (n) => bake(image(`exif/Portrait_${n}.jpg`), { maxSize: 64 });
    const upright = await baseOf(small(1));
    for (let n = 2; n <= 8; n++)
      expect(meanDifference((await baseOf(small(n))).data, upright.data)).toBeLessThan(2);
  });

  test.each([
    ['rgba_bl_rle', 'rgba'],
    ['rgba_tl_raw', 'rgba'],
    ['l_bl_rle', 'l'],
  ])('TGA %s equals its PNG', async (name, twin) => {
    expect(await baseOf(bake(image(`formats/200x32_${name}.tga`), AS_STORED))).toEqual(
      await baseOf(bake(image(`formats/200x32_${twin}.png`), AS_STORED)),
    );
  });

  test('a CMYK photo has the mean colour that other decoders give it', async () => {
    const { data } = await baseOf(
      bake(image('jpeg/flower_small.cmyk.jpg'), { preset: 'data', maxSize: 1 }),
    );
    expect(largestDifference(data, [173, 154, 180, 255])).toBeLessThanOrEqual(1);
  });

  test('16-bit Rec. 2020 agrees with 8-bit sRGB', async () => {
    const [wide, narrow] = await Promise.all(
      ['2020_g1', 'srgb8'].map((name) =>
        baseOf(
          bake(image(`icc/a2d1un_nkitzmiller_${name}.png`), {
            preset: 'color',
            type: 'unsigned_byte',
          }),
        ),
      ),
    );
    expect(largestDifference(wide.data, narrow.data)).toBeLessThanOrEqual(5);
    expect(meanDifference(wide.data, narrow.data)).toBeLessThan(0.5);
  });

  test("a normal map's profile is ignored", async () => {
    const file = image('normal/scifi_2_normal.png');
    expect((await sharp(file).metadata()).icc).toBeDefined();
    expect(
      largestDifference(
        (await baseOf(bake(file, { preset: 'normal' }))).data,
        PNG.sync.read(readFileSync(file)).data,
      ),
    ).toBe(0);
  });

  test.each(['hull', 'rigging'])('webp makes the %s JPEG at most 0.6 of its size', async (part) => {
    const file = image(`colour/dutch_ship_medium_${part}_diff_1k.jpg`);
    expect((await bake(file, { encode: 'webp' })).bytes.length).toBeLessThanOrEqual(
      0.6 * readFileSync(file).length,
    );
  });
});
