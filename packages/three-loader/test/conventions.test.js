import { buildMipmaps } from '@mipwright/core';
import { ClampToEdgeWrapping, MirroredRepeatWrapping, RepeatWrapping } from 'three';
import { describe, expect, test } from 'vitest';
import {
  bakeImage,
  CORNERS,
  flat,
  levelsOf,
  noise,
  png,
  quarters,
} from '../../../test/support/images.js';
import { countWorkers, useBrowser } from '../../../test/support/pages.js';

const open = useBrowser();
const image = noise(16, 16);
const chain = (options) =>
  levelsOf(buildMipmaps(image, { preset: 'color', flipY: true, ...options }));

test('the manager waits for the levels; path, URL modifier, headers and credentials apply', async () => {
  const requests = [];
  const file = await png(image);
  const page = await open({
    '/art/b.png': (request, response) =>
      requests.push(request.headers['x-token']) && response.end(file),
  });
  const seen = await page.evaluate(async () => {
    const credentials = [];
    const { fetch } = globalThis;
    globalThis.fetch = (url, init) => credentials.push(init.credentials) && fetch(url, init);
    const manager = new THREE.LoadingManager().setURLModifier((url) =>
      url.replace('a.png', 'b.png'),
    );
    const loader = new MipmapLoader(null, manager)
      .setPath('/art/')
      .setRequestHeader({ 'X-Token': 'abc' })
      .setWithCredentials(true);
    const textures = [
      loader.withOptions({ levels: 2 }).load('a.png'),
      loader.load({ url: 'a.png' }),
      loader.load({ url: '/art/a.png' }),
    ];
    // As FBXLoader does, straight after load().
    loader.setPath(undefined);
    textures.push(loader.load('/art/a.png'));
    await new Promise((resolve) => (manager.onLoad = resolve));
    return { credentials, counts: textures.map(({ mipmaps }) => mipmaps.length) };
  });
  // All four name one file, so they share one request.
  expect(seen).toEqual({ credentials: ['include'], counts: [2, 5, 5, 5] });
  expect(requests).toEqual(['abc']);
});

test("Three's Cache is filled and used, and survives workers and partial reads", async () => {
  const hits = [];
  const large = noise(256, 256);
  const counted = (file) => (request, response) => hits.push(request.url) && response.end(file);
  const page = await open({
    '/a.png': counted(await png(large)),
    '/a.ktx2': counted(await bakeImage(large)),
  });
  const bases = await page.evaluate(async () => {
    THREE.Cache.enabled = true;
    const loader = new MipmapLoader().withOptions({ flipY: false });
    await loader.withOptions({ maxSize: 4 }).loadAsync('/a.ktx2');
    const bases = [];
    for (const url of Array(3).fill(['/a.png', '/a.ktx2']).flat())
      bases.push((await loader.loadAsync(url)).mipmaps[0].data.toBase64());
    return bases;
  });
  expect(bases).toEqual(Array(6).fill(Buffer.from(large.data).toString('base64')));
  expect(hits).toEqual(['/a.ktx2', '/a.png', '/a.ktx2']);
});

