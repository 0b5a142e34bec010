// Slow: it encodes many images.
import { readMipmaps } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  bakeFile,
  noise,
  photoLike,
  png,
  quarters,
  radiance,
  tga,
  toSharp,
} from '../../../test/support/images.js';
import { insert, jpegSegment } from '../../../test/support/metadata.js';
import { readMipw, writeMipw } from '../../../test/support/mipw.js';
import { displayP3Png, gammaPng, turnedWebp } from '../../../test/support/tagged-images.js';

const photo = () => photoLike(200, 150);
const jpeg = () => photo().jpeg().toBuffer();

/** Comparing typed arrays one number at a time would take seconds. */
async function read(bytes, options) {
  const chain = await readMipmaps(bytes, { decodeImage, ...options });
  const levels = chain.levels.map(({ data, ...size }) => ({
    ...size,
    kind: data.constructor.name,
    data: Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString('base64'),
  }));
  return { ...chain, levels };
}

async function expectExact(file, options) {
  const baked = await bakeFile(file, options);
  const { bytes } = await bakeFile(file, { ...options, encode: 'ktx2' });
  for (const maxSize of [undefined, 100, 64, 5]) {
    expect(await read(baked.bytes, { maxSize })).toEqual(await read(bytes, { maxSize }));
  }
  return baked;
}

describe('source gives the levels of ktx2', () => {
  test.each(
    Object.entries({
      JPEG: jpeg,
      'progressive JPEG': () => photo().jpeg({ progressive: true }).toBuffer(),
      'grey JPEG': () => photo().toColourspace('b-w').jpeg().toBuffer(),
      'turned JPEG': () => photo().withMetadata({ orientation: 5 }).jpeg().toBuffer(),
      'padded JPEG': async () => insert(await jpeg(), 2, jpegSegment(0xfe, 'note'), 'padding'),
      'JPEG with an sRGB profile': () => photo().withIccProfile('srgb').jpeg().toBuffer(),
      'translucent PNG': () => png(noise(90, 70)),
      'palette PNG': () => photo().png({ palette: true }).toBuffer(),
      'PNG with gAMA': gammaPng,
      'PNG with cICP': displayP3Png,
      'lossy WebP': () => photo().webp().toBuffer(),
      'turned WebP': turnedWebp,
    }),
  )('from a %s', async (_, make) => {
    const { extension, info } = await expectExact(await make(), { encode: 'source' });
    expect([extension, info.encode]).toEqual(['.mipw', 'source']);
  });

  test.each([
    { preset: 'cutout', filter: 'kaiser', wrap: 'repeat,mirror', flipY: true },
    { preset: 'normal', format: 'rg', resize: 'none' },
    { preset: 'data', type: 'half', maxSize: 100 },
    { premultiply: true, type: 'rgba4444', dither: true },
    { format: 'color_index', type: 'bitmap' },
    { format: 'luminance_alpha', colorSpace: 'display-p3', maxSize: Number.POSITIVE_INFINITY },
    { coverage: 'local' },
    { preset: 'foliage', coverage: 'local', alphaTest: false },
    { levels: 1 },
    { levels: 3, resize: 'up' },
  ])('under %j', async (options) => {
    const { bytes } = await expectExact(await png(noise(150, 70)), {
      ...options,
      encode: 'source',
    });
    expect(readMipw(bytes).record.source.options).not.toHaveProperty('preset');
  });

  test.each([
    { tiles: '4,4' },
    { tiles: '4,1' },
    { tiles: '1,2', maxSize: 32 },
    { tiles: '8,8', levels: 2 },
    { tiles: '4,4', minSize: 8 },
  ])('for a sheet of foliage under %j', async (more) => {
    const file = await png(noise(64, 64));
    const options = { preset: 'foliage', ...more };
    const { bytes } = await bakeFile(file, { ...options, encode: 'source' });
    expect(await read(bytes)).toEqual(await read((await bakeFile(file, options)).bytes));
  });

  test('from data, whose profile is ignored', async () => {
    const file = await photo().withIccProfile('p3').png().toBuffer();
    await expectExact(file, { encode: 'source', preset: 'data' });
  });
});

test("a source file holds the image's own data, and none of its metadata", async () => {
  const plain = await jpeg();
  const file = insert(plain, 2, jpegSegment(0xe1, 'Exif\0\0GPS 51.5N'), jpegSegment(0xfe, 'GPS'));
  const { bytes } = await bakeFile(file, { encode: 'source' });
  const { record, parts } = readMipw(bytes);
  expect(parts[0].equals(plain)).toBe(true);
  expect(Buffer.from(bytes).includes('GPS')).toBe(false);
  const small = await Promise.all(parts.slice(1).map((part) => sharp(part).metadata()));
  expect(small.map(({ width }) => width)).toEqual([64, 32, 16, 8, 4, 2, 1]);
  expect(record).toMatchObject({ version: 2, width: 256, source: { builds: 2 } });
});

