// Slow: every image goes through a Basis encoder.
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { buildMipmaps } from '@mipwright/core';
import { bakeModel } from '@mipwright/unplugin/bake';
import { read } from 'ktx-parse';
import { describe, expect, test } from 'vitest';
import {
  bakeImage,
  dataUrl,
  flat,
  folderWith,
  largestDifference,
  pixels,
  png,
  psnr,
  quarters,
  toSharp,
} from '../../../test/support/images.js';
import {
  openGlb,
  quadModel,
  toGlb,
  toGltf,
  validationErrors,
} from '../../../test/support/models.js';
import { describeShared, shared } from '../../../test/support/shared.js';
import { readBaked } from '../dist/cli/inspect/read-baked.js';
import { Planner } from '../dist/models/textures/plan.js';
import { baked, bakedQuad, based, baseOf } from './support/models.js';

// An image with no side above 64 is left as it is.
const picture = await png(quarters(128, 16));
const bumps = pixels(128, 16, (x) => [x & 1 ? 204 : 51, 128, 230, 255]);

test("colour becomes etc1s and the rest uastc, by the extension's rules", async () => {
  const clearcoat = { KHR_materials_clearcoat: { clearcoatNormalTexture: { index: 1 } } };
  const { json, imageOf, textures, extension } = await bakedQuad(
    [await png(quarters(160, 20)), await png(bumps)],
    [based(0, { normalTexture: { index: 1 }, extensions: clearcoat })],
    { extensionsUsed: ['KHR_materials_clearcoat'] },
  );
  expect([extension, json.extensionsRequired]).toEqual(['.glb', ['KHR_texture_basisu']]);
  expect(json.textures).toEqual(
    [0, 1].map((source) => ({ extensions: { KHR_texture_basisu: { source } } })),
  );
  const [color, normal] = [0, 1].map((index) => read(imageOf({ index })));
  expect(color).toMatchObject({
    pixelWidth: 128,
    pixelHeight: 16,
    levelCount: 8,
    keyValue: { KTXorientation: 'rd' },
  });
  expect(color.dataFormatDescriptor[0]).toMatchObject({
    colorModel: 163,
    colorPrimaries: 1,
    transferFunction: 2,
    flags: 0,
  });
  expect(normal.dataFormatDescriptor[0]).toMatchObject({
    colorModel: 166,
    colorPrimaries: 0,
    transferFunction: 1,
  });
  const last = (await readBaked(imageOf({ index: 1 }))).levels.at(-1);
  expect(largestDifference(last.data, [128, 128, 255, 255])).toBeLessThanOrEqual(2);
  expect(textures[1]).toEqual({
    name: 'image 1',
    encode: 'uastc',
    width: 128,
    height: 16,
    bytesBefore: (await png(bumps)).length,
    bytesAfter: imageOf({ index: 1 }).length,
  });
});

test('an image is baked once for each kind of use', async () => {
  const masked = (alphaCutoff) => based(0, { alphaMode: 'MASK', alphaCutoff });
  const materials = [
    based(0, { emissiveTexture: { index: 0 } }),
    masked(0.3),
    masked(0.7),
    masked(0.3),
    { occlusionTexture: { index: 0 } },
  ];
  const { json, textures } = await bakedQuad([picture], materials, {}, { maxSize: 32 });
  expect(textures.map(({ encode, width }) => `${encode} ${width}`)).toEqual([
    'etc1s 32',
    'etc1s 32',
    'etc1s 32',
    'uastc 32',
  ]);
  expect(json.materials.slice(0, 4).map((material) => baseOf(material).index)).toEqual([
    0, 1, 2, 1,
  ]);
  expect([
    json.materials[0].emissiveTexture.index,
    json.materials[4].occlusionTexture.index,
  ]).toEqual([0, 3]);
});

