import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildMipmaps, readMipmaps } from '@mipwright/core';
import { describe, expect, test, vi } from 'vitest';
import {
  flat,
  folderWith,
  levelsOf,
  noise,
  photoLike,
  png,
  tga,
} from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { BUNDLERS } from './support/bundlers.js';

const picture = noise(57, 23);
const ODD_NAME = 'Ünï "q" it\'s 100% `x`.PNG';
const IMPORTS = {
  wall: './wall.png?mipmaps',
  half: './wall.png?mipmaps&type=half',
  bumps: './maps/wall_normal.png?maxSize=16&mipmaps',
  odd: `./${ODD_NAME}?mipmaps&Preset=DATA&flip-y`,
};
const main = `${Object.entries(IMPORTS)
  .map(([name, from]) => `import ${name} from ${JSON.stringify(from)};`)
  .join('\n')}
globalThis.baked = { ${Object.keys(IMPORTS)} };`;

async function fixture(extra) {
  const file = await png(picture);
  return folderWith({
    'main.js': main,
    'wall.png': file,
    'maps/wall_normal.png': file,
    [ODD_NAME]: file,
    ...extra,
  });
}

function settingsFor(root) {
  const rules = [{ include: '**/*_normal.*', options: { preset: 'normal', maxSize: 4 } }];
  return {
    options: {
      defaults: { filter: 'triangle', maxSize: 32 },
      rules,
      cacheDir: path.join(root, 'cache'),
    },
  };
}

function outputs(root, pattern) {
  const names = readdirSync(path.join(root, 'dist'), { recursive: true }).filter((name) =>
    pattern.test(name),
  );
  return Object.fromEntries(
    names.map((name) => [name, readFileSync(path.join(root, 'dist', name))]),
  );
}

const open = useBrowser();

/** A page that has run the build's main.js. */
async function openBuild(root, routes) {
  const built = Object.entries(outputs(root, /\.\w+$/)).map(([name, bytes]) => [
    `/${name.replaceAll(path.sep, '/')}`,
    bytes,
  ]);
  const page = await open({ ...Object.fromEntries(built), ...routes });
  await page.evaluate("import('/main.js').then(() => {})");
  return page;
}

