import { readFileSync } from 'node:fs';
import { buildMipmaps } from '@mipwright/core';
import * as inNode from '@mipwright/three-loader';
import { decodeImage } from '@mipwright/unplugin/bake';
import { describe, expect, onTestFinished, test } from 'vitest';
import { serve } from '../../../test/support/browser.js';
import {
  bakeImage,
  flat,
  levelsOf,
  noise,
  pixels,
  png,
  toSharp,
} from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { seeded } from '../../../test/support/random.js';
import { describeShared, shared } from '../../../test/support/shared.js';
import { eachRenderer, KINDS, VERSIONS } from '../../../test/support/tiers.js';

const open = useBrowser();
const dataUri = (bytes, type) => `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;

/** A unit quad for each material. `embedded` becomes buffer view 2. */
function model(parts, embedded = Buffer.alloc(4)) {
  const geometry = new Float32Array([
    -1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 0, 1, 0,
  ]);
  const buffer = Buffer.concat([Buffer.from(geometry.buffer), embedded]);
  return JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: parts.materials.map((_, i) => i) }],
    nodes: parts.materials.map((_, mesh) => ({ mesh })),
    meshes: parts.materials.map((_, material) => ({
      primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, mode: 5, material }],
    })),
    buffers: [{ uri: dataUri(buffer, 'application/octet-stream'), byteLength: buffer.length }],
    bufferViews: [
      [0, 48],
      [48, 32],
      [80, embedded.length],
    ].map(([byteOffset, byteLength]) => ({ buffer: 0, byteOffset, byteLength })),
    accessors: [
      {
        bufferView: 0,
        componentType: 5126,
        count: 4,
        type: 'VEC3',
        min: [-1, -1, 0],
        max: [1, 1, 0],
      },
      { bufferView: 1, componentType: 5126, count: 4, type: 'VEC2' },
    ],
    ...parts,
  });
}

/** Runs in the page. */
async function setUp(kind = 'webgl') {
  globalThis.renderer = await kit.createRenderer(kind);
  const GLTFLoader = await addon('GLTFLoader');
  globalThis.stock = new GLTFLoader();
  globalThis.ours = new GLTFLoader().register(
    mipmapGltfPlugin(
      new MipmapLoader(renderer).setPath('/elsewhere/').withOptions({ filter: 'triangle' }),
    ),
  );
}

eachRenderer(test, VERSIONS)(
  'each slot gets its options, from external and embedded images (%s)',
  async (three) => {
    const image = noise(16, 16);
    const file = await png(image);
    const tagged = await toSharp(image).withIccProfile('p3').png().toBuffer();
    const base = (index, rest) => ({
      pbrMetallicRoughness: { baseColorTexture: { index } },
      ...rest,
    });
    const gltf = model(
      {
        extensionsUsed: ['EXT_texture_webp'],
        images: [
          { uri: 'a.png' },
          { bufferView: 2, mimeType: 'image/png' },
          { uri: dataUri(tagged, 'image/png') },
          { uri: 'a.webp' },
        ],
        samplers: [{ wrapS: 33071, wrapT: 33648 }],
        textures: [
          { source: 0 },
          { source: 1, sampler: 0 },
          { source: 2 },
          { extensions: { EXT_texture_webp: { source: 3 } } },
        ],
        materials: [
          base(0, {
            normalTexture: { index: 0 },
            occlusionTexture: { index: 1 },
            emissiveTexture: { index: 2 },
          }),
          base(0, { alphaMode: 'MASK', alphaCutoff: 0.75 }),
          base(3, { alphaMode: 'BLEND' }),
        ],
      },
      file,
    );
    const page = await open(
      {
        '/m/a.gltf': gltf,
        '/m/a.png': file,
        '/m/a.webp': await toSharp(image).webp({ lossless: true, exact: true }).toBuffer(),
      },
      { three },
    );
    await page.evaluate(setUp);
    const seen = await page.evaluate(async () => {
      const [opaque, mask, blend] = (await ours.loadAsync('/m/a.gltf')).scene.children.map(
        ({ material }) => material,
      );
      const textures = [
        opaque.map,
        opaque.normalMap,
        opaque.aoMap,
        opaque.emissiveMap,
        mask.map,
        blend.map,
      ];
      return {
        levels: textures.map(kit.cpuLevels),
        colorSpaces: textures.map(({ colorSpace }) => colorSpace),
      };
    });
    const chain = (options, from = image) =>
      levelsOf(buildMipmaps(from, { filter: 'triangle', wrap: 'repeat', ...options }));
    expect(seen.levels).toEqual([
      chain({ preset: 'color', alpha: 'independent' }),
      chain({ preset: 'normal' }),
      chain({ preset: 'data', wrap: ['clamp', 'mirror'] }),
      // glTF says to ignore a profile.
      chain({ colorSpace: 'srgb' }, await decodeImage(tagged, { colorSpace: 'linear' })),
      chain({ preset: 'cutout', alphaTest: 0.75, coverage: 'adaptive' }),
      chain({ preset: 'color' }),
    ]);
    expect(seen.colorSpaces).toEqual(['srgb', '', '', 'srgb', 'srgb', 'srgb']);
    expect(page.problems).toEqual([]);
  },
);

test('a MASK material keeps its coverage at a distance, where the stock loader loses it', async () => {
  const random = seeded(5);
  const specks = pixels(256, 256, () => [0, 200, 0, random() < 0.25 ? 255 : 0]);
  const gltf = model({
    images: [{ uri: 'a.png' }],
    textures: [{ source: 0 }],
    materials: [{ alphaMode: 'MASK', pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
  });
  const page = await open({ '/a.gltf': gltf, '/a.png': await png(specks) });
  await page.evaluate(setUp);
  const [withOurs, withStock] = await page.evaluate(async () => {
    const coverage = async (loader) =>
      (await kit.capture(renderer, (await loader.loadAsync('/a.gltf')).scene, 32, 32)).filter(
        (value, i) => i % 4 === 3 && value > 0,
      ).length / 1024;
    return [await coverage(ours), await coverage(stock)];
  });
  expect(Math.abs(withOurs - 0.25)).toBeLessThan(0.02);
  expect(withStock).toBeLessThan(0.01);
});

eachRenderer(test, KINDS)(
  'a palette or a sampler without mipmaps draws as with the stock loader (%s)',
  async (kind) => {
    const palette = pixels(6, 1, (x) =>
      [x % 3 === 0, x % 3 === 1, x % 3 === 2, 1].map((on) => 255 * on),
    );
    const samplers = [
      { magFilter: 9728, minFilter: 9728 },
      { magFilter: 9728, minFilter: 9986 },
      { minFilter: 9729 },
    ];
    const gltf = model({
      images: [{ uri: 'a.png' }],
      samplers,
      textures: samplers.map((_, sampler) => ({ source: 0, sampler })),
      materials: samplers.map((_, index) => ({
        pbrMetallicRoughness: { baseColorTexture: { index } },
      })),
    });
    const page = await open({ '/a.gltf': gltf, '/a.png': await png(palette) });
    await page.evaluate(setUp, kind);
    const [withOurs, withStock] = await page.evaluate(async () => {
      const drawAll = async (loader) => {
        const drawings = [];
        for (const { material } of (await loader.loadAsync('/a.gltf')).scene.children) {
          drawings.push(await kit.draw(renderer, material.map, 6, 1));
          if (material.map.minFilter === THREE.LinearFilter)
            drawings.push(await kit.draw(renderer, material.map, 2, 1));
        }
        return drawings;
      };
      return [await drawAll(ours), await drawAll(stock)];
    });
    expect(withOurs[0]).toEqual([...palette.data]);
    expect(withOurs).toEqual(withStock);
  },
);

test("images are asked for with the model's credentials and headers", async () => {
  const gltf = model({
    images: [{ uri: 'a.png' }],
    textures: [{ source: 0 }],
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
  });
  const file = await png(noise(4, 4));
  const asked = [];
  const page = await open();
  const cors = {
    'access-control-allow-origin': new URL(page.url()).origin,
    'access-control-allow-credentials': 'true',
    'access-control-allow-headers': 'x-token',
  };
  const elsewhere = await serve({
    routes: {
      '/a.gltf': (_, response) => response.writeHead(200, cors).end(gltf),
      '/a.png': ({ method, headers }, response) => {
        if (method === 'GET') asked.push([headers.cookie, headers['x-token']]);
        response.writeHead(200, cors).end(file);
      },
    },
  });
  onTestFinished(elsewhere.close);
  await page.context().addCookies([{ name: 'user', value: 'me', url: elsewhere.url }]);
  await page.evaluate(setUp);
  await page.evaluate(async (url) => {
    for (const loader of [ours, stock]) {
      await loader.loadAsync(url);
      await loader.setWithCredentials(true).setRequestHeader({ 'X-Token': 'abc' }).loadAsync(url);
    }
  }, `${elsewhere.url}/a.gltf`);
  expect(asked).toEqual(
    Array(2)
      .fill([
        [undefined, undefined],
        ['user=me', 'abc'],
      ])
      .flat(),
  );
});

test('why an image failed is logged, unless it was aborted', async () => {
  const modelOf = (uri) =>
    model({
      images: [{ uri }],
      textures: [{ source: 0 }],
      materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
    });
  const page = await open({
    '/a.gltf': modelOf('a.ktx2'),
    '/a.ktx2': await bakeImage(noise(8, 8), { encode: 'uastc' }),
    '/b.gltf': modelOf('b.png'),
    '/b.png': await png(noise(8, 8)),
  });
  const maps = await page.evaluate(async () => {
    const manager = new THREE.LoadingManager();
    const loader = new MipmapLoader();
    manager.setURLModifier((url) => {
      if (url.endsWith('b.png')) queueMicrotask(() => loader.abort());
      return url;
    });
    const models = new (await addon('GLTFLoader'))(manager).register(mipmapGltfPlugin(loader));
    const mapOf = async (url) => (await models.loadAsync(url)).scene.children[0].material.map;
    return [await mapOf('/a.gltf'), await mapOf('/b.gltf')];
  });
  expect(maps).toEqual([null, null]);
  expect(page.problems.filter((line) => !line.startsWith('THREE.GLTFLoader'))).toEqual([
    expect.stringMatching(/^mipwright: \/a\.ktx2: .*setKTX2Loader/),
  ]);
});

test("the loader's coverage wins, and its options for one image stay out of a model", async () => {
  const image = noise(16, 16);
  const gltf = model({
    images: [{ uri: 'a.png' }],
    textures: [{ source: 0 }],
    materials: [{ alphaMode: 'MASK', pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }],
  });
  const page = await open({ '/a.gltf': gltf, '/a.png': await png(image) });
  const seen = await page.evaluate(async () => {
    const GLTFLoader = await addon('GLTFLoader');
    const levelsWith = async (options) => {
      const plugin = mipmapGltfPlugin(new MipmapLoader().withOptions(options));
      const { scene } = await new GLTFLoader().register(plugin).loadAsync('/a.gltf');
      return kit.cpuLevels(scene.children[0].material.map);
    };
    return Promise.all([
      levelsWith({ coverage: 'texels' }),
      levelsWith({ preset: 'foliage', tiles: [2, 2], layout: 'array' }),
      levelsWith({ normalMap: '/gone.png', normalScale: 2, roughnessFactor: 0.5 }),
    ]);
  });
  const [texels, adaptive] = ['texels', 'adaptive'].map((coverage) =>
    levelsOf(buildMipmaps(image, { preset: 'cutout', wrap: 'repeat', coverage })),
  );
  expect(adaptive).not.toEqual(texels);
  expect(seen).toEqual([texels, adaptive, adaptive]);
  expect(page.problems).toEqual([]);
});

describe('roughness: true', () => {
  const [orm, bumps, otherBumps] = [noise(16, 16), noise(16, 16, 2), noise(40, 8, 3)];
  const chain = (image, options) => levelsOf(buildMipmaps(image, { wrap: 'repeat', ...options }));
  const material = (normalTexture, map, rest) => ({
    normalTexture,
    pbrMetallicRoughness: { roughnessFactor: 0.5, metallicRoughnessTexture: map },
    ...rest,
  });

  /** Runs in the page. */
  async function materialsOf(text) {
    const plugin = mipmapGltfPlugin(new MipmapLoader(), { roughness: true });
    const loader = new (await addon('GLTFLoader'))().register(plugin);
    const json = JSON.parse(text);
    const { scene } = await loader.parseAsync(json, '/');
    const materials = scene.children.map(({ material }) => material);
    return {
      factorsInJson: json.materials.map((each) => each.pbrMetallicRoughness.roughnessFactor),
      factors: materials.map(({ roughness }) => roughness),
      levels: materials.map(({ roughnessMap }) => roughnessMap && kit.cpuLevels(roughnessMap)),
      channels: materials.map(({ roughnessMap }) => roughnessMap?.channel),
      sources: materials.map(({ roughnessMap, aoMap }) =>
        [roughnessMap, aoMap].map((map) => map?.source.uuid),
      ),
    };
  }

  eachRenderer(test, VERSIONS)(
    'external and embedded maps are paired, and a missing one is white (%s)',
    async (three) => {
      const gltf = model(
        {
          images: [{ uri: 'orm.png' }, { uri: 'n.png' }, { bufferView: 2, mimeType: 'image/png' }],
          textures: [{ source: 0 }, { source: 1 }, { source: 2 }, { source: 0, name: 'ao' }],
          materials: [
            material({ index: 1, scale: 2 }, { index: 0 }, { occlusionTexture: { index: 3 } }),
            material({ index: 1, scale: 2 }, { index: 0 }),
            material({ index: 2, scale: 2 }, { index: 0 }),
            material({ index: 2, texCoord: 1 }),
            material({ index: 1 }, { index: 2 }),
          ],
        },
        await png(otherBumps),
      );
      const page = await open(
        { '/orm.png': await png(orm), '/n.png': await png(bumps) },
        { three },
      );
      const requests = [];
      page.on('request', (request) => request.url().endsWith('/n.png') && requests.push(request));
      const seen = await page.evaluate(materialsOf, gltf);
      const raised = (image, normalMap, normalScale) =>
        chain(image, { normalMap, normalScale, roughnessFactor: 0.5 });
      expect(seen.levels).toEqual([
        raised(orm, bumps, 2),
        raised(orm, bumps, 2),
        raised(orm, otherBumps, 2),
        raised(flat([255, 255, 255, 255], 40, 8), otherBumps),
        raised(otherBumps, bumps),
      ]);
      expect(seen.factors).toEqual(Array(5).fill(1));
      expect(seen.factorsInJson).toEqual(Array(5).fill(0.5));
      expect(seen.channels).toEqual([0, 0, 0, 1, 0]);
      const [[first, occlusion], [second]] = seen.sources;
      expect([occlusion, second]).toEqual([first, first]);
      expect(requests.length).toBe(1);
      expect(page.problems).toEqual([]);
    },
  );

  test('a material whose maps cannot be paired stays as the file has it', async () => {
    const names = ['orm.png', 'n.png', 'gone.png', 'baked.ktx2'];
    const gltf = model({
      images: names.map((uri) => ({ uri })),
      textures: names.map((_, source) => ({ source })),
      materials: [
        material(undefined, { index: 0 }),
        material({ index: 1, texCoord: 1 }, { index: 0 }),
        material({ index: 2 }, { index: 0 }),
        material({ index: 3 }, { index: 0 }),
        material({ index: 1 }, { index: 3 }),
        material({ index: 2 }),
      ],
    });
    const page = await open({
      '/orm.png': await png(orm),
      '/n.png': await png(bumps),
      '/baked.ktx2': await bakeImage(orm, { preset: 'data', encode: 'ktx2' }),
    });
    const seen = await page.evaluate(materialsOf, gltf);
    expect(seen.factors).toEqual(Array(6).fill(0.5));
    expect(seen.levels).toEqual([...Array(5).fill(chain(orm)), null]);
  });

  test('the options are checked', () => {
    const plugin = (options) => () => inNode.mipmapGltfPlugin(new inNode.MipmapLoader(), options);
    expect(plugin({ roughnes: true })).toThrow(/Unknown option "roughnes"/);
    expect(plugin({ roughness: 0.5 })).toThrow(/Invalid roughness/);
    expect(plugin(true)).toThrow(/must be an object/);
  });
});

describeShared('Fox.glb', () => {
  test('renders as with the stock loader, with 11 levels of ours', async () => {
    const page = await open({ '/Fox.glb': readFileSync(shared('images/formats/Fox.glb')) });
    await page.evaluate(setUp);
    const { drawings, levels } = await page.evaluate(async () => {
      const camera = new THREE.OrthographicCamera(-90, 90, 130, -50, -200, 200).rotateY(1.2);
      const plain = new (await addon('GLTFLoader'))().register(
        mipmapGltfPlugin(new MipmapLoader(renderer)),
      );
      const [drawings, levels] = [[], []];
      for (const loader of [plain, stock]) {
        const { scene } = await loader.loadAsync('/Fox.glb');
        drawings.push(
          kit.toSrgbBytes(
            await kit.capture(
              renderer,
              scene.add(new THREE.AmbientLight('white', 3)),
              128,
              128,
              camera,
            ),
          ),
        );
        levels.push(scene.getObjectByProperty('isMesh', true).material.map.mipmaps.length);
      }
      return { drawings, levels };
    });
    expect(levels).toEqual([11, 0]);
    expect(drawings[0].filter((value, i) => i % 4 === 0 && value > 100).length).toBeGreaterThan(
      1000,
    );
    expect(
      Math.max(...drawings[0].map((value, i) => Math.abs(value - drawings[1][i]))),
    ).toBeLessThanOrEqual(2);
  });
});
