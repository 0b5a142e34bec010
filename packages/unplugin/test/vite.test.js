import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { readMipmaps } from '@mipwright/core';
import mipwright from '@mipwright/unplugin/vite';
import { build, createLogger } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { launchBrowser, openPage, REPO, serve } from '../../../test/support/browser.js';
import { flat, folderWith, noise, png, tga, toSharp } from '../../../test/support/images.js';
import { startVite, viteConfig } from './support/bundlers.js';

const [RED, GREEN, BLUE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
];
const PAGE =
  '<!doctype html><link rel="icon" href="data:,"><script type="module" src="./main.js"></script>';
const ODD_NAME = "Ünï it's 100% a.PNG";

async function app() {
  return folderWith({
    'index.html': PAGE,
    'main.js': `
      import plain from './art/red.png?mipmaps';
      import aliased from '@art/green.tga?mipmaps';
      import odd from "./${ODD_NAME}?mipmaps";
      import fromPackage from 'kit/blue.png?mipmaps';
      import { packaged } from 'kit';
      const globbed = import.meta.glob('./art/*.png', { query: '?mipmaps&levels=2', import: 'default', eager: true })['./art/red.png'];
      const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
      worker.onmessage = ({ data }) => { globalThis.baked = { plain, aliased, odd, fromPackage, packaged, globbed, inWorker: data }; };`,
    'worker.js': "import t from './art/green.tga?mipmaps&maxSize=2'; postMessage(t);",
    'one.js': "export { default } from './art/red.png?mipmaps';",
    'art/red.png': await png(flat(RED)),
    'art/green.tga': tga(flat(GREEN)),
    [ODD_NAME]: await png(flat(GREEN)),
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "main": "index.js" }',
    'node_modules/kit/index.js':
      "export { default as packaged } from './blue.png?mipmaps&levels=1';",
    'node_modules/kit/blue.png': await png(flat(BLUE)),
  });
}

const EXPECTED = {
  plain: RED,
  aliased: GREEN,
  odd: GREEN,
  fromPackage: BLUE,
  packaged: BLUE,
  globbed: RED,
  inWorker: GREEN,
};
const config = (root, extra) =>
  viteConfig(root, {
    resolve: { alias: { '@art': path.join(root, 'art') } },
    ...extra,
    build: { rollupOptions: {}, ...extra?.build },
  });
const colorOf = async (bytes) => [
  ...(await readMipmaps(new Uint8Array(bytes))).levels[0].data.subarray(0, 4),
];

async function colorsOn(page) {
  await page.waitForFunction(() => globalThis.baked);
  const files = await page.evaluate(() =>
    Promise.all(
      Object.entries(baked).map(async ([name, { url }]) => [
        name,
        [...new Uint8Array(await (await fetch(url)).arrayBuffer())],
      ]),
    ),
  );
  return Object.fromEntries(
    await Promise.all(files.map(async ([name, bytes]) => [name, await colorOf(bytes)])),
  );
}

const devServer = (root, extra) => startVite(config(root, extra));

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

