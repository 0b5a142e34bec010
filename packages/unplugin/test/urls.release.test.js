// Slow: runs every bundler, and a browser.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { readMipmaps } from '@mipwright/core';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openPage, serve } from '../../../test/support/browser.js';
import { flat, folderWith, png } from '../../../test/support/images.js';
import { sharedBrowser } from '../../../test/support/pages.js';
import { eachInTiers } from '../../../test/support/tiers.js';
import { BUNDLERS, startVite, viteConfig, warningsOf } from './support/bundlers.js';

const RED = [255, 0, 0, 255];
const BLUE = [0, 0, 255, 255];
const ADVICE = /red\.png\?mipmaps.* is not baked.*Use an import/s;

let browser;
beforeAll(async () => {
  browser = await sharedBrowser();
});

async function project(files) {
  return folderWith({
    'art/red.png': await png(flat(RED)),
    'art/deep blue.png': await png(flat(BLUE)),
    ...files,
  });
}

const html = (script, type = 'module') =>
  `<!doctype html><link rel="icon" href="data:,"><script type="${type}" src="${script}"></script>`;

/** The colour of the baked file at each of the page's `urls`. */
async function colorsAt(address) {
  const page = await openPage(browser, address);
  onTestFinished(() => page.close());
  expect(page.problems).toEqual([]);
  await page.waitForFunction(() => globalThis.urls, null, { timeout: 10_000 });
  const colors = [];
  for (const url of await page.evaluate(async () => (await urls).map(String))) {
    const response = await fetch(new URL(url, address));
    expect(response.status, url).toBe(200);
    const { levels } = await readMipmaps(new Uint8Array(await response.arrayBuffer()));
    colors.push([...levels[0].data.subarray(0, 4)]);
  }
  return colors;
}

/** The page is at the top, and the bundle in a subfolder. */
async function colorsOfBuild(root, format = 'es') {
  const page = html('/dist/main.js', format === 'es' ? 'module' : 'text/javascript');
  const server = await serve({ root, routes: { '/index.html': page } });
  onTestFinished(server.close);
  return colorsAt(server.url);
}

const outputs = (root) => readdirSync(path.join(root, 'dist'), { recursive: true });

const NEW_URLS = `import red from './art/red.png?mipmaps';
  // new URL('./gone.png?mipmaps', import.meta.url)
  globalThis.words = "new URL('./gone.png?mipmaps', import.meta.url)";
  globalThis.urls = [
    red.url,
    new URL('./art/red.png?mipmaps', import.meta.url),
    new URL(
      "art/deep blue.png?levels=1&mipmaps",
      import.meta.url,
    ).href,
    new URL(\`./art/red.png?mipmaps&levels=2\`, import.meta.url),
  ] // No line break ends this file.`;
const TEMPLATE = `globalThis.urls = ['red', 'deep blue'].map(
  (name) => new URL(\`./art/\${name}.png?mipmaps\`, import.meta.url));`;

const isQuick = ([name]) => name === 'vite' || name === 'esbuild';

eachInTiers(
  describe,
  Object.entries(BUNDLERS),
  isQuick,
)('%s', (name, bundler) => {
  const base = name === 'vite' ? { base: './' } : {};

  if (name === 'esbuild') {
    test('new URL() gets a warning', async () => {
      const warnings = await warningsOf(bundler, await project({ 'main.js': NEW_URLS }));
      expect(warnings).toHaveLength(3);
      expect(warnings[0]).toMatch(ADVICE);
    });
  } else {
    test.each([
      ['es', false],
      ['es', true],
      ['iife', false],
    ])('new URL() gives the baked file (%s, asset rules: %s)', async (format, assetRules) => {
      const root = await project({ 'main.js': NEW_URLS });
      expect(await warningsOf(bundler, root, { ...base, format, assetRules })).toEqual([]);
      expect(await colorsOfBuild(root, format)).toEqual([RED, RED, BLUE, RED]);
      expect(outputs(root).filter((file) => file.endsWith('.png'))).toEqual([]);
    });
  }

  test('new URL() of a template gives the baked files, or a warning', async () => {
    const root = await project({ 'main.js': TEMPLATE });
    const warnings = await warningsOf(bundler, root, base);
    if (name === 'vite' || name.endsWith('pack')) {
      expect(warnings).toEqual([]);
      expect(await colorsOfBuild(root)).toEqual([RED, BLUE]);
    } else {
      expect(warnings).toEqual([expect.stringMatching(/is not baked.*Use an import/s)]);
    }
  });

  if (!name.startsWith('roll')) {
    test('CSS url() keeps the plain image, with a warning', async () => {
      const root = await project({
        'main.js': "import './style.css';",
        'style.css': `/* url(./gone.png?mipmaps) */
          body { background: url("./art/red.png?mipmaps") }`,
      });
      const config = { module: { rules: [{ test: /\.css$/, type: 'css' }] } };
      if (name === 'webpack') config.experiments = { css: true, outputModule: true };
      const settings = name.endsWith('pack') ? { config } : { assetRules: true };
      expect(await warningsOf(bundler, root, settings)).toEqual([expect.stringMatching(ADVICE)]);
      const images = outputs(root).filter((file) => /\.(png|ktx2)/.test(file));
      expect(images.map((file) => readFileSync(path.join(root, 'dist', file)))).toEqual([
        readFileSync(path.join(root, 'art/red.png')),
      ]);
    });
  }

  const formats = /^(vite|roll)/.test(name) ? ['iife', 'umd'] : ['iife'];
  test.each(formats)('a lazy import in an %s bundle finds its file', async (format) => {
    const root = await lazyProject();
    await bundler.build(root, { format });
    expect(await colorsOfBuild(root, format)).toEqual([RED, BLUE]);
  });

  test('an iife bundle with no texture does not look for its own URL', async () => {
    const files = { 'main.js': "import('./b.js').then(console.log);", 'b.js': 'export let b = 1;' };
    const root = folderWith(files);
    const built = async (withPlugin) => {
      await bundler.build(root, { format: 'iife', withPlugin });
      return readFileSync(path.join(root, 'dist/main.js'), 'utf8');
    };
    // esbuild keeps the empty shell of an injected module, where a lazy module needs one.
    if (name === 'esbuild') expect(await built(true)).not.toContain('currentScript');
    else expect(await built(true)).toBe(await built(false));
  });
});

