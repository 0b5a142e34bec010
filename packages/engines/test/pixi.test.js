// Slow: runs PixiJS in a browser.
import { expect, test } from 'vitest';
import { draw, useEngine } from './support/engine-page.js';
import { DRAWN, expectQuarters, OPAQUE_DRAWN, testAdapter } from './support/every-engine.js';
import { testMemory } from './support/memory.js';
import { testSheets } from './support/pixi-sheets.js';

const site = useEngine('pixi');

testAdapter(site, { flipY: false, wrap: 'clamp' });
testMemory(site);
testSheets(site);

test.each([
  ['loadTexture', '/strip@2x.png', { maxSize: 32 }, [32, 8]],
  ['loadTexture', '/strip@2x.png', {}, [128, 32]],
  ['loadAsset', '/strip@2x.ktx2', {}, [64, 16]],
  ['loadAsset', '/strip%402x.ktx2?v=2', {}, [64, 16]],
])('%s of %s %j measures what its source does', async (way, url, options, texels) => {
  const result = await site.page.evaluate(
    async ([way, url, options]) => {
      const texture = await kit[way](url, options);
      const { source } = texture;
      kit.draw(texture);
      source.update();
      const frame = new kit.pixi.Rectangle(46, 0, 30, 4);
      return {
        size: [texture.width, texture.height, source.resolution],
        texels: kit.sizeOf(texture),
        drawn: kit.draw(new kit.pixi.Texture({ source, frame })),
      };
    },
    [way, url, options],
  );
  expect(result).toMatchObject({ size: [84, 12, 2], texels });
  expectQuarters(result.drawn, Array(4).fill([40, 200, 40]).flat());
  for (const problem of site.page.problems.splice(0)) expect(problem).toContain('preset=sprite');
});

test.each([1, 2])("a sprite sheet of scale %i keeps its source's coordinates", async (scale) => {
  site.files[`/sheet-${scale}.json`] = JSON.stringify({
    frames: { [`middle-${scale}`]: { frame: { x: 60, y: 0, w: 48, h: 24 } } },
    meta: { image: `strip@2x.ktx2?sheet=${scale}`, scale },
  });
  const { width, drawn } = await site.page.evaluate(async (scale) => {
    const { textures } = await kit.pixi.Assets.load(`/sheet-${scale}.json`);
    const texture = textures[`middle-${scale}`];
    return { width: texture.width, drawn: kit.draw(texture) };
  }, scale);
  expect(width).toBe(48 / scale);
  expect(site.page.problems.splice(0)).toEqual([expect.stringMatching(/168x24.*preset=sprite/)]);
  expectQuarters(drawn, DRAWN);
});

test("an asset's data means what it does for a PNG", async () => {
  for (const alphaMode of ['no-premultiply-alpha', 'premultiplied-alpha']) {
    const [own, ours] = await site.page.evaluate(async (alphaMode) => {
      const data = { alphaMode, resolution: 4, scaleMode: 'nearest', addressMode: 'repeat' };
      const describe = async (file) => {
        const texture = await kit.loadAsset(`${file}?${alphaMode}`, data);
        const { source } = texture;
        return [texture.width, source.scaleMode, source.alphaMode, kit.wrapOf(texture)];
      };
      return [await describe('/picture.png'), await describe('/mirror.ktx2')];
    }, alphaMode);
    expect(ours).toEqual(own);
  }
  expect(site.page.problems.splice(0)).toEqual([expect.stringContaining('premultiplied-srgb')]);
  const load = { way: 'loadAsset', url: '/picture.ktx2?straight' };
  const options = { alphaMode: 'no-premultiply-alpha' };
  expectQuarters(await draw(site.page, { ...load, options }), DRAWN);
});

