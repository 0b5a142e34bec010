import { buildMipmaps, readMipmaps } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import { expect, test } from 'vitest';
import {
  bakeFile,
  bakeImage,
  flat,
  largestDifference,
  noise,
  pixels,
  png,
} from '../../../test/support/images.js';
import { FORMATS, TYPES } from '../../core/dist/pixels/formats.js';

const picture = noise(70, 40);

test('ktx2 takes every type and every format', async () => {
  const kinds = [
    ...Object.keys(TYPES).map((type) => ({ type })),
    ...Object.keys(FORMATS).map((format) => ({ format })),
  ];
  for (const kind of kinds) {
    const options = { ...kind, maxSize: 8 };
    expect(await readMipmaps(await bakeImage(picture, options)), JSON.stringify(kind)).toEqual(
      buildMipmaps(picture, { preset: 'color', ...options }),
    );
  }
});

test.each(Object.keys(FORMATS))(
  'webp at quality 100 is exact as %s, colour under zero alpha included',
  async (format) => {
    const options = { format, resize: 'none', wrap: 'repeat,mirror', flipY: true };
    const bytes = await bakeImage(picture, { ...options, encode: 'webp', quality: 100 });
    expect(await readMipmaps(bytes, { decodeImage })).toEqual(
      buildMipmaps(picture, { preset: 'color', ...options }),
    );
  },
);

test('lossy webp keeps alpha and small levels exact, and colour close', async () => {
  const smooth = pixels(128, 128, (x, y) => [x * 2, y * 2, 100, (x * y) & 255]);
  const { bytes, extension } = await bakeFile(await png(smooth), { encode: 'webp' });
  const [baked, exact] = [
    await readMipmaps(bytes, { decodeImage }),
    buildMipmaps(smooth, { preset: 'color' }),
  ];
  const alpha = ({ levels }) => levels[0].data.filter((_, i) => i % 4 === 3);
  expect(extension).toBe('.mipw');
  expect(alpha(baked)).toEqual(alpha(exact));
  expect(baked.levels.slice(2)).toEqual(exact.levels.slice(2));
  expect(largestDifference(baked.levels[0].data, exact.levels[0].data)).toBeLessThan(16);
});

test('what an encoding cannot hold is refused, with the fix', async () => {
  await expect(bakeImage(picture, { encode: 'webp', type: 'half' })).rejects.toThrow(
    /8 bits.*encode=ktx2/,
  );
  await expect(bakeImage(flat([0, 0, 0, 0], 16384, 1), { encode: 'webp' })).rejects.toThrow(
    /16,383.*maxSize/,
  );
  await expect(readMipmaps(await bakeImage(picture, { encode: 'webp' }))).rejects.toThrow(
    /In Node, use decodeImage/,
  );
  await expect(
    readMipmaps(await bakeImage(picture, { encode: 'uastc', maxSize: 8 })),
  ).rejects.toThrow(/uastc/);
});