describe.each(Object.entries(BUNDLERS))('%s', (name, bundler) => {
  test('every level on the GPU is what buildMipmaps gives, baked and at runtime', async () => {
    const root = await fixture();
    await bundler.build(root, settingsFor(root));
    expect(Object.keys(outputs(root, /-[\w-]{8,}\.ktx2$/))).toHaveLength(4);

    const page = await openBuild(root, { '/plain.png': await png(picture) });
    const seen = await page.evaluate(async () => {
      const renderer = await kit.createRenderer('webgl');
      const loader = new MipmapLoader(renderer).withOptions({
        flipY: false,
        filter: 'triangle',
        maxSize: 32,
      });
      const read = async (source) => kit.readLevelBytes(renderer, await loader.loadAsync(source));
      const half = await loader.loadAsync(baked.half);
      return {
        baked,
        wall: await read(baked.wall),
        bumps: await read(baked.bumps),
        odd: await read(baked.odd),
        runtime: await read('/plain.png'),
        half: kit.cpuLevels(half),
        halfType: half.type === THREE.HalfFloatType,
      };
    });

    const expected = (options) =>
      levelsOf(
        buildMipmaps(picture, { preset: 'color', filter: 'triangle', maxSize: 32, ...options }),
      );
    expect(seen.wall).toEqual(expected());
    expect(seen.runtime).toEqual(expected());
    expect(seen.half).toEqual(expected({ type: 'half_float' }));
    expect(seen.halfType).toBe(true);
    expect(seen.bumps).toEqual(expected({ preset: 'normal', maxSize: 16 }));
    const flippedBack = buildMipmaps(picture, {
      filter: 'triangle',
      maxSize: 32,
      flipY: true,
    }).levels.map((level) => [...buildMipmaps(level, { flipY: true, levels: 1 }).levels[0].data]);
    expect(seen.odd).toEqual(flippedBack);
    expect(seen.baked.wall).toEqual({
      url: expect.stringMatching(/wall-.*\.ktx2$/),
      width: 32,
      height: 8,
      depth: 1,
      format: 'rgba',
      type: 'unsigned_byte',
      colorSpace: 'srgb',
      levelCount: 6,
      sourceWidth: 57,
      sourceHeight: 23,
      encode: 'ktx2',
    });
    expect(page.problems).toEqual([]);
  });

  test('emits what auto picked, and the import says which', async () => {
    const root = await fixture({
      'main.js': `import photo from './a.jpg?mipmaps&encode=auto';
        import tiny from './a.jpg?mipmaps&encode=auto&maxSize=4';
        globalThis.baked = [photo, tiny];`,
      'a.jpg': await photoLike(256).jpeg().toBuffer(),
    });
    await bundler.build(root);
    const page = await openBuild(root);
    const [photo, tiny] = await page.evaluate(() =>
      Promise.all(
        baked.map(async (entry) => {
          const { mipmaps } = await new MipmapLoader().loadAsync(entry);
          return [entry.encode, entry.url.split('.').pop(), mipmaps.length];
        }),
      ),
    );
    expect(photo).toEqual(['source', 'mipw', 9]);
    expect(tiny).toEqual(['webp', 'mipw', 3]);
  });

  test.each([false, true])(
    'leaves plain images and fonts alone (asset rules: %s)',
    async (assetRules) => {
      // Without rules, only Vite imports files; webpack and Rspack take them from new URL().
      const imports = assetRules || name === 'vite';
      const plain = imports
        ? "import image from './wall.png'; import font from './font.woff2'; globalThis.plain = [image, font];"
        : "globalThis.plain = [new URL('./wall.png', import.meta.url), new URL('./font.woff2', import.meta.url)];";
      const font = noise(64, 64).data;
      const without = await fixture({ 'main.js': plain, 'font.woff2': font });
      const beside = await fixture({ 'main.js': `${plain}\n${main}`, 'font.woff2': font });
      await bundler.build(without, { assetRules, withPlugin: false });
      await bundler.build(beside, { assetRules, ...settingsFor(beside) });
      const files = outputs(beside, /\.(png|woff2)$/i);
      expect(files).toEqual(outputs(without, /\.(png|woff2)$/i));
      expect(Object.keys(files)).toHaveLength(imports || /pack$/.test(name) ? 2 : 0);
      expect(Object.keys(outputs(beside, /\.ktx2$/))).toHaveLength(4);
    },
  );

  test('a second build bakes nothing, and gives what a cold build elsewhere gives', async () => {
    const [root, elsewhere] = [await fixture(), await fixture()];
    await bundler.build(root, settingsFor(root));
    const first = outputs(root, /\.ktx2$/);
    // Baking again would replace an entry, and so change its inode.
    const inodes = () =>
      readdirSync(path.join(root, 'cache')).map(
        (entry) => statSync(path.join(root, 'cache', entry)).ino,
      );
    const before = inodes();
    await bundler.build(root, settingsFor(root));
    await bundler.build(elsewhere, settingsFor(elsewhere));
    expect(before).toHaveLength(4);
    expect(inodes()).toEqual(before);
    expect(outputs(root, /\.ktx2$/)).toEqual(first);
    expect(outputs(elsewhere, /\.ktx2$/)).toEqual(first);
  });

  test.each([
    ['./wall.png?mipmaps&type=flaot', /wall\.png.*"flaot".*Did you mean "float"/s],
    ['./wall.png?mipmaps&maxSise=4', /wall\.png.*"maxSise".*Did you mean "maxSize"/s],
    ['./notes.png?mipmaps', /notes\.png.*not an image/s],
    ['./missing.png?mipmaps', /(resolve.*missing\.png|missing\.png.*not exist)/is],
  ])('fails on %s, naming the cause', async (from, message) => {
    const root = await fixture({
      'main.js': `import t from '${from}'; console.log(t);`,
      'notes.png': 'some words',
    });
    await expect(bundler.build(root, settingsFor(root))).rejects.toThrow(message);
  });

  const colors = async (root) =>
    Promise.all(
      Object.values(outputs(root, /\.ktx2$/)).map(async (file) =>
        (await readMipmaps(file)).levels.at(-1).data.join(),
      ),
    );
  const redFixture = () =>
    folderWith({
      'main.js': "import t from './a.tga?mipmaps'; console.log(t);",
      'a.tga': tga(flat([255, 0, 0, 255])),
    });

  test('sees a change that keeps size and mtime', async () => {
    const root = redFixture();
    const file = path.join(root, 'a.tga');
    utimesSync(file, 1e9, 1e9);
    await bundler.build(root, settingsFor(root));
    writeFileSync(file, tga(flat([0, 0, 255, 255])));
    utimesSync(file, 1e9, 1e9);
    await bundler.build(root, settingsFor(root));
    expect(await colors(root)).toContain('0,0,255,255');
  });

  test('watch mode picks up an edited image', async () => {
    const root = redFixture();
    const stop = await bundler.watch(root);
    try {
      await vi.waitFor(async () => expect(await colors(root)).toContain('255,0,0,255'), 60_000);
      const edit = async () => {
        // A watcher may start a moment after the first build ends, so the edit is repeated.
        if (!(await colors(root)).includes('0,0,255,255'))
          writeFileSync(path.join(root, 'a.tga'), tga(flat([0, 0, 255, 255])));
        expect(await colors(root)).toContain('0,0,255,255');
      };
      await vi.waitFor(edit, { timeout: 60_000, interval: 1000 });
    } finally {
      await stop();
    }
  });
});