describe('build', () => {
  test.each(['/', '/sub/', './'])(
    'aliases, packages, globs and workers under base %s',
    async (base) => {
      const root = await app();
      const folder = base === '/' ? '' : 'sub/';
      await build(config(root, { base, build: { outDir: `site/${folder}` } }));
      const server = await serve({ root: path.join(root, 'site') });
      onTestFinished(server.close);
      expect(await colorsOn(await openPage(browser, `${server.url}/${folder}`))).toEqual(EXPECTED);
    },
  );

  const importBuilt = async (root, name) =>
    (await import(/* @vite-ignore */ pathToFileURL(path.join(root, 'dist', name)).href)).default;

  test('a CDN base, in the client and the SSR build alike', async () => {
    const root = await app();
    const base = 'https://cdn.example/game/';
    await build(config(root, { base, build: { outDir: 'client' } }));
    await build(config(root, { base, build: { ssr: 'one.js' } }));
    const { url } = await importBuilt(root, readdirSync(path.join(root, 'dist'))[0]);
    expect(url).toMatch(/^https:\/\/cdn\.example\/game\/assets\/red-[\w-]+\.ktx2$/);
    expect(await colorOf(readFileSync(path.join(root, 'client', url.slice(base.length))))).toEqual(
      RED,
    );
    const scripts = readdirSync(path.join(root, 'client/assets')).filter((name) =>
      name.endsWith('.js'),
    );
    expect(
      scripts.map((name) => readFileSync(path.join(root, 'client/assets', name), 'utf8')).join(),
    ).toContain(url);
  });

  test.each([
    ['es', 'one.mjs'],
    ['cjs', 'one.cjs'],
  ])('an %s library keeps a file beside its code', async (format, fileName) => {
    const root = await app();
    await build(
      config(root, {
        build: { lib: { entry: 'one.js', formats: [format], fileName: () => `deep/${fileName}` } },
      }),
    );
    expect(
      await colorOf(readFileSync(new URL((await importBuilt(root, `deep/${fileName}`)).url))),
    ).toEqual(RED);
  });

  test('prints each size, and advises once on heavy textures', async () => {
    const photo = (seed) =>
      toSharp(noise(128, 128, seed))
        .removeAlpha()
        .resize(1024)
        .jpeg({ quality: 50 })
        .toBuffer();
    const root = folderWith({
      'main.js':
        "import a from './a.jpg?mipmaps'; import b from './b.jpg?mipmaps'; console.log(a, b);",
      'a.jpg': await photo(1),
      'b.jpg': await photo(2),
    });
    const lines = [];
    await build(
      viteConfig(root, {
        customLogger: {
          ...createLogger(),
          info: (line) => lines.push(line),
          warn: (line) => lines.push(line),
        },
      }),
    );
    expect(lines.filter((line) => /[ab]\.jpg +1024x1024.* MiB/.test(line))).toHaveLength(2);
    expect(lines.filter((line) => line.includes('encode=webp'))).toHaveLength(1);
  });
});

describe('dev server', () => {
  test('serves every kind of import under a base, and shows blue when red is overwritten', async () => {
    const root = await app();
    const server = await devServer(root, { base: '/sub/' });
    const page = await openPage(browser, server.url);
    // Vite may reload the page once, when it has found the package.
    await vi.waitFor(async () => expect(await colorsOn(page)).toEqual(EXPECTED), 60_000);
    writeFileSync(path.join(root, 'art/red.png'), await png(flat(BLUE)));
    await vi.waitFor(
      async () => expect(await colorsOn(page)).toEqual({ ...EXPECTED, plain: BLUE, globbed: BLUE }),
      60_000,
    );
    writeFileSync(path.join(root, ODD_NAME), await png(flat(BLUE)));
    await vi.waitFor(async () => expect((await colorsOn(page)).odd).toEqual(BLUE), 60_000);
  });

  test('server.origin leads the URL, in SSR too', async () => {
    const server = await devServer(await app(), { server: { origin: 'http://assets.example' } });
    const { url } = (await server.ssrLoadModule('/one.js')).default;
    expect(url).toMatch(/^http:\/\/assets\.example\/@mipwright\/red-\w+\.ktx2$/);
    expect(
      await colorOf(await (await fetch(new URL(new URL(url).pathname, server.url))).arrayBuffer()),
    ).toEqual(RED);
  });

  test('serves only what was baked for an import, within server.fs', async () => {
    const outside = folderWith({ 'other.png': await png(flat(RED)) });
    const root = await app();
    writeFileSync(path.join(root, 'private.png'), await png(flat(RED)));
    const server = await devServer(root, {
      server: { fs: { allow: [root], deny: ['private.png'] } },
    });
    const get = async (name) => (await fetch(server.url + name)).text();
    expect(await get('art/red.png?import&mipmaps')).toContain('@mipwright/red-');
    expect(await get(`@fs${outside}/other.png?import&mipmaps`)).not.toContain('@mipwright/');
    expect(await get('private.png?import&mipmaps')).not.toContain('@mipwright/');
    expect((await fetch(`${server.url}@mipwright/red-000000000000.ktx2`)).status).toBe(404);
    expect(await get('@mipwright/..%2Fprivate.png')).not.toContain('PNG');
  });

  test('sends server.headers and CORS headers with a baked file', async () => {
    const headers = { 'Cross-Origin-Resource-Policy': 'same-site', 'cache-control': 'no-store' };
    const server = await devServer(await app(), { server: { headers, cors: true } });
    const { url } = (await server.ssrLoadModule('/one.js')).default;
    const response = await fetch(new URL(url, server.url));
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'cross-origin-resource-policy': 'same-site',
      'cache-control': 'no-store',
      'access-control-allow-origin': '*',
      'content-type': 'image/ktx2',
    });
    expect(await colorOf(await response.arrayBuffer())).toEqual(RED);
  });

  test('server code may import what server.fs forbids, but it is not served', async () => {
    const root = folderWith({
      'site/open.png': await png(flat(RED)),
      'site/private.png': await png(flat(GREEN)),
      'outside.png': await png(flat(BLUE)),
      'site/server.js': `export { default as open } from './open.png?mipmaps';
        export { default as denied } from './private.png?mipmaps';
        export { default as outside } from '../outside.png?mipmaps';`,
    });
    const site = path.join(root, 'site');
    const server = await devServer(site, {
      server: { fs: { allow: [site], deny: ['private.png'] } },
    });
    const statuses = {};
    for (const [name, { url }] of Object.entries(await server.ssrLoadModule('/server.js'))) {
      statuses[name] = (await fetch(new URL(url, server.url))).status;
    }
    expect(statuses).toEqual({ open: 200, denied: 403, outside: 403 });
  });
});

