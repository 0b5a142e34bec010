// Slow: reads arrays and cubes back from each renderer in Chromium.
import path from 'node:path';
import { buildMipmaps } from '@mipwright/core';
import { bake } from '@mipwright/unplugin/bake';
import { createDefaultContainer, write } from 'ktx-parse';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  bakeImage,
  folderWith,
  largestDifference,
  levelsOf,
  noise,
  pixels,
  png,
} from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { eachRenderer } from '../../../test/support/tiers.js';

const openPage = useBrowser();
const SIX = [0, 1, 2, 3, 4, 5];
const faces = SIX.map((i) => noise(8, 8, i + 1));
/** Smooth enough for UASTC, and unlike in every face and under every turn. */
const ramps = SIX.map((i) => pixels(16, 16, (x, y) => [60 + 3 * x, 60 + 3 * y, 40 * i, 255]));
const sheet = noise(24, 4, 9);
const stacked = (images) => ({
  ...images[0],
  depth: images.length,
  data: Uint8Array.from(images.flatMap(({ data }) => [...data])),
});
const chainOf = (image, options) => levelsOf(buildMipmaps(image, { preset: 'color', ...options }));
const arrayLevels = chainOf(stacked(faces), { layout: 'array', flipY: true });
const cubeLevels = chainOf(stacked(faces), { layout: 'cube' });
const files = {};

/** As another tool would write it: 4x4 and 2x2, with one flat colour in each of the 12 images. */
function foreign(shape, vkFormat, imageOf) {
  const levels = [0, 1].map((level) => {
    const levelData = Uint8Array.from(SIX.flatMap((layer) => imageOf(layer, level)));
    return { levelData, uncompressedByteLength: levelData.length };
  });
  const size = { pixelWidth: 4, pixelHeight: 4, levelCount: 2 };
  const container = { ...createDefaultContainer(), ...size, ...shape, vkFormat, levels };
  container.dataFormatDescriptor[0].transferFunction = 1;
  return write(container);
}

const colorOf = (layer, level) => [1, 2, 4].map((bit) => ((layer + level + 1) & bit ? 255 : 0));
const rgbaImage = (layer, level) =>
  Array(16 >> (2 * level))
    .fill([...colorOf(layer, level), 255])
    .flat();
function bc1Image(layer, level) {
  const [red, green, blue] = colorOf(layer, level);
  return [(blue & 0x1f) | (green & 0xe0), (green & 7) | (red & 0xf8), 0, 0, 0, 0, 0, 0];
}

beforeAll(async () => {
  for (const i of SIX) {
    files[`/${i}.png`] = await png(faces[i]);
    files[`/ramp${i}.png`] = await png(ramps[i]);
  }
  const folder = folderWith(files);
  const baked = async (prefix, options) =>
    (
      await bake(
        SIX.map((i) => path.join(folder, `${prefix}${i}.png`)),
        options,
      )
    ).bytes;
  for (const [layout, shape] of [
    ['array', { layerCount: 6 }],
    ['cube', { faceCount: 6 }],
  ]) {
    files[`/${layout}.ktx2`] = await baked('', { layout });
    files[`/${layout}-uastc.ktx2`] = await baked('ramp', { layout, encode: 'uastc' });
    files[`/${layout}-rgba.ktx2`] = foreign(shape, 37, rgbaImage);
    files[`/${layout}-bc1.ktx2`] = foreign(shape, 131, bc1Image);
  }
  files['/sky.ktx2'] = await baked('ramp', { layout: 'cube' });
  files['/sheet.png'] = await png(sheet);
  files['/flat.ktx2'] = await bakeImage(faces[0]);
  files['/tiled.ktx2'] = await bakeImage(noise(12, 12), { tiles: [2, 2], encode: 'ktx2' });
  files['/tall.png'] = await png(noise(1, 5000));
});