test('a .gltf takes external files, data URIs, encoded names, WebP and AVIF', async () => {
  const extensions = (name, source) => ({ [`EXT_texture_${name}`]: { source } });
  const names = ['EXT_texture_webp', 'EXT_texture_avif'];
  const model = quadModel(
    ['../maps/my%20wall%C3%A9.png', dataUrl(picture), 'a.webp', 'fallback.png', '100%.avif'],
    [0, 1, 2, 3].map((index) => based(index)),
    {
      textures: [
        { source: 0 },
        { source: 1 },
        { source: 3, extensions: extensions('webp', 2) },
        { extensions: extensions('avif', 4) },
      ],
      extensionsUsed: names,
      extensionsRequired: names.slice(1),
    },
  );
  const { json, imageOf } = await baked(
    {
      'ship/a.gltf': `\ufeff${toGltf(model, 'a%20b.bin')}`,
      'ship/a b.bin': model.binary,
      'maps/my wallé.png': picture,
      'ship/a.webp': await toSharp(quarters(128, 16)).webp({ lossless: true }).toBuffer(),
      'ship/fallback.png': await png(flat([0, 0, 0, 255])),
      'ship/100%.avif': await toSharp(quarters(128, 16)).avif({ lossless: true }).toBuffer(),
    },
    { encode: 'uastc' },
  );
  expect(JSON.stringify(json)).not.toMatch(/uri|EXT_/);
  for (const material of json.materials) {
    const [level] = (await readBaked(imageOf(baseOf(material)))).levels;
    expect(psnr(level.data, quarters(128, 16).data)).toBeGreaterThan(40);
  }
});

test('all but images and textures comes through unchanged', async () => {
  const model = quadModel(
    [picture, await png(quarters(128, 8)), await png(quarters(128, 4))],
    [based(0, { name: 'hull', extras: { index: 0 } }), based(2)],
  );
  const { json: before } = model;
  const extra = Buffer.from('a second buffer, with a compressed view');
  const meshopt = {
    buffer: 1,
    byteOffset: 4,
    byteLength: 8,
    byteStride: 4,
    count: 4,
    mode: 'ATTRIBUTES',
  };
  before.buffers.push(
    { byteLength: extra.length, uri: 'extra.bin' },
    { byteLength: 16, extensions: { EXT_meshopt_compression: { fallback: true } } },
  );
  before.bufferViews.push(
    { buffer: 1, byteLength: 3, name: 'odd' },
    { buffer: 2, byteLength: 16, extensions: { EXT_meshopt_compression: meshopt } },
  );
  before.extensionsUsed = ['ACME_decal', 'EXT_meshopt_compression'];
  before.nodes[0].extensions = { ACME_decal: { decalTexture: { index: 1 }, bufferView: 3 } };
  before.extras = { note: '</script>' };
  const original = openGlb(toGlb(model));
  const { json, view, bytesOf, imageOf, textures } = await baked({
    'a.glb': toGlb(model),
    'extra.bin': extra,
  });

  const rest = ({
    images,
    textures,
    buffers,
    bufferViews,
    extensionsUsed,
    extensionsRequired,
    ...others
  }) => others;
  expect(rest(json)).toEqual(rest(before));
  for (const index of [0, 2, 3, 4, 5])
    expect(view(index), `view ${index}`).toEqual(original.view(index));
  expect([json.bufferViews[6].name, view(6)]).toEqual(['odd', extra.subarray(0, 3)]);
  expect(bytesOf(json.bufferViews[7].extensions.EXT_meshopt_compression)).toEqual(
    extra.subarray(4, 12),
  );
  expect(json.buffers[json.bufferViews[7].buffer]).toEqual(before.buffers[2]);
  expect(imageOf({ index: 1 })).toEqual(original.imageOf({ index: 1 }));
  expect(textures.map(({ encode }) => encode)).toEqual(['etc1s', undefined, 'etc1s']);
});

test('the bytes of a replaced image do not stay in the file', async () => {
  const padded = Buffer.concat([picture, Buffer.alloc(50_000)]);
  expect((await bakedQuad([padded], [based(0)])).bytes.length).toBeLessThan(5000);
});

