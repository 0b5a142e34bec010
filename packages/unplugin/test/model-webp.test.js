import { buildMipmaps } from '@mipwright/core';
import { bakeModel, decodeImage } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import {
  largestDifference,
  noise,
  photoLike,
  pixels,
  png,
  psnr,
  toSharp,
} from '../../../test/support/images.js';
import { validationErrors } from '../../../test/support/models.js';
import { describeShared, shared } from '../../../test/support/shared.js';
import { RELEASE } from '../../../test/support/tiers.js';
import { bakedQuad, based, baseOf } from './support/models.js';

const SIDE = 128;
const grain = noise(SIDE, SIDE).data;
const wave = (x, y, shift) => 120 + 70 * Math.sin(x / 9 + shift) * Math.cos(y / 13);
const grainAt = (x, y) => grain[4 * ((y % SIDE) * SIDE + (x % SIDE))] % 7;
const colorAt = (x, y) => [0, 1, 2].map((shift) => wave(x, y, shift) + grainAt(x, y));
const photo = pixels(SIDE, SIDE, (x, y) => [...colorAt(x, y), 255]);
/** Normals that tilt one way and the other from texel to texel, which halved chroma flattens. */
const weaveAt = (x, y) => [(x & 1 ? 180 : 70) + grainAt(x, y), wave(x, y, 0), 225, 255];
const weave = pixels(SIDE, SIDE, weaveAt);

const asWebp = async (images, materials, options, more) =>
  bakedQuad(await Promise.all(images.map(png)), materials, more, { encode: 'webp', ...options });
const pixelsOf = async (file) => (await decodeImage(file)).data;
const isLossy = (file) => file.includes('VP8 ');
const channelOf = (data, channel) => [...data].filter((_, i) => i % 4 === channel);
const rms = (values) =>
  Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

function channelError(a, b, channel) {
  const right = channelOf(b, channel);
  return rms(channelOf(a, channel).map((value, i) => value - right[i]));
}

function degreesBetween(a, b) {
  const normalAt = (data, i) => [0, 1, 2].map((c) => data[4 * i + c] - 127.5);
  const angles = Array.from({ length: a.length / 4 }, (_, i) => {
    const [m, n] = [normalAt(a, i), normalAt(b, i)];
    const cosine = (m[0] * n[0] + m[1] * n[1] + m[2] * n[2]) / Math.hypot(...m) / Math.hypot(...n);
    return (Math.acos(Math.min(1, cosine)) * 180) / Math.PI;
  });
  return rms(angles);
}

test('gives a standard GLB with lossy colour, of the size that it had', async () => {
  const image = pixels(101, 75, (x, y) => [...colorAt(x, y), 255]);
  const { json, imageOf, textures } = await asWebp([image], [based(0)]);
  expect(json).toMatchObject({
    extensionsUsed: ['EXT_texture_webp'],
    extensionsRequired: ['EXT_texture_webp'],
    images: [{ mimeType: 'image/webp' }],
  });
  expect(json.textures).toEqual([{ extensions: { EXT_texture_webp: { source: 0 } } }]);
  expect(textures).toMatchObject([{ encode: 'webp', width: 101, height: 75 }]);
  const file = imageOf({ index: 0 });
  expect(isLossy(file)).toBe(true);
  expect(psnr(await pixelsOf(file), image.data)).toBeGreaterThan(38.5);
});

test('a normal map stays within a degree, and closer where the material magnifies errors', async () => {
  const lossy = await toSharp(weave).webp({ quality: 100, smartSubsample: true }).toBuffer();
  expect(degreesBetween(await pixelsOf(lossy), weave.data)).toBeGreaterThan(10);
  for (const [material, most] of [
    [{ normalTexture: { index: 0 } }, 1],
    [{ normalTexture: { index: 0, scale: 4 } }, 0.25],
    [{ normalTexture: { index: 0 }, pbrMetallicRoughness: { roughnessFactor: 0.1 } }, 0.5],
  ]) {
    const { imageOf, textures } = await asWebp([weave], [material]);
    expect(textures[0].encode).toBe('webp');
    expect(degreesBetween(await pixelsOf(imageOf({ index: 0 })), weave.data)).toBeLessThanOrEqual(
      most,
    );
  }
});

test('a packed map keeps each channel that is read', async () => {
  const { imageOf } = await asWebp([weave], [{ occlusionTexture: { index: 0 } }]);
  expect(channelError(await pixelsOf(imageOf({ index: 0 })), weave.data, 0)).toBeLessThanOrEqual(4);
});