function lazyProject() {
  return project({
    'main.js': `globalThis.urls = new Promise((later) => setTimeout(later))
      .then(() => Promise.all([import('./level.js'), import('./art/deep blue.png?mipmaps')]))
      .then((modules) => modules.map((module) => module.default.url));`,
    'level.js': "export { default } from './art/red.png?mipmaps';",
  });
}

describe.each(['webpack', 'rspack'])('%s alone', (name) => {
  test('new URL() of a file outside the root survives the persistent cache', async () => {
    const root = path.join(
      await project({
        'app/main.js': `globalThis.urls = [
          new URL('../art/deep blue.png?mipmaps', import.meta.url),
          new URL('./wall.png?mipmaps&encode=webp', import.meta.url),
        ];`,
        'app/wall.png': await png(flat(RED)),
      }),
      'app',
    );
    for (let run = 0; run < 2; run++) {
      rmSync(path.join(root, 'dist'), { recursive: true, force: true });
      const cache = { type: name === 'webpack' ? 'filesystem' : 'persistent' };
      if (name === 'webpack') cache.cacheDirectory = path.join(root, 'kept');
      await BUNDLERS[name].build(root, { config: { cache } });
      const names = outputs(root).map((file) => file.replace(/-\w{12}\./, '.'));
      expect(names.sort()).toEqual(['deep_blue.ktx2', 'main.js', 'wall.mipw']);
    }
  });
});

test('Rspack can leave new URL() in the bundle, as for a library', async () => {
  const root = await project({ 'main.js': NEW_URLS });
  const config = { module: { parser: { javascript: { url: 'new-url-relative' } } } };
  await BUNDLERS.rspack.build(root, { config });
  expect(await colorsOfBuild(root)).toEqual([RED, RED, BLUE, RED]);
});

test('a late require() in a minified esbuild bundle finds its file', async () => {
  const root = await project({
    'main.js': `module.exports = globalThis.urls = new Promise((later) => setTimeout(later))
      .then(() => [require('./art/red.png?mipmaps').default.url]);`,
  });
  await BUNDLERS.esbuild.build(root, { format: 'iife', config: { minify: true } });
  expect(await colorsOfBuild(root, 'iife')).toEqual([RED]);
});

describe('vite alone', () => {
  const { vite } = BUNDLERS;

  test('a lazy import in an iife app with a relative base finds its file', async () => {
    const root = await lazyProject();
    const output = { format: 'iife', entryFileNames: 'main.js' };
    const rollupOptions = { input: path.join(root, 'main.js'), output };
    await vite.build(root, { base: './', build: { rollupOptions, modulePreload: false } });
    expect(await colorsOfBuild(root, 'iife')).toEqual([RED, BLUE]);
  });

  test('the dev server bakes new URL() in scripts, TypeScript and components', async () => {
    const root = await project({
      'index.html': html('./main.js'),
      'main.js': `import './plain.js'; import { typed } from './typed.ts';
        import { inComponent } from './Wall.vue'; import { inTemplate } from './template.js';
        urls.push(typed, inComponent, ...inTemplate);`,
      'plain.js': NEW_URLS,
      'template.js': TEMPLATE.replace('globalThis.urls', 'export const inTemplate'),
      'typed.ts':
        "export const typed: URL = new URL('./art/deep%20blue.png?mipmaps', import.meta.url);",
      'Wall.vue': `<template>It's \`</template><script>
        export const inComponent = new URL('./art/red.png?mipmaps', import.meta.url)</script>`,
    });
    const config = viteConfig(root, { base: '/sub/', optimizeDeps: { noDiscovery: true } });
    config.plugins.push({
      name: 'components',
      transform: (code, id) => (id.endsWith('.vue') ? code.split(/<\/?script>/)[1] : null),
    });
    const server = await startVite(config);
    expect(await colorsAt(server.url)).toEqual([RED, RED, BLUE, RED, BLUE, RED, RED, BLUE]);
  });

  test.each([
    ['server code', "new URL('./art/red.png?mipmaps', import.meta.url)", { ssr: 'main.js' }],
    ['a missing file', "new URL('./gone/red.png?mipmaps', import.meta.url)"],
    ['a computed path', "new URL(folder + '/red.png?mipmaps', import.meta.url)"],
  ])('warns of new URL() in %s', async (_, code, build) => {
    const root = await project({ 'main.js': `console.log(${code});` });
    expect(await warningsOf(vite, root, { build })).toEqual([expect.stringMatching(ADVICE)]);
  });

  test('warns of the query in HTML', async () => {
    const root = await project({ 'index.html': '<img src="./art/red.png?mipmaps">' });
    const warnings = await warningsOf(vite, root, { build: { rollupOptions: {} } });
    expect(warnings).toEqual([expect.stringMatching(ADVICE)]);
  });
});
