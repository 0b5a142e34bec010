// Slow: runs Babylon.js in a browser.
import { validateBytes } from 'gltf-validator';
import { expect, test } from 'vitest';
import { dataUrl } from '../../../test/support/images.js';
import { RELEASE } from '../../../test/support/tiers.js';
import { draw, quartersOf, useEngine } from './support/engine-page.js';
import { DRAWN, expectQuarters, testAdapter } from './support/every-engine.js';
import { testMemory } from './support/memory.js';

const site = useEngine('babylon-export');

testAdapter(site, { flipY: true, wrap: 'repeat' });
testMemory(site);

test.each([{ invertY: false }, { noMipmap: true }, { useSRGBBuffer: true }])(
  '%j means what it does for a PNG',
  async (options) => {
    const drawn = (url) => draw(site.page, { way: 'loadAsset', url, options });
    expect(await drawn('/picture.ktx2')).toEqual(await drawn('/picture.png'));
  },
);

test('linear levels keep their type, and are not in gamma space', async () => {
  const described = await site.page.evaluate(async () => {
    const urls = ['/picture.ktx2', '/data.ktx2', '/half.ktx2', '/float.ktx2'];
    const textures = await Promise.all(urls.map((url) => kit.loadTexture(url)));
    return textures.map(({ gammaSpace, textureType }) => [gammaSpace, textureType]);
  });
  expect(described).toEqual([
    [true, 0],
    [false, 0],
    [false, 2],
    [false, 1],
  ]);
  // StandardMaterial shows linear light as it is.
  const light = [147, 5, 5, 5, 147, 5, 55, 55, 55, 128, 128, 128];
  for (const url of ['/half.ktx2', '/float.ktx2']) {
    expectQuarters(await draw(site.page, { url }), light);
  }
  expect(site.page.problems.splice(0)).toEqual([expect.stringContaining('draws too dark')]);
});

test('an exported GLB holds a PNG that draws as the texture did', async () => {
  const page = await site.open();
  const png = dataUrl(site.files['/atlas.png']).replace(':', ':image/png');
  await page.evaluate(() => kit.register());
  for (const load of [
    ['loadAsset', '/picture.ktx2', { invertY: false }],
    ['loadAsset', '/picture.ktx2', { invertY: true }],
    ['loadTexture', png, { flipY: false, resize: 'none' }],
    ['loadTexture', '/atlas.png', { flipY: false, compress: true }],
  ]) {
    const { drawn, glb } = await page.evaluate(async ([way, url, options]) => {
      const drawn = await kit.draw(await kit[way](url, options));
      return { drawn, glb: await kit.exportGlb() };
    }, load);
    const file = Buffer.from(glb);
    const { issues, info } = await validateBytes(new Uint8Array(file));
    expect([issues.numErrors, info.extensionsUsed ?? []]).toEqual([0, []]);
    const image = file.subarray(file.indexOf('\x89PNG', 0, 'latin1'), file.lastIndexOf('IEND') + 8);
    const url = dataUrl(image).replace(':', ':image/png');
    const again = await draw(page, { way: 'loadAsset', url, options: { invertY: false } });
    expectQuarters(again, quartersOf(drawn), 2);
  }
  expect(page.problems).toEqual([]);
});

test(
  'a WebGPUEngine that asked for no features is told why nothing is compressed',
  RELEASE,
  async () => {
    const page = await site.open();
    const format = await page.evaluate(async () => {
      const engine = new kit.babylon.WebGPUEngine(document.createElement('canvas'));
      await engine.initAsync();
      const scene = new kit.babylon.Scene(engine);
      return kit.formatOf(await kit.loadInto('/sunset.ktx2', scene, { compress: true }));
    });
    expect(format).toBe('rgba8');
    expect(page.problems).toEqual([expect.stringContaining('enableAllFeatures')]);
  },
);

test('a clone has our levels, and outlives its original', async () => {
  const { original, clone, left } = await site.page.evaluate(async () => {
    const count = () => kit.scene.getEngine().getLoadedTexturesCache().length;
    const before = count();
    const texture = await kit.loadTexture('/noise.png', { filter: 'kaiser' });
    const original = await kit.draw(texture, 4);
    const copy = texture.clone();
    texture.dispose();
    const clone = await kit.draw(copy, 4);
    copy.dispose();
    return { original, clone, left: count() - before };
  });
  expect(clone).toEqual(original);
  expect(left).toBe(0);
});