test("an asset's data may set compress and maxSize, over register's", async () => {
  const page = await site.open();
  const described = await page.evaluate(async () => {
    kit.register({ compress: true, maxSize: 32 });
    const all = [{}, { maxSize: 128 }, { maxSize: 128, compress: false }, { compress: 'tiny' }];
    const describe = (texture) => [kit.formatOf(texture), kit.sizeOf(texture)[0], texture.width];
    return Promise.all(
      all.map((data, i) => kit.loadAsset(`/sunset.ktx2?${i}`, data).then(describe, String)),
    );
  });
  expect(described).toEqual([
    ['rgba8', 32, 128],
    ['bc7', 128, 128],
    ['rgba8', 128, 128],
    expect.stringContaining('Invalid compress'),
  ]);
});

test('wide types become bytes: as colour with a warning, unless the preset says', async () => {
  const as = (preset, url) => draw(site.page, { url, options: { preset } });
  expectQuarters(await as('color', '/half.ktx2'), DRAWN);
  expectQuarters(await as('color', '/float.ktx2'), DRAWN);
  expectQuarters(await as('data', '/half-data.ktx2'), DRAWN);
  expect(site.page.problems).toEqual([]);
  expectQuarters(await draw(site.page, { way: 'loadAsset', url: '/half.ktx2' }), DRAWN);
  expect(site.page.problems.splice(0)).toEqual([expect.stringContaining('encoded as sRGB colour')]);
});

test('Assets.unload destroys the texture, and the URL loads again', async () => {
  const url = '/picture.ktx2?unload';
  const result = await site.page.evaluate(async (url) => {
    const { source } = await kit.pixi.Assets.load(url);
    await kit.pixi.Assets.unload(url);
    return source.destroyed;
  }, url);
  expect(result).toBe(true);
  expectQuarters(await draw(site.page, { way: 'loadAsset', url }), DRAWN);
});

test("blocks and other tools' files go to Pixi's parser, or to none, as before", async () => {
  const page = await site.open();
  const withoutParser = await page.evaluate(() => {
    kit.register();
    kit.register();
    return kit.loadAsset('/uastc.ktx2?early');
  });
  expect(withoutParser).toBe(null);
  expect(page.problems.splice(0).join()).toContain("Import 'pixi.js/ktx2'");

  await page.evaluate(() => {
    const folder = `${location.origin}/repo/node_modules/pixi.js/transcoders/ktx`;
    kit.pixi.setKTXTranscoderPath({
      jsUrl: `${folder}/libktx.js`,
      wasmUrl: `${folder}/libktx.wasm`,
    });
    kit.pixi.extensions.add(kit.pixi.loadKTX2);
  });
  for (const url of ['/uastc.ktx2', '/etc1s.ktx2', '/foreign.ktx2']) {
    const [passedOn, direct, isDestroyed] = await page.evaluate(async (url) => {
      const { Assets } = kit.pixi;
      const textures = [
        await Assets.load(url),
        await Assets.load({ src: `${url}?direct`, parser: 'ktx2' }),
      ];
      const described = textures.map((it) => [it.source.constructor.name, kit.draw(it)]);
      await Assets.unload(url);
      return [...described, textures[0].destroyed];
    }, url);
    expect(passedOn).toEqual(direct);
    expect(isDestroyed).toBe(true);
  }
  expectQuarters(await draw(page, { way: 'loadAsset', url: '/foreign.ktx2' }), OPAQUE_DRAWN);
  // The docs say what Pixi's parser makes of our files: top row first, and sRGB too dark.
  const direct = await page.evaluate(async () => {
    const load = (src) => kit.pixi.Assets.load({ src, parser: 'ktx2' });
    return [kit.draw(await load('/picture.ktx2?own')), kit.draw(await load('/uastc.ktx2?own'))];
  });
  expectQuarters(direct[0], [147, 5, 5, 5, 147, 5, 55, 55, 55, 128, 128, 128]);
  expectQuarters(direct[1], OPAQUE_DRAWN);
  expectQuarters(await draw(page, { way: 'loadAsset', url: '/picture.ktx2' }), DRAWN);
  const ids = await page.evaluate(() => kit.pixi.Assets.loader.parsers.map(({ id }) => id));
  expect(ids.filter((id) => id === 'mipwright')).toHaveLength(1);
  expect(page.problems).toEqual([]);
});
