// Slow: installs Next.js into a copy of the example, then builds and serves it with each bundler.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { readMipmaps } from '@mipwright/core';
import { bake } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser, openPage, REPO } from '../../test/support/browser.js';
import {
  flat,
  folderWith,
  largestDifference,
  levelsOf,
  noise,
  png,
} from '../../test/support/images.js';
import { install, next, startNext } from './support/next-app.js';

const [RED, GREEN, BLUE, GREY] = [
  [200, 40, 40, 255],
  [40, 200, 40, 255],
  [40, 40, 200, 255],
  [128, 128, 128, 255],
];
const WAIT = { timeout: 90_000, interval: 500 };

/** A user's own config, with a loader that would take our SVG import too. */
const CONFIG = `import { withMipwright } from '@mipwright/unplugin/next';
  const loader = import.meta.dirname + '/own-loader.cjs';
  export default withMipwright(
    async (phase) => ({
      basePath: '/base',
      assetPrefix: phase === 'phase-development-server' ? undefined : '/cdn',
      devIndicators: false,
      turbopack: { rules: { '*.svg': { loaders: [loader], as: '*.js' } } },
      webpack(config) {
        config.module.rules.push({ test: /\\.svg$/, loader });
        return config;
      },
    }),
    { defaults: { encode: 'auto' }, rules: [{ include: /^app\\/logo/, options: { maxSize: 2 } }] },
  );`;

/** Adds to the example's page every other kind of import, as JSON. */
const TEMPLATE = `import './plain.css';
  import logo from './logo.svg?mipmaps';
  import own from './logo.svg';
  import rough from './rough.png?mipmaps&encode=ktx2&normalMap=./bumps.png';
  import wall from './wall.png?mipmaps';
  import image from './wall.png';
  export default function Template({ children }) {
    const url = new URL('./rough.png?mipmaps&encode=ktx2&maxSize=4', import.meta.url).pathname;
    const imports = { logo, own, rough, wall, image, url };
    return <div id="imports" data-json={JSON.stringify(imports)}>{children}</div>;
  }`;

let root;
let browser;
const inApp = (name) => path.join(root, 'app', name);
const replace = async (name, image) => writeFileSync(inApp(name), await png(image));

beforeAll(async () => {
  root = folderWith();
  for (const name of ['app', 'package.json'])
    cpSync(path.join(REPO, 'examples/next', name), path.join(root, name), { recursive: true });
  const files = {
    'next.config.js': CONFIG,
    'own-loader.cjs': `module.exports = () => 'export default "own"';`,
    'app/template.jsx': TEMPLATE,
    'app/plain.css': 'p { background: url(./rough.png?mipmaps) }',
    'app/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>',
    'app/rough.png': await png(flat(GREY, 16)),
  };
  for (const [name, contents] of Object.entries(files))
    writeFileSync(path.join(root, name), contents);
  await install(root);
  browser = await launchBrowser();
}, 600_000);
afterAll(() => browser?.close());

async function resetImages() {
  await replace('wall.png', flat(RED, 16));
  await replace('sign.png', flat(GREEN, 16));
  await replace('bumps.png', flat([128, 128, 255, 255], 16));
}

async function open(...args) {
  const origin = await startNext(root, ...args);
  // The dev server compiles on the first request, for longer than a page may take to load.
  const response = await fetch(`${origin}/base`, { signal: AbortSignal.timeout(240_000) });
  expect(response.status, await response.text()).toBe(200);
  const page = await openPage(browser, `${origin}/base`);
  onTestFinished(() => page.close());
  return page;
}

/** The texture is on the left, and the model, whose encoding is lossy, on the right. */
async function expectDrawn(page, texture, model) {
  const error = async () => {
    const picture = sharp(await page.locator('canvas').screenshot());
    const drawn = await picture.resize(2, 1, { kernel: 'nearest' }).ensureAlpha().raw().toBuffer();
    return largestDifference([...drawn], [...texture, ...model]);
  };
  await expect.poll(error, WAIT).toBeLessThan(8);
}

const importsOf = async (page) => JSON.parse(await page.getAttribute('#imports', 'data-json'));

async function download(page, url) {
  const response = await page.request.get(new URL(url, page.url()).href);
  expect(response.status(), url).toBe(200);
  return response.body();
}

async function expectRoughnessOfBumps(page) {
  const { bytes } = await bake(inApp('rough.png'), { normalMap: './bumps.png' });
  const served = async () =>
    levelsOf(await readMipmaps(await download(page, (await importsOf(page)).rough.url)));
  await expect.poll(served, WAIT).toEqual(levelsOf(await readMipmaps(bytes)));
}

async function expectImports(page, prefix) {
  const { logo, own, rough, wall, image, url } = await importsOf(page);
  expect([logo.width, own, image.width]).toEqual([2, 'own', 16]);
  expect(await download(page, image.src)).toEqual(readFileSync(inApp('wall.png')));
  expect((await readMipmaps(await download(page, url))).levels[0].width).toBe(4);
  expect([wall.url, rough.url].map(path.extname)).toEqual(['.mipw', '.ktx2']);
  for (const baked of [logo.url, rough.url, wall.url, url])
    expect(baked).toMatch(new RegExp(`^${prefix}/_next/static/media/`));
  await expectRoughnessOfBumps(page);

  const background = await page.locator('p').evaluate((p) => getComputedStyle(p).backgroundImage);
  const plain = await download(page, background.split('"')[1]);
  expect(plain).toEqual(readFileSync(inApp('rough.png')));
}

describe.each(['--turbopack', '--webpack'])('%s', { timeout: 600_000 }, (bundler) => {
  test('a build draws a baked texture and a baked model', async () => {
    await resetImages();
    expect(await next(root, 'build', bundler)).toContain('CSS and HTML cannot show a baked file');
    const page = await open('start');
    await expectDrawn(page, RED, GREEN);
    await expectImports(page, '/cdn');
    expect(page.problems).toEqual([]);
    expect(readdirSync(path.join(root, 'node_modules/.cache/mipwright'))).not.toEqual([]);
  });

  test('the dev server follows every file that a bake read', async () => {
    await resetImages();
    const page = await open('dev', bundler);
    await expectDrawn(page, RED, GREEN);
    await expectImports(page, '/base');
    await replace('wall.png', flat(BLUE, 16));
    await expectDrawn(page, BLUE, GREEN);
    await replace('sign.png', flat(GREY, 16));
    await expectDrawn(page, BLUE, GREY);
    await replace('bumps.png', noise(16, 16));
    await expectRoughnessOfBumps(page);
  });
});