/** Runs in the page. */
async function setUp(kind) {
  globalThis.renderer = await kit.createRenderer(kind);
  globalThis.loader = new MipmapLoader(renderer).setKTX2Loader(await kit.ktx2Loader(renderer));
  globalThis.six = (prefix = '') => [0, 1, 2, 3, 4, 5].map((i) => `/${prefix}${i}.png`);
  globalThis.load = (layout, source, options = {}) =>
    loader.withOptions(options)[layout === 'cube' ? 'loadCubeAsync' : 'loadArrayAsync'](source);
  globalThis.read = async (texture) => kit.readLayerBytes(renderer, await texture);
  globalThis.why = (loading) =>
    loading.then(
      () => 'loaded',
      (e) => `${e.code}: ${e.message}`,
    );
}

async function open(kind, three, routes) {
  const page = await openPage({ ...files, ...routes }, { three });
  await page.evaluate(setUp, kind);
  return page;
}

function expectNear(levels, wanted, tolerance) {
  expect(levels.length).toBe(wanted.length);
  expect(largestDifference(levels.flat(), wanted.flat())).toBeLessThanOrEqual(tolerance);
}

eachRenderer(describe, [
  ['webgl', 'three'],
  ['webgpu', 'three'],
  ['webgpu-gl', 'three'],
  ['webgl', 'three-oldest'],
])('%s, %s', (kind, three) => {
  test('every level of every layer and face reaches the GPU, from every source', async () => {
    const page = await open(kind, three);
    for (const layout of ['array', 'cube']) {
      const seen = await page.evaluate(async (layout) => {
        const baked = await load(layout, `/${layout}.ktx2`, { progressive: true });
        return {
          baked: await read(baked),
          clone: await read(baked.clone()),
          list: await read(load(layout, six())),
          limited: await read(load(layout, `/${layout}.ktx2`, { maxSize: 4 })),
          sheet: await read(load(layout, '/sheet.png', { tiles: [6, 1], flipY: false })),
          uastc: await read(load(layout, `/${layout}-uastc.ktx2`)),
          rgba: await read(load(layout, `/${layout}-rgba.ktx2`)),
          bc1: await read(load(layout, `/${layout}-bc1.ktx2`, { flipY: false })),
        };
      }, layout);
      const levels = layout === 'cube' ? cubeLevels : arrayLevels;
      for (const name of ['baked', 'clone', 'list']) expect(seen[name], name).toEqual(levels);
      expect(seen.limited).toEqual(levels.slice(1));
      expect(seen.sheet).toEqual(chainOf(sheet, { layout, tiles: [6, 1] }));
      expectNear(seen.uastc, chainOf(stacked(ramps), { layout, flipY: true }), 16);
      const theirs = [0, 1].map((level) => SIX.flatMap((layer) => rgbaImage(layer, level)));
      expect(seen.rgba).toEqual(theirs);
      expect(seen.bc1).toEqual(theirs);
    }
    expect(page.problems).toEqual([]);
  });

  test('every kind of format and type is sampled as it is built', async () => {
    const page = await open(kind, three);
    const cases = [
      [{ format: 'red' }, 0],
      [{ format: 'rg', type: 'half_float' }, 1],
      [{ format: 'rgb', type: 'float' }, 1],
      [{ type: 'unsigned_short' }, 1],
      [{ type: 'unsigned_short_4_4_4_4' }, 9],
    ];
    for (const layout of ['array', 'cube']) {
      const seen = await page.evaluate(
        async ([layout, cases]) => {
          const all = [];
          for (const [options] of cases) {
            all.push(await read(load(layout, six(), { preset: 'data', flipY: false, ...options })));
          }
          return all;
        },
        [layout, cases],
      );
      const whole = chainOf(stacked(faces), { layout, preset: 'data' });
      for (const [i, [{ format = 'rgba' }, tolerance]] of cases.entries()) {
        const channels = format === 'red' ? 1 : format.length;
        const sampled = (value, at) => (at % 4 < channels ? value : 255 * Number(at % 4 === 3));
        expectNear(
          seen[i],
          whole.map((level) => level.map(sampled)),
          tolerance,
        );
      }
    }
    expect(page.problems).toEqual([]);
  });

  // Only WebGLRenderer comes back from a lost context. The others are replaced by a new renderer.
  test('the levels come back on a restored context, kept or freed, with no request', async () => {
    const page = await open(kind, three);
    await page.evaluate(async () => {
      globalThis.rebuilds = [];
      const freeing = { keepPixels: false, onRebuild: (error) => rebuilds.push(error?.message) };
      globalThis.kept = [await load('array', '/array.ktx2'), await load('cube', '/cube.ktx2')];
      globalThis.freed = [
        await load('array', six(), freeing),
        await load('cube', six(), freeing),
        await load('cube', '/cube.ktx2', freeing),
      ];
      for (const texture of [...kept, ...freed]) await read(texture);
      const isFreed = ({ image, mipmaps }) =>
        [image, { mipmaps }]
          .flat()
          .every((part) => !part.data && !part.mipmaps?.some((m) => m.data));
      await kit.until(() => freed.every(isFreed));
    });
    const requests = [];
    page.on('request', (request) => /\.(png|ktx2)$/.test(request.url()) && requests.push(request));
    const seen = await page.evaluate(async (kind) => {
      if (kind === 'webgl') await kit.loseAndRestoreContext(renderer);
      else globalThis.renderer = await kit.createRenderer(kind);
      const levels = [];
      for (const texture of freed) renderer.initTexture(texture);
      await kit.until(() => rebuilds.length === freed.length);
      for (const texture of [...kept, ...freed]) levels.push(await read(texture));
      return { levels, errors: rebuilds.filter(Boolean) };
    }, kind);
    expect(seen).toEqual({
      levels: [arrayLevels, cubeLevels, arrayLevels, cubeLevels, cubeLevels],
      errors: [],
    });
    expect(requests).toEqual([]);
    expect(page.problems.filter((text) => !/CONTEXT_LOST_WEBGL/.test(text))).toEqual([]);
  });

  test("a baked cube as a background looks as CubeTextureLoader's does", async () => {
    const page = await open(kind, three);
    const [stock, ...ours] = await page.evaluate(async () => {
      const cubes = [
        await new THREE.CubeTextureLoader().loadAsync(six('ramp')),
        await loader.loadCubeAsync('/sky.ktx2'),
        Object.assign(await load('cube', six('ramp'), { flipY: true }), { flipY: true }),
      ];
      const camera = new THREE.PerspectiveCamera(100);
      const pictures = [];
      for (const background of cubes) {
        const scene = Object.assign(new THREE.Scene(), { background });
        const views = [];
        // Two opposite corners show all six faces.
        for (const side of [1, -1]) {
          camera.lookAt(side, side, side);
          views.push(kit.toSrgbBytes(await kit.capture(renderer, scene, 48, 48, camera)));
        }
        pictures.push(views);
      }
      return pictures;
    });
    const blues = new Set(stock.flat().filter((_, i) => i % 4 === 2));
    expect([...blues]).toEqual(expect.arrayContaining(SIX.map((i) => 40 * i)));
    for (const picture of ours) expectNear(picture, stock, 1);
    expect(page.problems).toEqual([]);
  });
});

