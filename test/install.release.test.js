// The main job, as a newcomer does it: in a project of their own, from tarballs or from git.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser, openPage, REPO, serve } from './support/browser.js';
import { copyCheckout, plainEnv } from './support/checkout.js';
import { ENGINE_APPS, ENGINE_PACKAGES } from './support/engine-apps.js';
import { flat, folderWith, png } from './support/images.js';
import { expectDocsToDraw } from './support/pasted-docs.js';
import { tarballs } from './support/tarballs.js';
import { typeErrors } from './support/type-check.js';

const run = async (cwd, command, ...args) =>
  (await promisify(execFile)(command, args, { cwd, env: plainEnv })).stdout;
const { devDependencies } = JSON.parse(readFileSync(path.join(REPO, 'package.json'), 'utf8'));

const gitUrl = () => [`git+${pathToFileURL(copyCheckout())}`];

/** Adds the engines to an app that has none, and builds a page for each from `packageName`. */
async function expectEnginesToDraw(root, packageName, open) {
  const isInstalled = (name) => existsSync(path.join(root, 'node_modules', name));
  expect(ENGINE_PACKAGES.filter(isInstalled)).toEqual([]);
  // Linked, because they are 270 MB.
  mkdirSync(path.join(root, 'node_modules/@babylonjs'));
  for (const name of ENGINE_PACKAGES) {
    symlinkSync(path.join(REPO, 'node_modules', name), path.join(root, 'node_modules', name));
  }

  const names = Object.keys(ENGINE_APPS);
  const write = (name, text) => writeFileSync(path.join(root, name), text);
  for (const name of names) {
    write(`${name}.ts`, ENGINE_APPS[name](`${packageName}/${name}`));
    write(
      `${name}.html`,
      `<!doctype html><link rel="icon" href="data:,"><script type="module" src="/${name}.ts"></script>`,
    );
  }
  const input = JSON.stringify(names.map((name) => `${name}.html`));
  write(
    'vite.config.js',
    `import mipwright from '@mipwright/unplugin/vite';
    export default { plugins: [mipwright()], build: { rolldownOptions: { input: ${input} } } };`,
  );
  await run(root, 'npx', '--no', 'vite', 'build');
  expect(typeErrors(root)).toBe('');

  for (const name of names) {
    const page = await open(name);
    await page.waitForFunction(() => document.title);
    expect(await page.title(), name).toBe('200,100,50,255 50,100,200,255');
    expect(page.problems).toEqual([]);
    await page.close();
  }
}

test.each([
  ['npm pack', tarballs],
  ['git', gitUrl],
])(
  'installs from %s, builds, type-checks and draws',
  { timeout: 900_000 },
  async (from, sources) => {
    const root = folderWith({
      'package.json': '{ "name": "app", "private": true, "type": "module" }',
      'vite.config.js':
        "import mipwright from '@mipwright/unplugin/vite'; export default { plugins: [mipwright()] };",
      'index.html':
        '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.ts"></script>',
      'wall.png': await png(flat([200, 100, 50, 255], 64)),
      'public/plain.png': await png(flat([50, 100, 200, 255], 64)),
      'main.ts': `import { MipmapLoader } from '@mipwright/three-loader';
      import { Camera, Mesh, MeshBasicMaterial, PlaneGeometry, WebGLRenderer } from 'three';
      import wall from './wall.png?mipmaps&encode=webp';
      const renderer = new WebGLRenderer();
      const loader = new MipmapLoader(renderer);
      const drawn = [];
      for (const map of [await loader.loadAsync(wall), await loader.loadAsync('/plain.png')]) {
        renderer.setSize(4, 4);
        renderer.render(new Mesh(new PlaneGeometry(2, 2), new MeshBasicMaterial({ map })), new Camera());
        const [gl, pixel] = [renderer.getContext(), new Uint8Array(4)];
        gl.readPixels(1, 1, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
        drawn.push([map.mipmaps.length, ...pixel]);
      }
      document.title = JSON.stringify(drawn);`,
    });
    const tools = ['vite', 'three', '@types/three'].map(
      (name) => `${name}@${devDependencies[name]}`,
    );
    await run(
      root,
      'npm',
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      ...(await sources()),
      ...tools,
    );
    await run(root, 'npx', '--no', 'vite', 'build');
    expect(typeErrors(root)).toBe('');
    expect(
      await run(
        root,
        'npx',
        '--no',
        'mipwright',
        'bake',
        'wall.png',
        '--out',
        'baked',
        '--encode',
        'uastc',
      ),
    ).toMatch(/^wall\.png .*\n1 baked/);

    const [browser, server] = [
      await launchBrowser(),
      await serve({ root: path.join(root, 'dist') }),
    ];
    onTestFinished(() => browser.close().then(server.close));
    const page = await openPage(browser, `${server.url}/`);
    await page.waitForFunction(() => document.title);
    expect(JSON.parse(await page.title())).toEqual([
      [7, 200, 100, 50, 255],
      [7, 50, 100, 200, 255],
    ]);
    expect(page.problems).toEqual([]);

    await expectEnginesToDraw(root, from === 'git' ? 'mipwright' : '@mipwright/engines', (name) =>
      openPage(browser, `${server.url}/${name}.html`),
    );
    // The manual installs from git.
    if (from === 'git') {
      await expectDocsToDraw(root, browser, (app) =>
        run(root, 'npx', '--no', 'vite', 'build', app),
      );
    }
  },
);
