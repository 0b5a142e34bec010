// Baked files as data: URLs, and builds that must come out as one file.
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { bake, bakeModel } from '@mipwright/unplugin/bake';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openPage, REPO } from '../../../test/support/browser.js';
import { folderWith, noise, png, quarters } from '../../../test/support/images.js';
import { quadModel, toGlb } from '../../../test/support/models.js';
import { sharedBrowser } from '../../../test/support/pages.js';
import { eachInTiers, RELEASE } from '../../../test/support/tiers.js';
import { BUNDLERS, startVite, viteConfig } from './support/bundlers.js';
import { based } from './support/models.js';

const image = await png(quarters(8));
const outputs = (root) => readdirSync(path.join(root, 'dist'), { recursive: true });
const bakedFiles = (root) => outputs(root).filter((name) => /\.(ktx2|mipw|glb)$/.test(name));
const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());
const isQuick = ([name]) => name !== 'webpack' && name !== 'rspack';

function withPackages(root) {
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  return root;
}

eachInTiers(
  test,
  Object.entries(BUNDLERS),
  isQuick,
)('%s gives an image or a model as a data: URL, and no file', async (name, bundler) => {
  const byUrl = name === 'esbuild' ? 'a.url' : "new URL('./a.png?mipmaps&inline', import.meta.url)";
  const root = folderWith({
    'package.json': '{ "type": "module" }',
    'a.png': image,
    'b.png': await png(noise(8, 8)),
    'ship.glb': toGlb(quadModel([image], [based(0)])),
    'main.js': `import a from './a.png?mipmaps&inline';
      import ship from './ship.glb?inline&mipmaps&encode=webp';
      import b from './b.png?mipmaps&inline=false';
      globalThis.inlined = { a, ship, b, byUrl: String(${byUrl}) };`,
  });
  const output = { path: path.join(root, 'dist'), filename: 'main.js', module: true };
  const config = name.endsWith('pack') ? { output: { ...output, publicPath: '/' } } : {};
  await bundler.build(root, { options: { cacheDir: false }, config });
  await import(/* @vite-ignore */ pathToFileURL(path.join(root, 'dist/main.js')).href);
  const { a, ship, byUrl: href } = globalThis.inlined;
  delete globalThis.inlined;

  const { bytes, info } = await bake(path.join(root, 'a.png'));
  expect(a).toEqual({ ...info, url: expect.stringMatching(/^data:/) });
  for (const url of [a.url, href]) expect(await bytesAt(url)).toEqual(Buffer.from(bytes));
  const model = await bakeModel(path.join(root, 'ship.glb'), { encode: 'webp', cacheDir: false });
  expect(await bytesAt(ship.url)).toEqual(Buffer.from(model.bytes));
  expect(bakedFiles(root)).toEqual([expect.stringMatching(/\bb-[\w-]+\.ktx2$/)]);
});

describe("Vite's assetsInlineLimit", () => {
  const files = async () => ({
    'small.png': image,
    'large.png': await png(noise(64, 64)),
    'kept.png': await png(noise(4, 4)),
    'main.js': `export { default as small } from './small.png?mipmaps';
      export { default as large } from './large.png?mipmaps';
      export { default as kept } from './kept.png?mipmaps&no-inline';`,
  });
  const emitted = (root) => bakedFiles(root).map((name) => /small|large|kept/.exec(name)[0]);
  const lib = { entry: 'main.js', formats: ['es'] };
  const isLarge = (file, bytes) =>
    file.endsWith('large.png') && bytes.includes('KTX 20') ? true : undefined;

  test.each([
    ['is not followed unless it is set', {}, ['kept', 'large', 'small']],
    ['as a number', { assetsInlineLimit: 4096 }, ['kept', 'large']],
    ['above every size', { assetsInlineLimit: Number.POSITIVE_INFINITY }, ['kept']],
    ['as a function of the source and the baked bytes', { assetsInlineLimit: isLarge }, ['kept']],
    ['as a function that refuses', { assetsInlineLimit: () => false }, ['kept', 'large', 'small']],
    ['takes any size in a library', { lib, assetsInlineLimit: 1 }, ['kept']],
    ['of 0 in a library', { lib, assetsInlineLimit: 0 }, ['kept', 'large', 'small']],
  ])('%s', async (_, build, expected) => {
    const root = folderWith(await files());
    writeFileSync(path.join(root, 'app.js'), "import * as all from './main.js'; console.log(all);");
    const rollupOptions = build.lib ? {} : { input: path.join(root, 'app.js') };
    await BUNDLERS.vite.build(root, { build: { ...build, rollupOptions } });
    expect(emitted(root).sort()).toEqual(expected);
  });

  test('is followed in a worker, and when a later plugin sets it', async () => {
    const root = folderWith({
      'small.png': image,
      'worker.js': "import small from './small.png?mipmaps'; postMessage(small);",
      'main.js': "new Worker(new URL('./worker.js', import.meta.url)); import './worker.js';",
    });
    const config = viteConfig(root);
    const setLimit = () => ({ build: { assetsInlineLimit: 4096 } });
    config.plugins.push({ name: 'one-file', enforce: 'post', config: setLimit });
    await (await import('vite')).build(config);
    expect(outputs(root).filter((name) => name.endsWith('.js'))).toHaveLength(2);
    expect(bakedFiles(root)).toEqual([]);
  });

  test('is for builds, while the dev server follows the query', async () => {
    const root = folderWith({ 'a.png': image });
    const server = await startVite(viteConfig(root, { build: { assetsInlineLimit: 1e9 } }));
    const codeOf = async (query) => (await fetch(`${server.url}a.png?import&${query}`)).text();
    expect(await codeOf('mipmaps')).toContain('"/@mipwright/a-');
    expect(await codeOf('mipmaps&inline')).toContain('"data:image/ktx2;base64,');
  });
});

