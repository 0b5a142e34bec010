// Sizes, palettes, alpha and file names in a Basis bake.
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { bakeModel } from '@mipwright/unplugin/bake';
import { read } from 'ktx-parse';
import { describe, expect, test } from 'vitest';
import {
  flat,
  folderWith,
  largestDifference,
  pixels,
  png,
  psnr,
  quarters,
} from '../../../test/support/images.js';
import { openGlb, quadModel, toGlb, toGltf } from '../../../test/support/models.js';
import { readBaked } from '../dist/cli/inspect/read-baked.js';
import { baked, bakedQuad, based, baseOf } from './support/models.js';

const picture = await png(quarters(128, 16));

/** For models whose made-up extension data the validator would refuse. */
async function bakedUnchecked(files, options) {
  const file = path.join(folderWith(files), Object.keys(files)[0]);
  const result = await bakeModel(file, { cacheDir: false, ...options });
  return { ...result, ...openGlb(result.bytes) };
}

test.each([
  [[100, 100], {}, [100, 100]],
  [[102, 27], {}, [100, 24]],
  [[100, 72], {}, [100, 64]],
  [[3276, 8], {}, [3276, 8]],
  [[200, 200], { maxSize: 128 }, [128, 128]],
  [[100, 72], { resize: 'none' }, [100, 72]],
  [[100, 72], { resize: 'down' }, [64, 64]],
  [[100, 12], { resize: 'up' }, [128, 16]],
])('%j with %j is baked at %j', async (size, options, [width, height]) => {
  const images = [await png(quarters(...size))];
  const { imageOf } = await bakedQuad(images, [based(0)], {}, { encode: 'uastc', ...options });
  const { levels } = await readBaked(imageOf({ index: 0 }));
  expect([levels[0].width, levels[0].height, levels.at(-1).width]).toEqual([width, height, 1]);
  expect(psnr(levels[0].data, quarters(width, height).data)).toBeGreaterThan(24);
});

describe('a palette', () => {
  const POINT = [0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3];
  const transformed = (transform) => (json) => {
    baseOf(json.materials[0]).extensions = { KHR_texture_transform: transform };
  };

  /** A quad with wide UVs in set 0, and all of set 1 at one point. */
  function quadWithTwoSets() {
    const model = quadModel([picture], [based(0)]);
    const { accessors, bufferViews, buffers, meshes } = model.json;
    const bufferView =
      bufferViews.push({ buffer: 0, byteOffset: model.binary.length, byteLength: 32 }) - 1;
    meshes[0].primitives[0].attributes.TEXCOORD_1 =
      accessors.push({ ...accessors[2], bufferView }) - 1;
    model.binary = Buffer.concat([model.binary, Buffer.from(Float32Array.from(POINT).buffer)]);
    buffers[0].byteLength = model.binary.length;
    return model;
  }

  test.each([
    ['no extension', () => {}, 'etc1s'],
    ['a transform that picks the UV set', transformed({ texCoord: 1 }), undefined],
    ['a transform that shrinks the UVs', transformed({ scale: [0.001, 0.001] }), undefined],
    [
      'a transform that picks the wide set',
      (json) => {
        transformed({ texCoord: 0 })(json);
        baseOf(json.materials[0]).texCoord = 1;
      },
      'etc1s',
    ],
    [
      'a material variant',
      ({ materials, meshes: [{ primitives }] }) => {
        baseOf(materials[0]).texCoord = 1;
        primitives[0].material = materials.push({}) - 1;
        primitives[0].extensions = {
          KHR_materials_variants: { mappings: [{ material: 0, variants: [0] }] },
        };
      },
      undefined,
    ],
    [
      'wide UVs as signed integers',
      ({ accessors }) => Object.assign(accessors[2], { componentType: 5122, normalized: true }),
      'etc1s',
    ],
    [
      'meshopt UVs',
      ({ buffers, bufferViews }) => {
        const extensions = { EXT_meshopt_compression: { ...bufferViews[3] } };
        bufferViews[3] = {
          buffer: buffers.push({ byteLength: 32 }) - 1,
          byteLength: 32,
          extensions,
        };
      },
      undefined,
    ],
    ['Draco UVs', ({ accessors }) => delete accessors[2].bufferView, undefined],
  ])('under %s', async (_, change, encode) => {
    const model = quadWithTwoSets();
    change(model.json);
    const { textures } = await bakedUnchecked({ 'a.glb': toGlb(model) });
    expect(textures.map((texture) => texture.encode)).toEqual([encode]);
  });

  test('keeps its texture where another material shows the same one whole', async () => {
    const model = quadWithTwoSets();
    const { materials, meshes } = model.json;
    materials.push({ pbrMetallicRoughness: { baseColorTexture: { index: 0, texCoord: 1 } } });
    meshes[0].primitives.push({ ...meshes[0].primitives[0], material: 1 });
    const { json, imageOf } = await baked({ 'a.glb': toGlb(model) });
    expect(read(imageOf(baseOf(json.materials[0]))).pixelWidth).toBe(128);
    expect(imageOf(baseOf(json.materials[1]))).toEqual(picture);
  });

  test.each([undefined, 'webp'])(
    'of 64x64 stays under encode=%s, whatever its UVs',
    async (encode) => {
      const small = await png(quarters(64));
      const { imageOf } = await bakedQuad([small], [based(0)], {}, { encode });
      expect(imageOf({ index: 0 })).toEqual(small);
    },
  );
});