describe('the public folder', () => {
  const site = async () =>
    folderWith({
      'index.html': PAGE,
      'main.js': `import red from '/maps/red.png?mipmaps';
        import green from '/green.tga?mipmaps';
        import byPath from './public/maps/red.png?mipmaps&levels=1';
        import fromRoot from '/art/blue.png?mipmaps';
        const byUrl = { url: new URL('/green.tga?mipmaps&levels=1', import.meta.url).href };
        globalThis.baked = { red, green, byPath, fromRoot, byUrl };`,
      'public/maps/red.png': await png(flat(RED)),
      'one.js': "export { default } from '/green.tga?mipmaps';",
      'public/green.tga': tga(flat(GREEN)),
      'art/blue.png': await png(flat(BLUE)),
    });
  const colors = { red: RED, green: GREEN, byPath: RED, fromRoot: BLUE, byUrl: GREEN };

  test('is baked from in a build', async () => {
    const root = await site();
    await build(config(root));
    const server = await serve({ root: path.join(root, 'dist') });
    onTestFinished(server.close);
    expect(await colorsOn(await openPage(browser, server.url))).toEqual(colors);
  });

  test('is baked from and watched by the dev server', async () => {
    const root = await site();
    const warnings = [];
    const server = await devServer(root, { base: '/sub/', warn: (text) => warnings.push(text) });
    const page = await openPage(browser, server.url);
    expect(await colorsOn(page)).toEqual(colors);
    expect(warnings).toEqual([]);
    writeFileSync(path.join(root, 'public/maps/red.png'), await png(flat(BLUE)));
    await vi.waitFor(async () => expect((await colorsOn(page)).red).toEqual(BLUE), 30_000);
    expect((await server.ssrLoadModule('/one.js')).default.url).toMatch(/green-\w+\.ktx2$/);
  });
});

test('under Vitest the URL can be fetched without a server', async () => {
  const root = folderWith({
    'red.png': await png(flat(RED)),
    'vitest.config.mjs':
      "import mipwright from '@mipwright/unplugin/vite'; export default { cacheDir: 'vite', plugins: [mipwright({ cacheDir: false, defaults: { encode: 'auto' } })] };",
    'a.test.js': `import { loadMipmaps } from '@mipwright/core'; import { expect, test } from 'vitest'; import red from './red.png?mipmaps';
      test('red', async () => expect([...(await loadMipmaps(red)).levels[3].data]).toEqual([255, 0, 0, 255]));`,
  });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  const output = execFileSync(
    process.execPath,
    [path.join(REPO, 'node_modules/vitest/vitest.mjs'), 'run', '--configLoader', 'native'],
    { cwd: root, env: { ...process.env, NO_COLOR: '1' } },
  );
  expect(String(output)).toMatch(/1 passed/);
});

test.each([
  [{ default: {} }, /Did you mean "defaults"/],
  [{ defaults: { preset: 'colr' } }, /Did you mean "color"/],
  [{ rules: [{ include: '*.png' }] }, /include, options/],
  [{ rules: [{ options: {} }] }, /include, options/],
  [{ rules: [{ include: '*.png', exclude: 4, options: {} }] }, /exclude.*a glob/],
  [{ rules: [{ include: '!', options: {} }] }, /include.*a glob/],
])('refuses the plugin options %j at once', (options, message) => {
  expect(() => mipwright(options)).toThrow(message);
});
