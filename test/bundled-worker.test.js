// The blob worker is the text of a function in the app's own bundle, so every tool must leave it whole.
import { readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { BUNDLERS } from '../packages/unplugin/test/support/bundlers.js';
import { openPage, REPO } from './support/browser.js';
import { folderWith, levelsOf, noise, png } from './support/images.js';
import { countWorkers, useBrowser } from './support/pages.js';
import { eachInTiers } from './support/tiers.js';

const open = useBrowser(openPage);
const image = noise(16, 16);
const MAIN = `import { MipmapError } from '@mipwright/core';
import { loadChain } from '@mipwright/core/runtime';
globalThis.app = { loadChain, MipmapError };`;

async function loadIn(name, settings, rewrite = (code) => code) {
  const root = folderWith({ 'main.js': MAIN });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  await BUNDLERS[name].build(root, { withPlugin: false, ...settings });
  const code = rewrite(readFileSync(path.join(root, 'dist/main.js'), 'utf8'));
  const page = await open({ '/main.js': code, '/a.png': await png(image), '/bad.png': 'no image' });
  await page.evaluate(countWorkers);
  await page.evaluate("import('/main.js').then(() => {})");
  const seen = await page.evaluate(async () => {
    const { levels } = await app.loadChain('/a.png', { preset: 'foliage', filter: 'kaiser' });
    const error = await app.loadChain('/bad.png').catch((error) => error);
    return {
      levels: levels.map(({ data }) => [...data]),
      code: error instanceof app.MipmapError && error.code,
      liveWorkers,
    };
  });
  expect(seen.levels).toEqual(
    levelsOf(buildMipmaps(image, { preset: 'foliage', filter: 'kaiser' })),
  );
  expect(seen.code).toBe('invalid-file');
  return [seen.liveWorkers, page.problems];
}

const MINIFIED = { config: { optimization: { minimize: true } } };

const BUILDS = [
  ['vite', {}],
  ['vite', { build: { target: 'es2015' } }],
  ['rolldown', {}],
  ['webpack', MINIFIED],
  ['rspack', MINIFIED],
  ['esbuild', { config: { minify: true, keepNames: true, target: 'es2015' } }],
];
const isQuick = ([name]) => name !== 'webpack' && name !== 'rspack';

eachInTiers(
  test,
  BUILDS,
  isQuick,
)('%s with %j builds in a worker', async (name, settings) => {
  expect(await loadIn(name, settings)).toEqual([1, []]);
});

test('a tool that gives the text a helper from outside costs speed and one warning, not the picture', async () => {
  const withHelper = (code) =>
    `const outside = () => {};\n${code.replace(/function buildMipmaps\(.*\{/, '$& outside();')}`;
  expect(await loadIn('esbuild', {}, withHelper)).toEqual([
    0,
    [expect.stringMatching(/outside is not defined.*createWorker/)],
  ]);
});