test.each(['webgl', 'webgpu'])("on %s, cells are in the source's pixels", async (backend) => {
  const page = await site.open(backend);
  const { drawn, sizes } = await page.evaluate(async () => {
    kit.register();
    const drawn = await kit.drawCell('/strip@2x.ktx2', { width: 84, height: 12 }, 1);
    const textures = [
      await kit.loadAsset('/strip@2x.ktx2'),
      await kit.loadTexture('/strip@2x.png', { maxSize: 64 }),
    ];
    textures.push(textures[1].clone());
    const measure = () => textures.map((each) => [{ ...each.getBaseSize() }, kit.sizeOf(each)]);
    for (const texture of textures) await kit.draw(texture);
    const sizes = measure();
    if (kit.backend === 'webgl') await kit.loseContext();
    for (const texture of textures) await kit.draw(texture);
    return { drawn, sizes: [...sizes, ...measure()] };
  });
  expectQuarters(drawn, Array(4).fill([40, 200, 40]).flat());
  expect(sizes).toEqual(Array(6).fill([{ width: 168, height: 24 }, [64, 16]]));
  expect(page.problems.join()).toMatch(/strip@2x.ktx2.*preset=sprite/);
});

test('a URL with a forced extension survives a lost context', async () => {
  const page = await site.open();
  const drawn = await page.evaluate(async () => {
    kit.register();
    const url = URL.createObjectURL(await (await fetch('/picture-webp.mipw')).blob());
    const texture = await kit.loadAsset(url, { forcedExtension: '.mipw' });
    await kit.loseContext();
    return kit.draw(texture);
  });
  expectQuarters(drawn, DRAWN);
});

test('a scene waits for loadTexture, delayed or not, and a disposed one ends it', async () => {
  const result = await site.page.evaluate(async () => {
    const scene = new kit.babylon.Scene(kit.scene.getEngine());
    scene.useDelayedTextureLoading = true;
    const loading = kit.loadInto('/picture.ktx2', scene);
    const waiting = [scene.getWaitingItemsCount()];
    const isReady = (await loading).isReady();
    waiting.push(scene.getWaitingItemsCount());
    const late = kit.loadInto('/picture.ktx2', scene).catch(({ code }) => code);
    scene.dispose();
    const misplaced = kit.loadInto('/picture.ktx2', {}).catch(({ message }) => message);
    return [waiting, isReady, await late, await misplaced];
  });
  expect(result).toEqual([[1, 0], true, 'aborted', expect.stringContaining('Babylon.js Scene')]);
});

test('a CubeTexture of our file is refused by name', async () => {
  const message = await site.page.evaluate(
    () =>
      new Promise((onError) => {
        const onLoad = () => onError('It loaded.');
        new kit.babylon.CubeTexture('/cube.ktx2', kit.scene, { extensions: [], onLoad, onError });
      }),
  );
  expect(message).toContain('2D textures only');
  site.page.problems.length = 0;
});

const OTHERS = ['/uastc.ktx2', '/etc1s.ktx2', '/foreign.ktx2'];

test("blocks and other tools' files go to Babylon's KTX2 decoder, as before", async () => {
  const page = await site.open();
  const decoded = await page.evaluate(async (urls) => {
    // The decoder itself is on Babylon's CDN.
    const lengths = [];
    const { KhronosTextureContainer2: Container } = kit.babylon;
    Container._Initialize = () => {};
    Container.prototype._uploadAsync = async (data) => lengths.push(data.length);
    kit.register();
    kit.register();
    for (const url of urls) await kit.loadAsset(url);
    await kit.loadAsset(`${urls[0]}?typed`, { mimeType: 'image/ktx2' });
    return lengths;
  }, OTHERS);
  expect(decoded).toEqual([...OTHERS, OTHERS[0]].map((url) => site.files[url].length));
  expectQuarters(await draw(page, { way: 'loadAsset', url: '/picture.ktx2' }), DRAWN);
  expect(page.problems).toEqual([]);
});

test("an app's own KTX2 loader keeps them too", async () => {
  const page = await site.open();
  await page.evaluate(() => {
    const loadData = () => {
      throw new Error("The app's loader");
    };
    kit.babylon.registerTextureLoader('.ktx2', () => ({ loadData }));
    kit.register();
  });
  const cause = await page.evaluate(
    () =>
      new Promise((resolve) => {
        const onError = (_, error) => resolve(error?.message);
        new kit.babylon.Texture('/uastc.ktx2', kit.scene, { onLoad: resolve, onError });
      }),
  );
  expect(cause).toBe("The app's loader");
});
