import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { noise, toSharp } from '../../../test/support/images.js';
import {
  exif,
  insert,
  jpegSegment,
  pngChunk,
  pngWith,
  prefixed,
  uint32,
  webpChunk,
  webpWith,
} from '../../../test/support/metadata.js';
import { seeded } from '../../../test/support/random.js';
import { opaque, svgWith, translucent } from '../../../test/support/tagged-images.js';
import { isCutShort } from '../dist/image-files/cut-short.js';
import { stripMetadata } from '../dist/image-files/metadata/strip-metadata.js';
import { orient } from '../dist/image-files/orient.js';
import { decodeImage, MipmapError } from '../dist/index.js';

const SECRET = '51.5007N 0.1246W';
const SIZE = { width: 32, height: 16 };
const strip = (file, keepProfile = false) => stripMetadata(file, { keepProfile });
const stored = (file) =>
  sharp(file, { ignoreIcc: true, failOn: 'error' }).raw().toBuffer({ resolveWithObject: true });

const animated = () =>
  sharp(noise(32, 32).data, { raw: { width: 32, height: 32, channels: 4, pageHeight: 16 } });

const KINDS = {
  'RGBA PNG': () => translucent().png(),
  'palette PNG': () => translucent().png({ palette: true }),
  'interlaced 16-bit PNG': () => opaque().toColourspace('rgb16').png({ progressive: true }),
  'baseline JPEG': () => opaque().jpeg(),
  'progressive JPEG': () => opaque().jpeg({ progressive: true }),
  'CMYK JPEG': () => opaque().toColourspace('cmyk').jpeg(),
  'lossy WebP': () => opaque().webp(),
  'lossy WebP with alpha': () => translucent().webp(),
  'lossless WebP': () => translucent().webp({ lossless: true }),
  'animated WebP': () => animated().webp(),
};

/** Puts the secret wherever the format has room for it. */
function withSecrets(file, name) {
  const tiff = exif(6, { note: SECRET });
  let tagged;
  if (name.endsWith('PNG')) {
    const text = [pngChunk('tEXt', `Place\0${SECRET}`), pngChunk('prVt', SECRET)];
    const frame = pngChunk('fdAT', `\0\0\0\x01${SECRET}`);
    const ended = insert(
      file.subarray(0, -12),
      file.length - 12,
      ...text,
      frame,
      pngChunk('IEND', SECRET),
    );
    tagged = pngWith(ended, pngChunk('eXIf', tiff), ...text);
  } else if (name.endsWith('JPEG')) {
    const others = [0xe0, 0xe1, 0xe2, 0xed, 0xee, 0xfe].map((app) => jpegSegment(app, SECRET));
    const thumbnail = jpegSegment(0xe0, `JFIF\0\x01\x01\0\0\x01\0\x01\x06\x01${SECRET}..`);
    const late = insert(
      insert(file, file.length - 2, ...others),
      file.lastIndexOf('ffda', undefined, 'hex'),
      ...others,
    );
    tagged = insert(late, 2, thumbnail, jpegSegment(0xe1, prefixed(tiff)), ...others, SECRET);
  } else {
    const others = [webpChunk('XMP ', SECRET), webpChunk('what', `${SECRET}.`)];
    tagged = webpWith(file, SIZE, 0x0c, webpChunk('EXIF', tiff), ...others);
  }
  return insert(tagged, tagged.length, SECRET);
}

