import { buildMipmaps } from '@mipwright/core';
import * as bundled from '@mipwright/three-loader';
import { expect, test } from 'vitest';
import { openPage } from '../../../test/support/browser.js';
import { bakeFile, levelsOf, noise, png } from '../../../test/support/images.js';
import { countWorkers, useBrowser } from '../../../test/support/pages.js';

const STANDALONE = '/repo/packages/three-loader/dist/standalone.js';
const imports = { three: '/repo/node_modules/three/build/three.module.js' };
const open = useBrowser((browser, url) => openPage(browser, url.replace('blank', 'bare')));

test('with only three in an import map, it is one request, and loads in a worker', async () => {
  const image = noise(16, 16);
  const file = await png(image);
  const page = await open({
    '/bare.html': `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${JSON.stringify({ imports })}</script>`,
    '/a.png': file,
    '/a.ktx2': (await bakeFile(file, { encode: 'ktx2' })).bytes,
    '/a.mipw': (await bakeFile(file, { encode: 'source' })).bytes,
  });
  const requested = [];
  page.on('request', (request) => requested.push(new URL(request.url()).pathname));
  await page.evaluate(countWorkers);
  await page.evaluate(
    `import('${STANDALONE}').then((module) => { globalThis.standalone = module; })`,
  );
  expect(requested.filter((name) => !name.includes('/three/'))).toEqual([STANDALONE]);

  const seen = await page.evaluate(async () => {
    const loader = new standalone.MipmapLoader().withOptions({ flipY: false });
    const textures = await Promise.all(
      ['/a.png', '/a.ktx2', '/a.mipw'].map((url) => loader.loadAsync(url)),
    );
    const levels = textures.map(({ mipmaps }) => mipmaps.map(({ data }) => [...data]));
    return { names: Object.keys(standalone), levels, hasWorker: liveWorkers > 0 };
  });
  expect(seen).toEqual({
    names: Object.keys(bundled),
    levels: Array(3).fill(levelsOf(buildMipmaps(image, { preset: 'color' }))),
    hasWorker: true,
  });
  expect(page.problems).toEqual([]);
});
