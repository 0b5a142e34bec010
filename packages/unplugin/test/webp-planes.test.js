// Slow: it encodes many images.
import { readFileSync } from 'node:fs';
import { readMipmaps } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { bakeFile, noise, photoLike, png, psnr } from '../../../test/support/images.js';
import { readMipw } from '../../../test/support/mipw.js';
import { describeShared, shared } from '../../../test/support/shared.js';

const opaque = () => photoLike(128).png().toBuffer();
const grey = () => photoLike(128).toColourspace('b-w').png().toBuffer();
const translucent = () => png(noise(64, 64));

function imagesIn(level) {
  const end = 8 + level.readUInt32LE(4);
  return [level.subarray(0, end), ...(end < level.length ? imagesIn(level.subarray(end)) : [])];
}

test.each([
  ['opaque colour', opaque, {}, 1, 1],
  ['opaque data at quality 100', opaque, { preset: 'data', quality: 100 }, 1, 1],
  ['grey data', grey, { preset: 'data' }, 1, 1],
  ['data', opaque, { preset: 'data' }, 2, 3],
  ['normals', opaque, { preset: 'normal' }, 2, 3],
  ['translucent colour', translucent, {}, 2, 2],
  ['translucent colour at quality 100', translucent, { quality: 100 }, 2, 2],
  ['translucent data', translucent, { preset: 'data' }, 2, 4],
])(
  '%s is stored in the lowest version, as opaque images',
  async (_, make, options, version, count) => {
    const { record, parts } = readMipw(
      (await bakeFile(await make(), { ...options, encode: 'webp' })).bytes,
    );
    expect([record.version, imagesIn(parts[0]).length]).toEqual([version, count]);
    for (const image of parts.flatMap(imagesIn)) {
      expect((await sharp(image).metadata()).hasAlpha).toBe(false);
    }
  },
);

async function worstLevel(file, options) {
  const [lossy, exact] = await Promise.all(
    ['webp', 'ktx2'].map(async (encode) =>
      readMipmaps((await bakeFile(file, { ...options, encode })).bytes, { decodeImage }),
    ),
  );
  return Math.min(...exact.levels.map(({ data }, i) => psnr(data, lossy.levels[i].data)));
}

test.each([{ preset: 'data' }, { preset: 'normal' }, { preset: 'normal', format: 'rgb' }])(
  'every level of a map with unrelated channels is above 38 dB under %j',
  async (options) => {
    const file = await photoLike(512).png().toBuffer();
    expect(await worstLevel(file, options)).toBeGreaterThan(38);
  },
);

describeShared("the rigging's maps", () => {
  test.each([
    ['nor_gl', 'normal'],
    ['arm', 'data'],
  ])('every level of %s is above 38 dB', async (name, preset) => {
    const file = readFileSync(shared(`images/normal/dutch_ship_medium_rigging_${name}_1k.jpg`));
    expect(await worstLevel(file, { preset })).toBeGreaterThan(38);
  });
});