test('what the app sets on the texture stays, before the load ends or after', async () => {
  const page = await open({
    '/a.png': await png(image),
    '/a.ktx2': await bakeImage(image, { preset: 'data', wrap: 'mirror' }),
  });
  const seen = await page.evaluate(async () => {
    const manager = new THREE.LoadingManager();
    const loader = new MipmapLoader(null, manager);
    const early = Object.assign(loader.load('/a.png'), {
      wrapS: THREE.RepeatWrapping,
      colorSpace: THREE.NoColorSpace,
      anisotropy: 4,
      flipY: false,
    });
    const [late, baked] = [loader.load('/a.png'), loader.load('/a.ktx2')];
    await new Promise((resolve) => (manager.onLoad = resolve));
    const clone = late.clone();
    late.flipY = false;
    const describe = ({ wrapS, wrapT, colorSpace, anisotropy, flipY, isDataTexture }) => ({
      wrapS,
      wrapT,
      colorSpace,
      anisotropy,
      flipY,
      isDataTexture,
    });
    return {
      early: describe(early),
      baked: describe(baked),
      levels: [early, late, clone].map(kit.cpuLevels),
      cloneBase: [...clone.image.data],
    };
  });
  expect(seen.early).toEqual({
    wrapS: RepeatWrapping,
    wrapT: ClampToEdgeWrapping,
    colorSpace: '',
    anisotropy: 4,
    flipY: false,
    isDataTexture: true,
  });
  expect(seen.baked).toMatchObject({
    wrapS: MirroredRepeatWrapping,
    wrapT: MirroredRepeatWrapping,
    colorSpace: '',
  });
  expect(seen.levels).toEqual([chain({ flipY: false }), chain({ flipY: false }), chain()]);
  expect(seen.cloneBase).toEqual(chain()[0]);
});

test('what the app sets stays even if the placeholder had it, for each clone apart', async () => {
  const page = await open({
    '/data.ktx2': await bakeImage(image, { preset: 'data', wrap: 'mirror' }),
    '/color.ktx2': await bakeImage(image),
    '/half.ktx2': await bakeImage(image, { type: 'half' }),
  });
  const seen = await page.evaluate(async () => {
    const manager = new THREE.LoadingManager();
    const loader = new MipmapLoader(null, manager);
    const textures = [false, true].flatMap((progressive) => {
      const texture = loader.withOptions({ progressive }).load('/data.ktx2');
      const before = texture.clone();
      texture.wrapS = THREE.ClampToEdgeWrapping;
      texture.colorSpace = THREE.SRGBColorSpace;
      const after = Object.assign(texture.clone(), { wrapT: THREE.ClampToEdgeWrapping });
      return [before, texture, after];
    });
    const guessed = loader.withOptions({ preset: 'normal', wrap: 'repeat' }).load('/color.ktx2');
    Object.assign(guessed, { colorSpace: THREE.NoColorSpace, wrapT: THREE.RepeatWrapping });
    // As React Three Fiber does to a map of bytes, which the placeholder is.
    const half = Object.assign(loader.load('/half.ktx2'), { colorSpace: THREE.SRGBColorSpace });
    await new Promise((resolve) => (manager.onLoad = resolve));
    return [...textures, guessed, half].map((each) => [each.colorSpace, each.wrapS, each.wrapT]);
  });
  const clones = [
    ['', MirroredRepeatWrapping, MirroredRepeatWrapping],
    ['srgb', ClampToEdgeWrapping, MirroredRepeatWrapping],
    ['srgb', ClampToEdgeWrapping, ClampToEdgeWrapping],
  ];
  expect(seen).toEqual([
    ...clones,
    ...clones,
    ['', ClampToEdgeWrapping, RepeatWrapping],
    ['', ClampToEdgeWrapping, ClampToEdgeWrapping],
  ]);
});

test('serves MTLLoader through addHandler', async () => {
  const page = await open({ '/art/a.png': await png(image) });
  const levels = await page.evaluate(async () => {
    const manager = new THREE.LoadingManager();
    manager.addHandler(/\.png$/, new MipmapLoader(null, manager));
    const { map } = new (await addon('MTLLoader'))(manager)
      .parse('newmtl wall\nmap_Kd a.png', '/art/')
      .create('wall');
    await new Promise((resolve) => (manager.onLoad = resolve));
    return kit.cpuLevels(map);
  });
  expect(levels).toEqual(chain());
});