test('what cannot be made better stays as it is', async () => {
  const images = [
    picture,
    await png(quarters(128, 2)),
    await png(quarters(128, 8)),
    await bakeImage(quarters(8), { encode: 'uastc' }),
  ];
  const model = quadModel(
    images,
    [0, 1, 3, 4].map((index) => based(index)),
    {
      samplers: [{ magFilter: 9728 }],
      textures: [
        { source: 0, sampler: 0 },
        { source: 1 },
        { source: 2 },
        { extensions: { KHR_texture_basisu: { source: 3 } } },
        { source: 0 },
      ],
      extensionsUsed: ['KHR_texture_basisu'],
    },
  );
  model.json.images[3].mimeType = 'image/ktx2';
  const { imageOf, textures } = await baked({ 'a.glb': toGlb(model) });
  for (const [index, image] of images.entries())
    expect(imageOf({ index })).toEqual(Buffer.from(image));
  expect(read(imageOf({ index: 4 })).levelCount).toBe(8);
  expect(textures.filter(({ encode }) => encode)).toHaveLength(1);
  expect(textures).toHaveLength(5);
});

test.each([
  ['at one texel stays', [0.28, 0.28, 0.28, 0.28, 0.282, 0.28], undefined],
  ['over a wide area is baked', [0, 1, 1, 1, 0, 0], 'etc1s'],
])('a small image that triangles sample %s', async (_, uvs, encode) => {
  const model = quadModel([picture], [based(0)]);
  const { accessors, bufferViews, meshes } = model.json;
  Buffer.from(Float32Array.from(uvs).buffer).copy(model.binary, bufferViews.at(-1).byteOffset);
  for (const accessor of accessors) accessor.count = 3;
  meshes[0].primitives[0].mode = 4;
  const { textures } = await baked({ 'a.glb': toGlb(model) });
  expect(textures.map((texture) => texture.encode)).toEqual([encode]);
});

test.each([
  [1, 1, 254.5 / 255],
  [0.5, 0.5, 254.5 / 255],
  [0.5, 0.25, false],
])('a cutoff of %d with a factor of %d is tested at %s', (alphaCutoff, factor, alphaTest) => {
  const material = based(0, { alphaMode: 'MASK', alphaCutoff });
  material.pbrMetallicRoughness.baseColorFactor = [1, 1, 1, factor];
  const planner = new Planner(quadModel(['a.png'], [material]), [{ width: 256, height: 256 }], {});
  planner.addMaterial(material);
  expect(planner.uses[0].variant.options.alphaTest).toBe(alphaTest);
});

test('a model with no texture needs no extension', async () => {
  const { json } = await bakedQuad([], [{}], { images: undefined, textures: undefined });
  expect(json).toEqual(
    JSON.parse(
      JSON.stringify(quadModel([], [{}], { images: undefined, textures: undefined }).json),
    ),
  );
});

test('colour that is too large for ETC1S is planned as UASTC', () => {
  const encodeOf = (width, height) => {
    const model = quadModel(['a.png'], [based(0)]);
    const planner = new Planner(model, [{ width, height }], { quality: 50 });
    planner.addMaterial(model.json.materials[0]);
    return planner.uses[0].variant.options;
  };
  expect(encodeOf(4096, 2048)).toMatchObject({ encode: 'etc1s', quality: 50 });
  expect(encodeOf(4096, 4096).encode).toBe('uastc');
});

test('a colour profile is ignored, as glTF demands', async () => {
  const tagged = await toSharp(flat([200, 60, 40, 255], 128, 8))
    .withIccProfile('p3')
    .png()
    .toBuffer();
  const { data } = await toSharp(flat([200, 60, 40, 255], 128, 8))
    .withIccProfile('p3')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { imageOf } = await bakedQuad([tagged], [based(0)], {}, { encode: 'uastc' });
  expect(
    largestDifference((await readBaked(imageOf({ index: 0 }))).levels[0].data, data),
  ).toBeLessThanOrEqual(2);
});