describe.each([
  ['16-bit PNG', /16 bits/, () => photo().toColourspace('rgb16').png().toBuffer()],
  ['CMYK JPEG', /CMYK/, () => photo().toColourspace('cmyk').jpeg().toBuffer()],
  ['wide-gamut JPEG', /colour profile/, () => photo().withIccProfile('p3').jpeg().toBuffer()],
  ['translucent WebP', /translucent/, () => toSharp(noise(40, 40)).webp().toBuffer()],
  ['TGA', /no PNG, JPEG or WebP/, () => tga(noise(40, 40))],
  ['HDR', /no PNG, JPEG or WebP/, () => radiance(4, 4, (x, y) => [x * 60, y * 60, 9, 135])],
])('a %s', (_, why, make) => {
  test('is refused by source, which says why', async () => {
    const error = await bakeFile(await make(), { encode: 'source' }).catch((error) => error);
    expect(error.message).toMatch(why);
    expect(error.message).toMatch(/encode=auto/);
  });

  test('is exact under auto', async () => {
    const { info } = await expectExact(await make(), { encode: 'auto' });
    expect(['webp', 'ktx2']).toContain(info.encode);
  });
});

describe('auto', () => {
  test.each([
    ['a photo', jpeg, {}, 'source'],
    ['a photo whose coverage has no effect', jpeg, { coverage: 'local' }, 'source'],
    ['a photo made small', () => photoLike(1024).jpeg().toBuffer(), { maxSize: 64 }, 'webp'],
    ['flat colours', () => png(quarters(256)), {}, 'webp'],
    ['a wide type made small', jpeg, { type: 'half', maxSize: 8 }, 'ktx2'],
  ])('picks the smallest for %s', async (_, make, options, encode) => {
    const file = await make();
    const { bytes, info } = await expectExact(file, { ...options, encode: 'auto' });
    expect(info.encode).toBe(encode);
    for (const other of [
      { encode: 'source' },
      { encode: 'ktx2' },
      { encode: 'webp', quality: 100 },
    ]) {
      if (options.type && other.quality) continue;
      expect(bytes.length).toBeLessThanOrEqual(
        (await bakeFile(file, { ...options, ...other })).bytes.length,
      );
    }
  });

  test('adds under 16 KB to a source, even where the small levels alone are more', async () => {
    const file = await png(noise(128, 128));
    const { bytes, info } = await expectExact(file, { encode: 'auto', type: 'float' });
    expect(info.encode).toBe('source');
    expect(bytes.length).toBeLessThanOrEqual(file.length + 16_000);
  });

  test('warns of quality, and stays exact', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    await expectExact(tga(noise(64, 64)), { encode: 'auto', quality: 10 });
    expect(warn.mock.calls[0][0]).toMatch(/quality has no effect with encode=auto/);
  });
});

describe('a source file with sound checksums', () => {
  const withOptions = (options) => (file) => Object.assign(file.record.source.options, options);

  test('is read as the docs describe it', async () => {
    const { bytes } = await bakeFile(await jpeg(), { encode: 'source' });
    expect(await read(writeMipw(readMipw(bytes)))).toEqual(await read(bytes));
  });

  test.each([
    ['an unknown option', withOptions({ sharpen: 2 }), /Unknown option "sharpen"/],
    ['a bad value', withOptions({ filter: 'blur' }), /Invalid filter/],
    ['a preset', withOptions({ preset: 'data' }), /Unknown option "preset"/],
    ['options for another size', withOptions({ maxSize: 8 }), /options do not give/],
    ['options for another type', withOptions({ type: 'float' }), /options do not give/],
    ['a size past the limits', ({ record }) => (record.sourceWidth = 70_000), /too large/],
    [
      'a resize past the limits',
      (file) => {
        Object.assign(file.record, { sourceWidth: 16_385, sourceHeight: 16_000 });
        withOptions({ resize: 'up' })(file);
      },
      /Level 0 is too large/,
    ],
    ['a billion levels', ({ record }) => (record.source.builds = 1e9), /options do not give/],
    ['an impossible orientation', ({ record }) => (record.source.orientation = 9), /damaged/],
    [
      'an image of another size',
      async ({ parts }) => (parts[0] = await png(noise(9, 9))),
      /its size/,
    ],
    [
      'an SVG',
      ({ parts }) => (parts[0] = Buffer.from('<svg width="200" height="150"/>')),
      /no PNG/,
    ],
    ['a later version', ({ record }) => (record.version = 4), /newer mipwright/],
  ])('is refused for %s', async (_, change, message) => {
    const file = readMipw((await bakeFile(await jpeg(), { encode: 'source' })).bytes);
    await change(file);
    await expect(read(writeMipw(file))).rejects.toThrow(message);
  });
});

test.each([
  [{ preset: 'foliage' }, 2],
  [{ coverage: 'adaptive' }, 2],
  [{ preset: 'cutout', coverage: 'adaptive' }, 3],
])('a source file of %j has version %i', async (options, version) => {
  const { bytes } = await expectExact(await png(noise(150, 70)), { ...options, encode: 'source' });
  expect(readMipw(bytes).record.version).toBe(version);
});

test('in Node, a source file asks for decodeImage', async () => {
  const { bytes } = await bakeFile(await jpeg(), { encode: 'source' });
  await expect(readMipmaps(bytes)).rejects.toThrow(/In Node, use decodeImage/);
});