describe('alpha', async () => {
  const ramp = pixels(256, 8, (x) => [200, 100, 50, x]);
  const file = await png(ramp);
  const animating = (pointer) => ({
    animations: [
      {
        channels: [
          { target: { path: 'pointer', extensions: { KHR_animation_pointer: { pointer } } } },
        ],
      },
    ],
  });

  test.each([
    ['/materials/0/alphaCutoff', true],
    ['/materials/0/pbrMetallicRoughness/baseColorFactor', true],
    ['/materials/1/alphaCutoff', false],
  ])('with %s animated, a ramp stays smooth: %s', async (pointer, isSmooth) => {
    const model = quadModel([file], [based(0, { alphaMode: 'MASK' }), {}], animating(pointer));
    const { imageOf } = await bakedUnchecked({ 'a.glb': toGlb(model) });
    const alphaOf = ({ data }) => data.filter((_, i) => i % 4 === 3);
    const [level] = (await readBaked(imageOf({ index: 0 }))).levels;
    expect(largestDifference(alphaOf(level), alphaOf(ramp)) <= 8).toBe(isSmooth);
  });

  const specular = { extensions: { KHR_materials_specular: { specularTexture: { index: 0 } } } };
  const [RGB, RGBA] = [0, 3];

  test.each([
    [{ occlusionTexture: { index: 0 } }, RGB],
    [{ normalTexture: { index: 0 } }, RGB],
    [specular, RGBA],
    [{ occlusionTexture: { index: 0 }, ...specular }, RGBA],
    [{ ...specular, occlusionTexture: { index: 0 } }, RGBA],
  ])('of data is kept only where it is read: %j', async (material, channelType) => {
    const extensionsUsed = ['KHR_materials_specular'];
    const { json, imageOf } = await bakedQuad([file], [material], { extensionsUsed });
    expect(json.images).toHaveLength(1);
    expect(read(imageOf({ index: 0 })).dataFormatDescriptor[0].samples).toMatchObject([
      { channelType },
    ]);
  });
});

test.each([
  ['EXT_meshopt_compression', { fallback: true }],
  ['KHR_meshopt_compression', undefined],
])('the fallback buffer of %s is left out', async (name, mark) => {
  const model = quadModel([], [{}], {
    images: undefined,
    textures: undefined,
    extensionsUsed: [name],
  });
  const { buffers, bufferViews } = model.json;
  const byteLength = 100_000;
  const compressed = {
    buffer: 0,
    byteLength: 48,
    byteStride: 4,
    count: 25_000,
    mode: 'ATTRIBUTES',
  };
  buffers.push({ uri: 'fallback.bin', byteLength, extensions: mark && { [name]: mark } });
  bufferViews.push({ buffer: 1, byteLength, extensions: { [name]: compressed } });
  const { bytes, json } = await bakedUnchecked({
    'a.glb': toGlb(model),
    'fallback.bin': Buffer.alloc(byteLength),
  });
  expect(bytes.length).toBeLessThan(2000);
  expect(json.buffers[json.bufferViews.at(-1).buffer]).toEqual({
    byteLength,
    extensions: { [name]: { fallback: true } },
  });
  expect(json.extensionsRequired).toEqual([name]);
});

describe('a careless name', async () => {
  const [right, wrong] = [await png(flat([1, 2, 3, 255])), await png(flat([9, 9, 9, 255]))];
  const showing = (uri) => toGltf(quadModel([uri], [based(0)]));

  test.each([
    ['Material #25.png', 'Material #25.png'],
    ['Material%20#25.png', 'Material #25.png'],
    ['maps%5Cwall.png', 'maps/wall.png'],
    ['maps\\wall.png', 'maps/wall.png'],
    ['a%20b.png', 'a%20b.png'],
    ['a%2520b.png', 'a b.png'],
    ['a+b.png', 'a b.png'],
    ['a&amp;b.png', 'a&b.png'],
    ['50% a%20b.png', '50% a b.png'],
    ['caf%E9.png', 'caf\u00e9.png'],
    ['caf%C3%A9.png', 'cafe\u0301.png'],
    ['Maps/Wall.PNG', 'maps/wall.png'],
    ['a.png?v=2', 'a.png'],
  ])('%s finds %s', async (uri, name) => {
    const { imageOf } = await baked({ 'a.gltf': showing(uri), [name]: right });
    expect(imageOf({ index: 0 })).toEqual(right);
  });

  test("gives way to the standard's reading", async () => {
    const files = { 'a.gltf': showing('a%20b.png'), 'a b.png': right, 'a%20b.png': wrong };
    expect((await baked(files)).imageOf({ index: 0 })).toEqual(right);
  });

  test.each([
    ['%2Fa.png', /no absolute path/],
    ['%5Ca.png', /no absolute path/],
    ['.ENV', /may hold secrets/],
    ['%252Eenv', /may hold secrets/],
    ['Link #1.png', /may hold secrets/],
    ['..%5Coutside.txt', /only images and \.bin/],
  ])('%s stays within the limits', async (uri, message) => {
    const root = folderWith({
      'ship/a.gltf': showing(uri),
      'ship/.env': 'A=1',
      'outside.txt': 'x',
    });
    symlinkSync('.env', path.join(root, 'ship/Link #1.png'));
    await expect(bakeModel(path.join(root, 'ship/a.gltf'), { cacheDir: false })).rejects.toThrow(
      message,
    );
  });
});