describe.each(Object.entries(KINDS))('a %s', (name, make) => {
  test('keeps its pixels and loses everything else', async () => {
    const file = withSecrets(await make().toBuffer(), name);
    const before = Buffer.from(file);
    const { bytes, orientation } = strip(file, true);
    expect(file).toEqual(before);
    expect(Buffer.from(bytes).includes(SECRET)).toBe(false);
    expect([orientation, (await sharp(file).metadata()).orientation]).toEqual([6, 6]);
    expect((await stored(bytes)).data).toEqual((await stored(file)).data);
    const { exif, xmp, comments, pages = 1 } = await sharp(bytes).metadata();
    expect([exif, xmp, comments, pages]).toEqual([undefined, undefined, undefined, 1]);
    expect(strip(bytes, true)).toEqual({ bytes, orientation: 1 });
  });

  test('keeps its profile only if asked', async () => {
    const file = await make()
      .withIccProfile(name.includes('CMYK') ? 'cmyk' : 'p3')
      .toBuffer();
    const profileOf = async (bytes) => (await sharp(bytes).metadata()).icc?.toString('base64');
    expect(await profileOf(file)).toBeDefined();
    expect(await profileOf(strip(file, true).bytes)).toBe(await profileOf(file));
    expect(await profileOf(strip(file).bytes)).toBeUndefined();
    expect((await stored(strip(file).bytes)).data).toEqual((await stored(file)).data);
  });

  test('never reaches the browser when it is cut', async () => {
    const createImageBitmap = stubBrowser();
    const file = await make().toBuffer();
    // A PNG's pixels are known to be whole once its last chunk has begun.
    const needed = file.length - (name.endsWith('PNG') ? 4 : 0);
    for (let length = 12; length < needed; length++) {
      const error = await decodeImage(file.subarray(0, length)).catch((error) => error);
      expect(error.code, `${length} bytes`).toBe('invalid-file');
    }
    expect(createImageBitmap).not.toHaveBeenCalled();
  });

  test('is stripped or left alone when damaged, and gives no error but ours', async () => {
    stubBrowser();
    const random = seeded(name.length);
    const file = withSecrets(await make().toBuffer(), name);
    for (let round = 0; round < 400; round++) {
      const damaged = new Uint8Array(file);
      for (let i = random.int(1, 4); i > 0; i--) {
        const at = random.int(0, random.pick([200, file.length - 1]));
        damaged[at] = random.pick([0, 255, random.int(0, 255)]);
      }
      const { bytes, orientation } = strip(damaged, round % 2 === 0);
      expect(bytes.length).toBeLessThanOrEqual(damaged.length);
      expect([1, 2, 3, 4, 5, 6, 7, 8]).toContain(orientation);
      await expect(decodeImage(damaged)).rejects.toBeInstanceOf(MipmapError);
    }
  });
});

function stubBrowser() {
  const createImageBitmap = vi.fn(() => Promise.reject(new Error('no decoder')));
  vi.stubGlobal('createImageBitmap', createImageBitmap);
  onTestFinished(() => vi.unstubAllGlobals());
  return createImageBitmap;
}

test('a PNG keeps its transparent colour, and loses its colour tags and animation', async () => {
  const rows = pngChunk('IDAT', deflateSync(Buffer.from([0, 1, 2, 3, 4, 5, 6])));
  const start = Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    pngChunk('IHDR', [...uint32(2), ...uint32(1), 8, 2, 0, 0, 0]),
  ]);
  const plain = insert(start, 33, pngChunk('tRNS', [0, 1, 0, 2, 0, 3]), rows, pngChunk('IEND', ''));
  const tags = ['gAMA', 'cHRM', 'cICP', 'sRGB', 'acTL', 'fcTL'].map((type) =>
    pngChunk(type, 'four'),
  );
  expect(Buffer.from(strip(pngWith(plain, ...tags), true).bytes)).toEqual(plain);
});

test('a JPEG keeps the segments that say what its channels are', async () => {
  const file = await opaque().jpeg({ chromaSubsampling: '4:4:4' }).toBuffer();
  const rgb = insert(file, 2, jpegSegment(0xee, 'Adobe\0\x64\0\0\0\0\0'));
  const overruled = insert(rgb, 2, jpegSegment(0xe0, 'JFIF\0\x01\x02\0\0\x01\0\x01\0\0'));
  expect(await stored(rgb)).not.toEqual(await stored(overruled));
  for (const tagged of [rgb, overruled])
    expect(await stored(strip(tagged).bytes)).toEqual(await stored(tagged));
});