test('each method refuses what is not its kind, and what is past a limit', async () => {
  const page = await open('webgl');
  const seen = await page.evaluate(async () => {
    const data = new Uint8Array(4 * 4 * 4);
    const create = async (...args) => createMipmapTexture(...args);
    const one = core.buildMipmaps({ data, width: 4, height: 4 }, { layout: 'array' });
    const tiled = await core.loadMipmaps('/tiled.ktx2');
    const loads = {
      arrayFile: loader.loadAsync('/array.ktx2'),
      cubeFile: loader.loadAsync('/cube-uastc.ktx2'),
      option: loader.withOptions({ layout: 'cube' }).loadAsync('/0.png'),
      list: loader.loadAsync(six()),
      otherFile: load('cube', '/array.ktx2'),
      otherOption: load('array', six(), { layout: 'cube' }),
      flatFile: load('array', '/flat.ktx2'),
      oneImage: load('array', '/0.png'),
      empty: load('array', []),
      five: load('cube', six().slice(1)),
      unlike: load('array', ['/0.png', '/ramp0.png']),
      layers: load('array', '/tall.png', { tiles: [1, 5000] }),
      tiledFile: loader.withOptions({ maxSize: 4 }).loadAsync('/tiled.ktx2'),
      chain: create(one),
      pixels: create({ data, width: 4, height: 4 }, { tiles: [2, 2], layout: 'array' }),
      tiledChain: create(tiled, { maxSize: 4 }),
    };
    const entries = Object.entries(loads).map(async ([name, each]) => [name, await why(each)]);
    return Object.fromEntries(await Promise.all(entries));
  });
  const wanted = {
    arrayFile: /^invalid-option: \/array.ktx2: .*loadArrayAsync/,
    cubeFile: /loadCubeAsync/,
    option: /loader has layout=cube.*loadCubeAsync/,
    list: /loadArrayAsync or loadCubeAsync/,
    otherFile: /file has layout=array.*loadArrayAsync/,
    otherOption: /loadCubeAsync/,
    flatFile: /no array. Use load /,
    oneImage: /list of images, set tiles/,
    empty: /empty/,
    five: /6 faces, not 5/,
    unlike: /Image 2 is 16x16/,
    layers: /^too-large: .*5000 layers, and the limit is \d+/,
    tiledFile: /^too-large: .*mix the cells/,
    chain: /chain has layout=array.*loadArrayAsync/,
    pixels: /loadArrayAsync/,
    tiledChain: /mix the cells/,
  };
  for (const [name, pattern] of Object.entries(wanted)) expect(seen[name], name).toMatch(pattern);
});