describe('roughness', async () => {
  const orm = flat([90, 255, 30, 255], 128, 16);
  const images = [await png(orm), await png(bumps)];
  const glossy = (pbr, more) => ({
    pbrMetallicRoughness: { roughnessFactor: 0.2, ...pbr },
    normalTexture: { index: 1, scale: 0.5 },
    ...more,
  });
  const map = () => ({ metallicRoughnessTexture: { index: 0 } });

  test('moves the factor into a map that is raised by the bumps', async () => {
    const materials = [glossy(map(), { occlusionTexture: { index: 0 } }), glossy()];
    const { json, imageOf } = await bakedQuad(images, materials, {}, { roughness: true });
    for (const [i, source] of [orm, flat([255, 255, 255, 255], 128, 16)].entries()) {
      const { roughnessFactor, metallicRoughnessTexture } = json.materials[i].pbrMetallicRoughness;
      const { levels } = await readBaked(imageOf(metallicRoughnessTexture));
      const right = buildMipmaps(source, {
        normalMap: bumps,
        normalScale: 0.5,
        roughnessFactor: 0.2,
      });
      expect(roughnessFactor).toBe(1);
      for (const at of [0, 1])
        expect(largestDifference(levels[at].data, right.levels[at].data)).toBeLessThanOrEqual(2);
    }
    expect(json.materials[0].occlusionTexture).toEqual({ index: 0 });
  });

  test('leaves a material alone without the switch, or where the maps lie differently', async () => {
    const turned = {
      metallicRoughnessTexture: {
        index: 0,
        extensions: { KHR_texture_transform: { rotation: 1 } },
      },
    };
    for (const [material, roughness] of [
      [glossy(map()), false],
      [glossy(turned), true],
    ]) {
      const { json } = await bakedQuad(
        images,
        [material],
        { extensionsUsed: ['KHR_texture_transform'] },
        { roughness },
      );
      expect(json.materials).toEqual([material]);
    }
  });
});

describe('refusals', () => {
  const showing = (uri, more) => toGltf(quadModel([uri], [based(0)], more));
  const whole = toGlb(quadModel([picture], [based(0)]));
  const palette = { samplers: [{ magFilter: 9728 }], textures: [{ source: 0, sampler: 0 }] };

  test.each([
    [showing('gone.png'), /a\.gltf: gone\.png: The file does not exist/],
    [showing('cut.png'), /a\.gltf: cut\.png: .*damaged/],
    [showing('cut.png', palette), /a\.gltf: cut\.png: .*damaged/],
    [showing('notes.txt'), /notes\.txt: This is not an image/],
    [showing('file:///a.png'), /fetches no URL/],
    [showing('/a.png'), /no absolute path/],
    [showing('.env'), /may hold secrets/],
    [showing('link.png'), /may hold secrets/],
    [toGltf(quadModel([], [{}]), '../outside.txt'), /only images and \.bin/],
    [toGltf(quadModel([], [{}]), 'notes.txt'), /notes\.txt is cut short/],
    [showing('cut.png', { textures: [] }), /texture 0 does not exist/],
    [showing('cut.png', { bufferViews: [{ buffer: 0, byteLength: 1e6 }] }), /outside buffer 0/],
    [showing('cut.png', { asset: { version: '1.0' } }), /glTF 1\.0/],
    [whole.subarray(0, whole.length - 8), /cut short/],
    ['<!doctype html>', /neither a GLB nor/],
  ])('%#: $1', async (model, message) => {
    const root = folderWith({
      'ship/a.gltf': model,
      'ship/cut.png': picture.subarray(0, picture.length - 30),
      'ship/notes.txt': 'notes',
      'ship/.env': 'A=1',
      'outside.txt': 'x'.repeat(200),
    });
    symlinkSync('.env', path.join(root, 'ship/link.png'));
    await expect(bakeModel(path.join(root, 'ship/a.gltf'), { cacheDir: false })).rejects.toThrow(
      message,
    );
  });

  test.each([
    [{ preset: 'normal' }, /preset is not for a model/],
    [{ encode: 'auto' }, /encode=auto cannot go into a glTF model/],
  ])('%j', (options, message) =>
    expect(baked({ 'a.glb': whole }, options)).rejects.toThrow(message),
  );
});

describeShared('Fox.glb', () => {
  test('stays valid', async () => {
    const { bytes, textures } = await bakeModel(shared('images/formats/Fox.glb'), {
      cacheDir: false,
      maxSize: 256,
    });
    expect(await validationErrors(bytes)).toEqual([]);
    expect(textures).toMatchObject([{ encode: 'etc1s', width: 256 }]);
  });
});
