// Slow: draws in a browser. Normal maps of two channels, whose Z somebody has to work out.
import { buildMipmaps, writeKtx2 } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { bakeImage, flat, largestDifference, png } from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { EVERY_RENDERER, eachRenderer } from '../../../test/support/tiers.js';

const open = useBrowser();
const tilt = flat([160, 100, 248, 255], 8);
const RG = { preset: 'normal', format: 'rg' };
const files = {
  '/a.png': await png(tilt),
  // Unlike a bake, this does not note that it holds normals.
  '/a.ktx2': writeKtx2(buildMipmaps(tilt, RG)),
  '/webp.mipw': await bakeImage(tilt, { ...RG, encode: 'webp' }),
  '/noted.ktx2': await bakeImage(tilt, RG),
  '/a.mipw': await bakeImage(tilt, { ...RG, encode: 'source' }),
};

/** A page with `renderer`, `loader`, and `lit`, which gives a function that draws a normal map. */
async function openLit(kind, three, more) {
  const page = await open({ ...files, ...more }, { three });
  await page.evaluate(async (kind) => {
    globalThis.renderer = await kit.createRenderer(kind);
    globalThis.loader = new MipmapLoader(renderer);
    globalThis.lit = (normalMap) => {
      const light = new THREE.DirectionalLight('white', 2);
      light.position.set(0, 0, 1);
      const material = new THREE.MeshLambertMaterial({ normalMap });
      const mesh = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material);
      const scene = new THREE.Scene().add(mesh, light);
      return async () => kit.toSrgbBytes(await kit.capture(renderer, scene, 1, 1));
    };
    globalThis.stock = async () => lit(await new THREE.TextureLoader().loadAsync('/a.png'))();
  }, kind);
  return page;
}

async function expectAsStock(page, drawings) {
  // Last, since an earlier map of two channels could take its blue.
  const wanted = await page.evaluate(() => stock());
  expect(wanted[0]).toBeGreaterThan(150);
  for (const [i, drawing] of drawings.entries()) {
    expect(largestDifference(drawing, wanted), `${i}: ${drawing}`).toBeLessThanOrEqual(1);
  }
}

eachRenderer(describe, EVERY_RENDERER)('%s, %s', (three, kind) => {
  test('it is lit as its PNG is, and keeps two channels where that works', async () => {
    const page = await openLit(kind, three);
    const { drawings, areRg } = await page.evaluate(async (RG) => {
      const pixels = { data: Uint8Array.of(160, 100, 248, 255), width: 1, height: 1 };
      const textures = [
        await loader.withOptions(RG).loadAsync('/a.png'),
        await loader.withOptions({ ...RG, type: 'half' }).loadAsync('/a.png'),
        await loader.withOptions({ ...RG, type: 'unsigned_short' }).loadAsync('/a.png'),
        await loader.withOptions({ preset: 'normal' }).loadAsync('/a.ktx2'),
        await loader.loadAsync('/a.mipw'),
        await loader.loadAsync('/noted.ktx2'),
        await loader.loadAsync('/webp.mipw'),
        createMipmapTexture(pixels, { ...RG, renderer }),
      ];
      const drawings = [];
      for (const texture of textures) drawings.push(await lit(texture)());
      return { drawings, areRg: textures.map(({ format }) => format === THREE.RGFormat) };
    }, RG);
    await expectAsStock(page, drawings);
    expect(areRg).toEqual(Array(8).fill(three === 'three' && kind === 'webgl'));
    expect(page.problems).toEqual([]);
  });
});

test('on WebGLRenderer it is lit rightly after a frame that was drawn without it', async () => {
  const page = await openLit('webgl');
  const drawings = await page.evaluate(async (RG) => {
    const drawings = [];
    for (const [url, options] of [
      ['/a.png', RG],
      ['/a.ktx2', {}],
      ['/a.mipw', {}],
      ['/noted.ktx2', {}],
      ['/a.ktx2', { progressive: true }],
    ]) {
      const { promise, resolve } = Promise.withResolvers();
      const draw = lit(loader.withOptions(options).load(url, resolve).clone());
      await Promise.all([draw(), promise]);
      drawings.push(await draw());
    }
    return drawings;
  }, RG);
  await expectAsStock(page, drawings);
  expect(page.problems).toEqual([]);
});

test('freed levels come back as they were shown', async () => {
  const page = await openLit('webgl');
  const drawing = await page.evaluate(async () => {
    const [loaded, rebuilt] = [Promise.withResolvers(), Promise.withResolvers()];
    const options = { keepPixels: false, onRebuild: rebuilt.resolve };
    const texture = loader.withOptions(options).load('/a.ktx2', loaded.resolve);
    const draw = lit(texture);
    await Promise.all([draw(), loaded.promise]);
    await draw();
    await kit.until(() => texture.image.data === null);
    texture.dispose();
    await Promise.all([draw(), rebuilt.promise]);
    return draw();
  });
  await expectAsStock(page, [drawing]);
  expect(page.problems).toEqual([]);
});

test('two channels stay for an early clone, and for data that is drawn early', async () => {
  const page = await openLit('webgl');
  const areRg = await page.evaluate(async () => {
    const uses = [(texture) => texture.clone(), (texture) => kit.draw(renderer, texture)];
    const loads = uses.map((use) => new Promise((done) => use(loader.load('/a.ktx2', done))));
    return (await Promise.all(loads)).map(({ format }) => format === THREE.RGFormat);
  });
  expect(areRg).toEqual([true, true]);
});

test('blocks of two channels cannot be widened, so an early frame warns', async () => {
  const blocks = await bakeImage(tilt, { preset: 'normal', encode: 'uastc' });
  const page = await openLit('webgl', 'three', { '/blocks.ktx2': blocks });
  await page.evaluate(async () => {
    const level = { data: new Uint8Array(16), width: 4, height: 4 };
    const bc5 = new THREE.CompressedTexture([level], 4, 4, THREE.RED_GREEN_RGTC2_Format);
    await loader.setKTX2Loader({ parse: (_, onLoad) => onLoad(bc5) }).loadAsync('/blocks.ktx2');
  });
  expect(page.problems).toEqual([]);
  await page.evaluate(() => new Promise((done) => lit(loader.load('/blocks.ktx2', done))()));
  expect(page.problems).toEqual([expect.stringContaining('material.needsUpdate')]);
});

test.each([
  ['three', 'webgpu-gl'],
  ['three-oldest', 'webgl'],
])(
  '%s, %s: a file that may hold other data keeps blue 0, with one warning',
  async (three, kind) => {
    const page = await openLit(kind, three);
    const blueWith = (options) =>
      page.evaluate(
        async (options) =>
          (await kit.draw(renderer, await loader.withOptions(options).loadAsync('/a.ktx2')))[2],
        options,
      );
    expect(await blueWith({ preset: 'data' })).toBe(0);
    expect(page.problems).toEqual([]);
    expect([await blueWith({}), await blueWith({})]).toEqual([0, 0]);
    expect(page.problems).toEqual([expect.stringContaining("preset: 'normal'")]);
  },
);