test('a file without its end marker, which sharp still reads, is stripped too', async () => {
  const jpeg = insert(await opaque().jpeg().toBuffer(), 2, jpegSegment(0xfe, SECRET));
  const png = pngWith(await opaque().png().toBuffer(), pngChunk('tEXt', `Place\0${SECRET}`));
  for (const file of [
    Buffer.concat([jpeg.subarray(0, -2), Buffer.alloc(99)]),
    png.subarray(0, -12),
  ]) {
    const { bytes } = strip(file);
    expect(Buffer.from(bytes).includes(SECRET)).toBe(false);
    expect(await stored(bytes)).toEqual(await stored(file));
  }
});

test('the orientation is the one that sharp reads, however it is written', async () => {
  const [png, jpeg, webp] = await Promise.all(
    ['png', 'jpeg', 'webp'].map((format) => opaque().toFormat(format).toBuffer()),
  );
  const tiffs = [0, 1, 2, 5, 8, 9].flatMap((value) =>
    ['BE', 'LE'].flatMap((order) => [1, 3, 4, 8, 9].map((type) => exif(value, { order, type }))),
  );
  const files = [...tiffs, exif(6).subarray(0, 15)].flatMap((tiff) => {
    const segments = [tiff, exif(3)].map((data) => jpegSegment(0xe1, prefixed(data)));
    return [
      pngWith(png, pngChunk('eXIf', tiff), pngChunk('eXIf', exif(3))),
      pngWith(png, pngChunk('eXIf', prefixed(tiff))),
      insert(png, png.length - 12, pngChunk('eXIf', tiff)),
      insert(jpeg, 2, ...segments),
      insert(jpeg, jpeg.length - 2, ...segments),
      webpWith(webp, SIZE, 0x08, webpChunk('EXIF', tiff)),
      webpWith(webp, SIZE, 0x08, webpChunk('EXIF', prefixed(tiff))),
      webpWith(webp, SIZE, 0, webpChunk('EXIF', tiff)),
    ];
  });
  const read = await Promise.all(files.map((file) => sharp(file).metadata()));
  expect(files.map((file) => strip(file).orientation)).toEqual(
    read.map(({ orientation = 1 }) => orientation),
  );
});

test('any other file comes back as it is', async () => {
  const cut = (await opaque().png().toBuffer()).subarray(0, 200);
  for (const file of [await opaque().gif().toBuffer(), svgWith(''), new Uint8Array(), cut]) {
    const { bytes, orientation } = strip(file);
    expect(bytes).toBe(file);
    expect(orientation).toBe(1);
  }
});

test('a GIF or BMP is cut short until its last pixel', async () => {
  const gif = await translucent().gif().toBuffer();
  // 3x2 at 24 bits, so each row has three bytes of padding.
  const fields = [78, 0, 54, 40, 3, 2, 0x180001, 0, 0, 0, 0, 0, 0];
  const bmp = insert(Buffer.from('BM'), 2, ...fields.map((n) => uint32(n, 'LE')), Buffer.alloc(24));
  for (const [type, file, spare] of [
    ['gif', gif, 1],
    ['bmp', bmp, 3],
  ]) {
    for (let length = 54; length <= file.length; length++)
      expect(isCutShort(file.subarray(0, length), type), `${type} ${length}`).toBe(
        length < file.length - spare,
      );
  }
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('orient turns %i as sharp does', async (orientation) => {
  const image = noise(131, 70);
  const file = await toSharp(image).withMetadata({ orientation }).png().toBuffer();
  const { data, info } = await sharp(file, { autoOrient: true, ignoreIcc: true })
    .raw()
    .toBuffer({ resolveWithObject: true });
  const unaligned = new Uint8Array([0, ...image.data]).subarray(1);
  for (const given of [image.data, unaligned]) {
    const upright = orient({ ...image, data: given }, orientation);
    expect([upright.width, upright.height]).toEqual([info.width, info.height]);
    expect(data.equals(upright.data)).toBe(true);
  }
});
