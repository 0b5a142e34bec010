// Slow: runs every bundler.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { flat, folderWith, png } from '../../../test/support/images.js';
import { BUNDLERS, startVite, viteConfig } from './support/bundlers.js';

const NAMES = ['hero@2x', 'hero@0.5x', `${'long '.repeat(30)}@3x`];
const SCALES = ['0.5', '2', '3'];

/** As PixiJS reads it. */
const scaleIn = (url) => /@([0-9.]+)x/.exec(url)?.[1];

async function project() {
  const files = NAMES.map(async (name, i) => [`${name}.png`, await png(flat([i, 0, 0, 255]))]);
  const imports = NAMES.map((name, i) => `import t${i} from './${name}.png?mipmaps';`);
  return folderWith({
    ...Object.fromEntries(await Promise.all(files)),
    'main.js': `${imports.join('\n')}\nglobalThis.baked = [t0, t1, t2];`,
  });
}

test.each(Object.keys(BUNDLERS))("%s keeps the scale in a file's name", async (name) => {
  const root = await project();
  await BUNDLERS[name].build(root);
  const emitted = readdirSync(path.join(root, 'dist'), { recursive: true });
  expect(
    emitted
      .filter((file) => file.endsWith('.ktx2'))
      .map(scaleIn)
      .sort(),
  ).toEqual(SCALES);
});

test("Vite's dev server keeps it too, and serves the file", async () => {
  const server = await startVite(viteConfig(await project()));
  const scales = [];
  for (const name of NAMES) {
    const { code } = await server.transformRequest(`/${name}.png?mipmaps`);
    const [, url] = /"url": "(.*?)"/.exec(code);
    expect((await fetch(new URL(url, server.url))).headers.get('content-type')).toBe('image/ktx2');
    scales.push(scaleIn(url));
  }
  expect(scales.sort()).toEqual(SCALES);
});