test('the empty part of a large atlas does not excuse errors in the rest', async () => {
  const isIsland = (x, y) => x >= 480 && x < 512 && y >= 16 && y < 48;
  const atlas = pixels(512, 512, (x, y) => (isIsland(x, y) ? weaveAt(x, y) : [128, 128, 255, 255]));
  const { imageOf } = await asWebp([atlas], [{ normalTexture: { index: 0 } }]);
  const islandOf = (data) => data.filter((_, i) => isIsland((i >> 2) % 512, i >> 11));
  const got = await pixelsOf(imageOf({ index: 0 }));
  expect(degreesBetween(islandOf(got), islandOf(atlas.data))).toBeLessThan(2);
});

const holed = (hidden) =>
  pixels(SIDE, SIDE, (x, y) =>
    x < 61 ? [...colorAt(x, y), 130 + y - grainAt(x, y) - 5] : [...hidden(x, y), 0],
  );

test('a cut-out is bled first, and keeps its alpha exactly', async () => {
  const image = holed(() => [0, 0, 0]);
  const { imageOf } = await asWebp([image], [based(0, { alphaMode: 'MASK' })]);
  const got = await pixelsOf(imageOf({ index: 0 }));
  expect(channelOf(got, 3)).toEqual(channelOf(image.data, 3));
  const texelAt = (data, x) => data.subarray(4 * (40 * SIDE + x), 4 * (40 * SIDE + x) + 3);
  expect(largestDifference(texelAt(got, 61), texelAt(image.data, 60))).toBeLessThan(20);
});

test('an image with several uses is stored once, and keeps what any of them shows', async () => {
  const image = holed(colorAt);
  const materials = [based(0), based(0, { alphaMode: 'MASK' }), { occlusionTexture: { index: 0 } }];
  const { json, imageOf } = await asWebp([image], materials);
  expect([json.images.length, json.textures.length]).toEqual([1, 1]);
  const got = await pixelsOf(imageOf({ index: 0 }));
  expect(channelOf(got, 3)).toEqual(channelOf(image.data, 3));
  expect(psnr(got, image.data)).toBeGreaterThan(38.5);
});

test('alpha that nothing reads is left out, and the colour under it stays', async () => {
  const image = holed(colorAt);
  const file = (await asWebp([image], [based(0)])).imageOf({ index: 0 });
  expect((await sharp(file).metadata()).hasAlpha).toBe(false);
  expect(psnr(await pixelsOf(file), image.data)).toBeGreaterThan(38.5);
});

test('an image that is smaller as it is stays, and then needs no extension', async () => {
  const jpeg = await photoLike(SIDE).jpeg({ quality: 20 }).toBuffer();
  const images = [{ bufferView: 1, mimeType: 'image/jpeg' }];
  const { json, imageOf, textures } = await bakedQuad(
    [jpeg],
    [based(0)],
    { images },
    { encode: 'webp' },
  );
  expect([imageOf({ index: 0 }), json.extensionsUsed, textures[0].encode]).toEqual([
    jpeg,
    undefined,
    undefined,
  ]);
});

test('quality replaces the floor', async () => {
  const fileAt = async (quality) =>
    (await asWebp([weave], [{ normalTexture: { index: 0 } }], { quality })).imageOf({ index: 0 });
  const [low, high] = [await fileAt(20), await fileAt(90)];
  expect([isLossy(high), low.length < high.length]).toEqual([true, true]);
  expect(largestDifference(await pixelsOf(await fileAt(100)), weave.data)).toBe(0);
});

test('maxSize scales colour and data each in its own way', async () => {
  const materials = [based(0, { occlusionTexture: { index: 0 } })];
  const { json, imageOf } = await asWebp([weave], materials, { maxSize: 100, quality: 100 });
  const [material] = json.materials;
  for (const [slot, preset] of [
    [baseOf(material), 'color'],
    [material.occlusionTexture, 'data'],
  ]) {
    const right = buildMipmaps(weave, { preset, maxSize: 64 }).levels[0].data;
    expect(largestDifference(await pixelsOf(imageOf(slot)), right)).toBe(0);
  }
});

test('an option for stored levels is refused', () =>
  expect(asWebp([photo], [based(0)], { roughness: true })).rejects.toThrow(
    /roughness.*stores none/,
  ));

describeShared('real models', () => {
  for (const [model, sourceBytes, share] of [
    ['GlassVaseFlowers.glb', 2_071_324, 0.25],
    ['WaterBottle/WaterBottle.gltf', 8_962_295, 0.25],
    ['WickerChair/WickerChair.gltf', 3_135_532, 0.5],
  ]) {
    test(`${model} shrinks to ${share} of its bytes`, RELEASE, async () => {
      const { bytes } = await bakeModel(shared(`models/${model}`), {
        encode: 'webp',
        cacheDir: false,
      });
      expect(await validationErrors(bytes)).toEqual([]);
      expect(bytes.length).toBeLessThan(share * sourceBytes);
    });
  }
});
