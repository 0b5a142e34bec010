// Slow: runs in Chromium.
import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { levelsOf, noise, png } from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';

const open = useBrowser();
const image = noise(32, 24);
const normals = noise(64, 48, 2);
const files = { '/in/a.png': await png(image), '/in/n.png': await png(normals) };

/** `normalMap` is a URL in the page. */
const CASES = [
  { preset: 'foliage' },
  { preset: 'cutout', coverage: 'drawn', alphaTest: 0.3 },
  { preset: 'cutout', coverage: 'adaptive' },
  { preset: 'cutout', coverage: 'local' },
  { minSize: 4 },
  { keepBorder: true },
  { tiles: [4, 2], filter: 'kaiser' },
  { tiles: [4, 2], layout: 'array', filter: 'mitchell' },
  { tiles: [4, 3], layout: 'cube', filter: 'kaiser' },
  { normalMap: '/in/n.png' },
  { normalMap: '/in/n.png', normalScale: 0.5, roughnessFactor: 0.4 },
  { normalMap: '/in/n.png', tiles: [2, 2], layout: 'array' },
];

function inNode(options) {
  const normalMap = options.normalMap && normals;
  const tagged = { ...image, colorSpace: 'srgb' };
  return levelsOf(buildMipmaps(tagged, { flipY: true, ...options, normalMap }));
}

test('MipmapLoader and loadChain give the bytes of buildMipmaps', async () => {
  const page = await open({ ...files });
  await page.evaluate(`import('@mipwright/core/runtime').then((runtime) => {
    globalThis.loadChain = runtime.loadChain;
  })`);
  const seen = await page.evaluate(async (cases) => {
    const methods = { array: 'loadArrayAsync', cube: 'loadCubeAsync' };
    // All at once, so that loads which wrongly shared their levels would show.
    const loads = cases.map(async (options) => {
      const loader = new MipmapLoader().withOptions(options);
      const [texture, chain] = await Promise.all([
        loader[methods[options.layout] ?? 'loadAsync']('/in/a.png'),
        loadChain('/in/a.png', { flipY: true, ...options }),
      ]);
      return [kit.cpuLayers(texture), chain.levels.map(({ data }) => [...data])];
    });
    return Promise.all(loads);
  }, CASES);
  for (const [i, options] of CASES.entries()) {
    const levels = inNode(options);
    expect(seen[i], JSON.stringify(options)).toEqual([levels, levels]);
  }
  expect(page.problems).toEqual([]);
});

test('a normalMap is found as the image is, or is pixels, and is held for a rebuild', async () => {
  const page = await open({ ...files });
  const requests = [];
  page.on('request', (request) => request.url().endsWith('/n.png') && requests.push(request));
  const seen = await page.evaluate(
    async (bytes) => {
      const renderer = await kit.createRenderer('webgl');
      const items = [];
      const manager = new THREE.LoadingManager(undefined, (url) => items.push(url));
      manager.setURLModifier((url) => url.replace('alias', 'n'));
      const loader = new MipmapLoader(renderer, manager).setPath('/in/');
      const pixels = { data: Uint8Array.from(bytes), width: 64, height: 48 };
      const levels = [];
      for (const normalMap of ['alias.png', new URL('/in/n.png', location), pixels]) {
        let isRebuilt = false;
        const onRebuild = () => {
          isRebuilt = true;
        };
        const options = { normalMap, keepPixels: false, onRebuild };
        const texture = await loader.withOptions(options).loadAsync('a.png');
        levels.push(kit.cpuLevels(texture));
        renderer.initTexture(texture);
        await kit.until(() => texture.image.data === null);
        texture.dispose();
        renderer.initTexture(texture);
        await kit.until(() => isRebuilt);
        levels.push(await kit.readLevelBytes(renderer, texture));
      }
      return { levels, items: items.slice(0, 2) };
    },
    [...normals.data],
  );
  expect(seen.levels).toEqual(Array(6).fill(inNode({ normalMap: true })));
  expect(seen.items).toEqual(['/in/a.png', '/in/n.png']);
  expect(requests.length).toBe(2);
  expect(page.problems).toEqual([]);
});