test('a WebGPURenderer too old to upload the levels is refused', async () => {
  const page = await open('webgpu-gl', 'three-oldest');
  expect(await page.evaluate(() => why(load('cube', '/cube.ktx2')))).toMatch(
    /^unsupported: .*r180.*r187 or later/,
  );
});

test("the renderer's cube size limits cubes alone, and one layer is an array", async () => {
  const page = await open('webgl');
  const seen = await page.evaluate(async () => {
    const gl = renderer.getContext();
    const ask = gl.getParameter.bind(gl);
    gl.getParameter = (name) => (name === gl.MAX_CUBE_MAP_TEXTURE_SIZE ? 2 : ask(name));
    return [await read(load('cube', '/cube.ktx2')), await read(load('array', ['/0.png']))];
  });
  expect(seen).toEqual([cubeLevels.slice(2), chainOf(faces[0], { flipY: true })]);
});

test('every image of a list goes by the path, manager, headers, cache and abort', async () => {
  const tokens = [];
  const page = await open('webgl', 'three', {
    '/in/b.png': ({ headers }, response) => {
      tokens.push(headers['x-token']);
      response.end(files['/1.png']);
    },
    '/in/a.png': files['/0.png'],
    '/in/never.png': () => {},
  });
  const seen = await page.evaluate(async () => {
    const events = [];
    const manager = new THREE.LoadingManager(
      () => events.push('all'),
      (url) => events.push(url),
      (url) => events.push(`failed ${url}`),
    ).setURLModifier((url) => url.replace('alias', 'b'));
    const own = new MipmapLoader(renderer, manager)
      .setPath('/in/')
      .setRequestHeader({ 'X-Token': 'abc' });
    THREE.Cache.enabled = true;
    await own.loadArrayAsync(['a.png', 'alias.png']);
    const cached = kit.cpuLayers(await own.loadArrayAsync(['a.png', 'alias.png']));
    const loaded = events.splice(0).slice(0, 3);
    const missing = await why(own.loadArrayAsync(['a.png', 'gone.png']));
    const failed = events.splice(0);
    const stalled = why(own.loadArrayAsync(['a.png', 'never.png']));
    setTimeout(() => own.abort(), 50);
    return { cached, loaded, missing, failed, aborted: await stalled };
  });
  expect(seen).toEqual({
    cached: chainOf(stacked(faces.slice(0, 2)), { layout: 'array', flipY: true }),
    loaded: ['/in/a.png', '/in/b.png', 'all'],
    missing: expect.stringMatching(/^not-found: .*\/in\/gone.png/),
    failed: ['failed /in/gone.png', '/in/a.png', '/in/gone.png', 'all'],
    aborted: expect.stringMatching(/^aborted/),
  });
  expect(tokens).toEqual(['abc']);
});