test('a game in one HTML file draws from disk as TextureLoader does', async () => {
  const root = withPackages(
    folderWith({
      'a.png': await png(quarters(128)),
      'main.js': `import * as THREE from 'three';
        import { MipmapLoader } from '@mipwright/three-loader';
        import { draw } from ${JSON.stringify(path.join(REPO, 'test/support/gpu-kit.js'))};
        import plain from './a.png';
        import stored from './a.png?mipmaps';
        import built from './a.png?mipmaps&encode=source';
        const renderer = new THREE.WebGLRenderer();
        const stock = new THREE.TextureLoader().loadAsync(plain).then((texture) =>
          Object.assign(texture, { colorSpace: THREE.SRGBColorSpace }));
        const ours = [stored, built].map((baked) => new MipmapLoader(renderer).loadAsync(baked));
        globalThis.drawn = Promise.all([stock, ...ours]).then(async (textures) => {
          const pictures = [];
          for (const texture of textures) pictures.push((await draw(renderer, texture, 128, 128)).join());
          return pictures;
        });`,
    }),
  );
  const output = { entryFileNames: 'main.js', codeSplitting: false };
  const rollupOptions = { input: path.join(root, 'main.js'), output };
  const build = { assetsInlineLimit: 1e9, minify: false, rollupOptions };
  await BUNDLERS.vite.build(root, { options: { cacheDir: false }, build });
  expect(outputs(root)).toEqual(['main.js']);
  const code = readFileSync(path.join(root, 'dist/main.js'), 'utf8');
  const file = path.join(folderWith(), 'game.html');
  const script = code.replace(/<(?=\/?script|!--)/g, '\\x3c');
  writeFileSync(
    file,
    `<!doctype html><meta charset="utf-8"><script type="module">${script}</script>`,
  );

  const page = await openPage(await sharedBrowser(), pathToFileURL(file).href);
  onTestFinished(() => page.close());
  const [stock, ...ours] = await page.evaluate(() => drawn);
  expect(new Set(stock.match(/\d+,\d+,\d+,\d+/g)).size).toBe(4);
  expect(ours.map((picture) => picture === stock)).toEqual([true, true]);
  expect(page.problems).toEqual([]);
});

describe.each(['rollup', 'rolldown'])('%s, with one output file', (name) => {
  const LAZY = {
    'main.js': "globalThis.loaded = import('./late.js').then(({ late }) => late);",
    'late.js': 'export const late = 7;',
  };
  const build = (root, output, settings) =>
    BUNDLERS[name].build(root, {
      ...settings,
      output: { file: path.join(root, 'dist/main.js'), ...output },
    });

  test.each([
    ['es', true],
    ['cjs', true],
    ['iife', true],
    ['umd', true],
    ['iife', false],
  ])('import() is kept in it (%s, named by output.file: %s)', async (format, isFile) => {
    const root = folderWith(LAZY);
    const warnings = [];
    const inFolder = isFile ? {} : { file: undefined, dir: path.join(root, 'dist') };
    await build(root, { format, ...inFolder }, { warn: (text) => warnings.push(text) });
    const globals = {};
    runInNewContext(readFileSync(path.join(root, 'dist/main.js'), 'utf8'), globals);
    expect([await globals.loaded, outputs(root), warnings]).toEqual([7, ['main.js'], []]);
  });

  test("the user's own choice stands, and a folder still gets chunks", async () => {
    const root = folderWith(LAZY);
    const split = name === 'rollup' ? { inlineDynamicImports: false } : { codeSplitting: true };
    await expect(build(root, split)).rejects.toThrow(/output\.dir/);
    await BUNDLERS[name].build(root);
    expect(outputs(root)).toHaveLength(2);
  });

  test('the runtime builds, as it does not without the plugin', RELEASE, async () => {
    const main =
      "import { loadChain } from '@mipwright/core/runtime'; globalThis.load = loadChain;";
    const root = folderWith({ 'main.js': main });
    const packages = {
      name: 'packages',
      resolveId: (id) => (/^[@a-z]/.test(id) ? fileURLToPath(import.meta.resolve(id)) : null),
    };
    const settings = { config: { plugins: [packages] } };
    await expect(build(root, {}, { ...settings, withPlugin: false })).rejects.toThrow(
      /output\.dir/,
    );
    await build(root, { format: 'iife' }, settings);
    const globals = { TextDecoder, TextEncoder };
    runInNewContext(readFileSync(path.join(root, 'dist/main.js'), 'utf8'), globals);
    expect([typeof globals.load, outputs(root)]).toEqual(['function', ['main.js']]);
  });
});
