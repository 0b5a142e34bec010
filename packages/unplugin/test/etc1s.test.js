// Slow: the ETC1S encoder takes seconds for each megatexel.
import { readFileSync, statSync } from 'node:fs';
import { buildMipmaps, readMipmaps } from '@mipwright/core';
import { bake, decodeImage } from '@mipwright/unplugin/bake';
import { read } from 'ktx-parse';
import { expect, test } from 'vitest';
import {
  bakeFile,
  bakeImage,
  flat,
  photoLike,
  pixels,
  png,
  psnr,
} from '../../../test/support/images.js';
import { describeShared, shared } from '../../../test/support/shared.js';
import { readBaked } from '../dist/cli/inspect/read-baked.js';

const photo = await photoLike(128).png().toBuffer();
const blobs = pixels(256, 256, (x, y) => [
  40,
  160,
  60,
  Math.sin(x / 5) * Math.sin(y / 7) + Math.sin((x + y) / 23) > 0.8 ? 255 : 0,
]);
const coverageOf = ({ data }) =>
  data.filter((alpha, i) => i % 4 === 3 && alpha >= 128).length / (data.length / 4);

async function expectCoverageToHold(file) {
  const { bytes } = await bakeFile(file, { encode: 'etc1s', preset: 'cutout' });
  const coverage = coverageOf(await decodeImage(file));
  const levels = (await readBaked(bytes)).levels.filter(({ width }) => width >= 64);
  expect(levels.length).toBeGreaterThan(2);
  for (const level of levels) expect(Math.abs(coverageOf(level) - coverage)).toBeLessThan(0.01);
}

test('it is standard KTX2, with a slice for alpha only where there is alpha', async () => {
  for (const [file, samples] of [
    [photo, 1],
    [await png(blobs), 2],
  ]) {
    const { bytes, extension, info } = await bakeFile(file, { encode: 'etc1s' });
    const { supercompressionScheme, dataFormatDescriptor, globalData, keyValue } = read(bytes);
    expect([extension, info.encode, supercompressionScheme]).toEqual(['.ktx2', 'etc1s', 1]);
    expect(dataFormatDescriptor[0].samples).toHaveLength(samples);
    expect(globalData.imageDescs).toHaveLength(info.levelCount);
    expect(keyValue.KTXorientation).toBe('ru');
  }
});

test("the levels are ours, not the encoder's", async () => {
  const dots = pixels(64, 64, (x, y) => (x % 2 || y % 2 ? [0, 0, 0, 255] : [255, 255, 255, 255]));
  const { levels } = await readBaked(await bakeImage(dots, { encode: 'etc1s', filter: 'max' }));
  for (const { data } of levels.slice(1)) expect(Math.min(...data)).toBeGreaterThan(245);
});

test('a cut-out keeps its coverage', async () => expectCoverageToHold(await png(blobs)));

test('a higher quality is larger and truer, and the same input gives the same bytes', async () => {
  const at = async (quality) =>
    (await bakeFile(photo, { encode: 'etc1s', quality, flipY: false })).bytes;
  const [low, high, again] = [await at(1), await at(100), await at(100)];
  const { data } = await decodeImage(photo);
  const psnrOf = async (file) => psnr((await readBaked(file)).levels[0].data, data);
  expect(high.length).toBeGreaterThan(low.length);
  expect(await psnrOf(high)).toBeGreaterThan((await psnrOf(low)) + 1);
  expect(Buffer.from(again).equals(high)).toBe(true);
});

test('a chain past 12 Mtexels is refused, and so is a wide type', async () => {
  const large = await photoLike(8).resize(4096, 4096).jpeg().toBuffer();
  await expect(bakeFile(large, { encode: 'etc1s' })).rejects.toThrow(/maxSize=2048.*uastc/);
  await expect(bakeFile(photo, { encode: 'etc1s', type: 'float' })).rejects.toThrow(/8 bits/);
});

test('a reader of pixels refuses it by name, and any damage is noticed', async () => {
  const file = await bakeImage(flat([200, 100, 50, 128], 16), { encode: 'etc1s' });
  await expect(readMipmaps(file)).rejects.toThrow(/etc1s.*transcoder/);
  const start = Number(Buffer.from(file).readBigUint64LE(64));
  for (let at = start; at < file.length; at++) {
    await expect(readBaked(file.with(at, file[at] ^ 1))).rejects.toThrow(/damaged/);
    await expect(readBaked(file.subarray(0, at))).rejects.toThrow(/cut short/);
  }
});

describeShared('real files', () => {
  test('the hull is under 0.35 of its JPEG, and above 34 dB', async () => {
    const hull = shared('images/colour/dutch_ship_medium_hull_diff_1k.jpg');
    const { bytes } = await bake(hull, { encode: 'etc1s' });
    const right = buildMipmaps(await decodeImage(readFileSync(hull)), { flipY: true });
    expect(bytes.length / statSync(hull).size).toBeLessThan(0.35);
    expect(psnr((await readBaked(bytes)).levels[0].data, right.levels[0].data)).toBeGreaterThan(34);
  });

  test('the pine keeps its coverage', () =>
    expectCoverageToHold(readFileSync(shared('images/cutout/pine_color.png'))));
});
