// `auto` against `ktx2`, in Node and in Chromium.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadChain } from '@mipwright/core/runtime';
import { decodeImage } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { globSync } from 'tinyglobby';
import { describe, expect, test } from 'vitest';
import { bakeFile, dataUrl, noise, photoLike, png } from './support/images.js';
import { useBrowser } from './support/pages.js';
import { describeShared, shared } from './support/shared.js';
import { RELEASE } from './support/tiers.js';

const open = useBrowser();

const READERS = [{}, { maxSize: 200, flipY: true }, { maxSize: 16 }];
const PRESETS = {
  colour: ['color'],
  cutout: ['cutout', 'color'],
  sprite: ['cutout', 'color'],
  normal: ['normal', 'data'],
  icc: ['color', 'data'],
  height: ['data'],
  pngsuite: ['color', 'data'],
};

async function hashesInNode(bytes) {
  const hashes = [];
  for (const options of READERS) {
    const { levels } = await loadChain(dataUrl(bytes), { ...options, decodeImage });
    hashes.push(levels.map(({ data }) => createHash('sha1').update(data).digest('hex')));
  }
  return hashes;
}

/** Runs in the page. */
async function hashesInPage([url, readers]) {
  const hashOf = async ({ data }) =>
    new Uint8Array(await crypto.subtle.digest('SHA-1', data)).toHex();
  const hashes = [];
  for (const options of readers) {
    hashes.push(await Promise.all((await runtime.loadChain(url, options)).levels.map(hashOf)));
  }
  return hashes;
}

/** Gives a function that bakes a file, and holds it to ktx2's levels in both places. */
async function comparer() {
  const routes = {};
  const page = await open(routes);
  await page.evaluate(
    `import('@mipwright/core/runtime').then((runtime) => void Object.assign(globalThis, { runtime }))`,
  );
  return async (name, file, options) => {
    const baked = await bakeFile(file, options);
    const expected = await hashesInNode(
      (await bakeFile(file, { ...options, encode: 'ktx2' })).bytes,
    );
    routes['/a'] = baked.bytes;
    expect.soft(await hashesInNode(baked.bytes), `${name} in Node`).toEqual(expected);
    expect
      .soft(await page.evaluate(hashesInPage, ['/a', READERS]), `${name} in Chromium`)
      .toEqual(expected);
    return baked;
  };
}

test('generated files give the levels of ktx2', RELEASE, async () => {
  const compare = await comparer();
  const photo = () => photoLike(301, 203);
  for (const [name, image] of Object.entries({
    '4:2:0': photo().jpeg(),
    '4:4:4': photo().jpeg({ chromaSubsampling: '4:4:4', progressive: true }),
    grey: photo().toColourspace('b-w').jpeg(),
    turned: photo().withMetadata({ orientation: 7 }).jpeg(),
    webp: photo().webp(),
    palette: photo().png({ palette: true, colours: 16 }),
    translucent: sharp(await png(noise(300, 200))),
  })) {
    const file = await image.toBuffer();
    for (const preset of ['cutout', 'normal']) {
      await compare(name, file, { preset, encode: 'source' });
      const { bytes } = await bakeFile(file, { preset, encode: 'auto' });
      expect(bytes.length).toBeLessThanOrEqual(file.length + 16_000);
    }
  }
});

test('a 4096x4096 photo baked at 256 does not ship its source', RELEASE, async () => {
  const file = await photoLike(4096).jpeg().toBuffer();
  const { bytes, info } = await bakeFile(file, { encode: 'auto', maxSize: 256 });
  expect(info.encode).not.toBe('source');
  expect(bytes.length).toBeLessThan(file.length / 10);
});

describeShared('real files', () => {
  const CONVERTED = /cmyk|2020|P3-|gbr/;
  const folders = globSync('*', { cwd: shared('images'), onlyDirectories: true });
  const withImages = folders
    .map((folder) => folder.slice(0, -1))
    .filter((name) => name !== 'licences');

  test.each(withImages)('in %s give the levels of ktx2', { timeout: 900_000 }, async (folder) => {
    const compare = await comparer();
    const names = globSync(`${folder}/*`, { cwd: shared('images'), ignore: ['**/*.glb'] });
    expect(names.length).toBeGreaterThan(0);
    for (const name of names) {
      const file = readFileSync(shared(`images/${name}`));
      const isOrdinary =
        /\.(png|jpg|webp)$/.test(name) && (await sharp(file).metadata()).depth === 'uchar';
      for (const preset of PRESETS[folder] ?? ['color']) {
        const { bytes } = await compare(name, file, { preset, encode: 'auto' });
        if (!isOrdinary || (CONVERTED.test(name) && preset === 'color')) continue;
        expect.soft(bytes.length, name).toBeLessThanOrEqual(file.length + 16_000);
        // So small a file is smaller still without its source, which must decode alike all the same.
        if (folder === 'pngsuite' && preset === 'data')
          await compare(name, file, { preset, encode: 'source' });
      }
    }
  });
});

describe('a source file that is still arriving', () => {
  const baked = async () =>
    (await bakeFile(await photoLike(1024).jpeg().toBuffer(), { encode: 'auto' })).bytes;

  test('draws from its first 16 KB under progressive, and then in full', async () => {
    const file = await baked();
    let sendRest;
    const page = await open({
      '/a': (_, response) => {
        response.write(file.subarray(0, 16_000));
        sendRest = () => response.end(file.subarray(16_000));
      },
    });
    const early = await page.evaluate(async () => {
      globalThis.renderer = await kit.createRenderer('webgl');
      const loader = new MipmapLoader(renderer).withOptions({ progressive: true });
      globalThis.loaded = new Promise(
        (resolve) => (globalThis.texture = loader.load('/a', resolve)),
      );
      while (texture.image.width < 64) await new Promise((resolve) => setTimeout(resolve, 10));
      return kit.draw(renderer, texture, 32);
    });
    sendRest();
    const late = await page.evaluate(async () => [
      (await loaded).image.width,
      await kit.draw(renderer, texture, 32),
    ]);
    expect(new Set(early).size).toBeGreaterThan(20);
    expect(late).toEqual([1024, early]);
    expect(page.problems).toEqual([]);
  });

  test('is not downloaded further under a limit that its small levels meet', async () => {
    const file = await baked();
    let closed;
    const page = await open({
      '/a': (_, response) => {
        closed = new Promise((resolve) => response.on('close', () => resolve(true)));
        response.write(file.subarray(0, 16_000));
      },
    });
    const width = await page.evaluate(
      async () =>
        (await new MipmapLoader().withOptions({ maxSize: 127 }).loadAsync('/a')).image.width,
    );
    expect(width).toBe(64);
    expect(await Promise.race([closed, sleep(30_000, false, { ref: false })])).toBe(true);
  });
});
