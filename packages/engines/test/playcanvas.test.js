// Slow: runs PlayCanvas in a browser.
import { expect, test } from 'vitest';
import { draw, refusalOf, useEngine } from './support/engine-page.js';
import { DRAWN, expectQuarters, OPAQUE_DRAWN, testAdapter } from './support/every-engine.js';
import { testMemory } from './support/memory.js';
import { testSheets } from './support/playcanvas-sheets.js';

const site = useEngine('playcanvas');

testAdapter(site, { flipY: false, wrap: 'repeat' });
testMemory(site);
testSheets(site);

test("an asset's data means what it does for a PNG", async () => {
  const [own, ours] = await site.page.evaluate(async () => {
    const data = { srgb: true, addressu: 'clamp', addressv: 'repeat', anisotropy: 4 };
    const describe = async (url) => {
      const texture = await kit.loadAsset(`${url}?data`, data);
      return [texture.format, texture.anisotropy, kit.wrapOf(texture), kit.draw(texture)];
    };
    return [await describe('/picture.png'), await describe('/mirror.ktx2')];
  });
  expect(ours).toEqual(own);
});

test.each(['/half.ktx2', '/float.ktx2'])('%s draws as linear light', async (url) => {
  // PlayCanvas encodes with a plain power of 2.2, which is up to 4 steps off sRGB in the darks.
  expectQuarters(await draw(site.page, { url }), DRAWN, 4);
});

test('a short chain still draws, and still ends, once it is made sRGB', async () => {
  const [drawn, small] = await site.page.evaluate(async () => {
    const textures = [
      await kit.loadTexture('/min-size.ktx2'),
      await kit.loadTexture('/stripes.ktx2'),
    ];
    for (const texture of textures) texture.srgb = true;
    return [kit.draw(textures[0]), kit.draw(textures[1], 2)];
  });
  expectQuarters(drawn, DRAWN, 4);
  expectQuarters(small, Array(12).fill(255));
});

test('unloading an asset frees its texture', async () => {
  const [loaded, unloaded] = await site.page.evaluate(async () => {
    const { assets, graphicsDevice } = kit.app;
    const before = graphicsDevice._vram.tex;
    kit.draw(await kit.loadAsset('/picture.ktx2?unload'));
    const loaded = graphicsDevice._vram.tex - before;
    assets.find('/picture.ktx2?unload').unload();
    return [loaded, graphicsDevice._vram.tex - before];
  });
  expect([loaded, unloaded]).toEqual([5460, 0]);
});

test('what is no application is refused', async () => {
  const message = await site.page.evaluate(() =>
    kit.loadInto('/picture.png', kit.app.graphicsDevice).catch(({ message }) => message),
  );
  expect(message).toContain('loadTexture(source, app, options)');
});

test("blocks and other tools' files go to PlayCanvas's parser, in one request", async () => {
  const page = await site.open();
  const added = await page.evaluate(() => {
    const folder = `${location.origin}/repo/node_modules/three/examples/jsm/libs/basis`;
    kit.pc.basisInitialize({
      glueUrl: `${folder}/basis_transcoder.js`,
      wasmUrl: `${folder}/basis_transcoder.wasm`,
    });
    const count = () => kit.app.loader.getHandler('texture').parsers.length;
    const before = count();
    kit.register();
    kit.register();
    return count() - before;
  });
  expect(added).toBe(1);
  const requested = [];
  page.on('request', (request) => requested.push(new URL(request.url()).pathname));
  for (const url of ['/uastc.ktx2', '/etc1s.ktx2']) {
    expectQuarters(await draw(page, { way: 'loadAsset', url }), OPAQUE_DRAWN, 12);
    expect(requested.filter((name) => name === url)).toHaveLength(1);
  }
  const { message } = await refusalOf(page, { way: 'loadAsset', url: '/foreign.ktx2' });
  expect(message).toContain('unsupported KTX2 pixel format');
});

test('a destroyed texture leaves no listener on the device', async () => {
  const counts = await site.page.evaluate(async () => {
    const count = () => kit.app.graphicsDevice._callbacks.get('devicerestored')?.length ?? 0;
    const before = count();
    const texture = await kit.loadTexture('/min-size.ktx2');
    const loaded = count();
    texture.destroy();
    return [loaded - before, count() - before];
  });
  expect(counts).toEqual([1, 0]);
});