describe('workers', () => {
  async function loadMany(csp, workerUrl) {
    const page = await open({ '/a.png': await png(image) }, { csp });
    await page.evaluate(countWorkers);
    return page.evaluate(async (workerUrl) => {
      let onThePage = 0;
      const { createImageBitmap } = globalThis;
      globalThis.createImageBitmap = (...args) => ++onThePage && createImageBitmap(...args);
      const options = workerUrl ? { createWorker: () => new Worker(workerUrl) } : {};
      const loaders = Array.from({ length: 12 }, () => new MipmapLoader().withOptions(options));
      const textures = await Promise.all(loaders.map((loader) => loader.loadAsync('/a.png')));
      loaders[0].dispose();
      const hasWasm = await WebAssembly.compile(new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0])).then(
        () => true,
        () => false,
      );
      return {
        levels: textures.map(kit.cpuLevels),
        onThePage: onThePage > 0,
        isSmallPool: madeWorkers <= 4,
        liveWorkers,
        hasWasm,
      };
    }, workerUrl);
  }
  const fine = { levels: Array(12).fill(chain()), isSmallPool: true, liveWorkers: 0 };
  const NO_WASM = "script-src 'self' 'unsafe-inline' blob:";

  test('a small shared pool does the work, until dispose()', async () => {
    expect(await loadMany()).toEqual({ ...fine, onThePage: false, hasWasm: true });
  });
  test('without WebAssembly the bytes are the same', async () => {
    expect(await loadMany(NO_WASM)).toEqual({ ...fine, onThePage: false, hasWasm: false });
  });
  test('without blob workers or WebAssembly the page does the work', async () => {
    expect(await loadMany(`${NO_WASM}; worker-src 'self'`)).toEqual({
      ...fine,
      onThePage: true,
      hasWasm: false,
    });
  });
  test('createWorker starts the worker file under a strict CSP', async () => {
    expect(
      await loadMany("worker-src 'self'", '/repo/packages/three-loader/dist/worker.js'),
    ).toEqual({
      ...fine,
      onThePage: false,
      hasWasm: true,
    });
  });
});

test("with the documented handlers, an OBJ's normal map reaches the shader as it is stored", async () => {
  const grey = await png(flat([128, 128, 255, 255]));
  const page = await open({ '/wall.png': grey, '/wall_normal.png': grey });
  const red = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    const manager = new THREE.LoadingManager();
    const loader = new MipmapLoader(renderer, manager);
    manager.addHandler(/_(n|normal)\.\w+$/i, loader.withOptions({ preset: 'normal' }));
    manager.addHandler(/\.(png|jpe?g)$/i, loader);
    const { map, normalMap } = new (await addon('MTLLoader'))(manager)
      .parse('newmtl wall\nmap_Kd wall.png\nnorm wall_normal.png', '/')
      .create('wall');
    await new Promise((resolve) => (manager.onLoad = resolve));
    const inShader = async (texture) =>
      Math.round(255 * (await kit.readLevels(renderer, texture))[0][0]);
    return [await inShader(map), await inShader(normalMap)];
  });
  expect(red).toEqual([55, 128]);
});

test('toJSON and GLTFExporter keep the picture, and needsUpdate before the load does no harm', async () => {
  const page = await open({ '/a.png': await png(quarters(8)) });
  const drawings = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    let map;
    const loaded = new Promise(
      (resolve) => (map = new MipmapLoader(renderer).load('/a.png', resolve)),
    );
    map.needsUpdate = true;
    await Promise.all([kit.draw(renderer, map), loaded]);
    const mesh = new THREE.Mesh(new THREE.PlaneGeometry(), new THREE.MeshBasicMaterial({ map }));
    const parsed = new THREE.ObjectLoader().parse(mesh.toJSON());
    const glb = await new (await addon('GLTFExporter', 'exporters'))().parseAsync(mesh, {
      binary: true,
    });
    const { scene } = await new (await addon('GLTFLoader'))().parseAsync(glb, '');
    const drawings = [];
    for (const { material } of [mesh, parsed, scene.children[0]])
      drawings.push(await kit.draw(renderer, material.map, 2));
    return drawings;
  });
  const { topLeft, topRight, bottomLeft, bottomRight } = CORNERS;
  expect(drawings).toEqual(Array(3).fill([bottomLeft, bottomRight, topLeft, topRight].flat()));
  expect(page.problems).toEqual([]);
});
