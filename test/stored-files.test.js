// Files written by each released format version. They are never regenerated: every later release
// must open them.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { readMipmaps } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser, REPO, serve } from './support/browser.js';
import {
  CORNERS,
  flat,
  folderWith,
  largestDifference,
  levelsOf,
  png,
  quarters,
} from './support/images.js';
import { openThreePage } from './support/three-page.js';

// Version 1: `quarters(8)`, baked with `--wrap repeat,clamp` in each encoding.
const V1 = path.join(REPO, 'test/fixtures/v1');
const { textures } = JSON.parse(readFileSync(path.join(V1, 'manifest.json'), 'utf8'));

test.each(['ktx2.png.ktx2', 'webp.png.mipw'])('%s opens whole', async (name) => {
  const chain = await readMipmaps(readFileSync(path.join(V1, name)), { decodeImage });
  expect(chain).toMatchObject({
    width: 8,
    height: 8,
    depth: 1,
    format: 'rgba',
    type: 'unsigned_byte',
    colorSpace: 'srgb',
    premultiplied: false,
    flipY: false,
    wrap: ['repeat', 'clamp'],
    sourceWidth: 8,
    sourceHeight: 8,
  });
  expect(levelsOf(chain)).toEqual([
    ...[8, 4, 2].map((side) => [...quarters(side).data]),
    [126, 126, 126, 255],
  ]);
});

test("each of the manifest's entries draws through the loader", async () => {
  const [browser, server] = [await launchBrowser(), await serve()];
  onTestFinished(() => browser.close().then(server.close));
  const page = await openThreePage(browser, `${server.url}/blank.html`);
  const drawn = await page.evaluate(async (entries) => {
    const renderer = await kit.createRenderer('webgl');
    const ktx2 = new (await addon('KTX2Loader'))()
      .setTranscoderPath('/repo/node_modules/three/examples/jsm/libs/basis/')
      .detectSupport(renderer);
    const loader = new MipmapLoader(renderer)
      .setKTX2Loader(ktx2)
      .setPath('/repo/test/fixtures/v1/');
    const results = [];
    for (const entry of entries) {
      const texture = await loader.loadAsync(entry);
      results.push({
        encode: entry.encode,
        levels: texture.mipmaps.length,
        bottomLeft: (await kit.draw(renderer, texture, 8)).slice(0, 4),
      });
    }
    return results;
  }, Object.values(textures));
  expect(drawn.map(({ encode, levels }) => [encode, levels])).toEqual([
    ['ktx2', 4],
    ['uastc', 4],
    ['webp', 4],
  ]);
  for (const { bottomLeft } of drawn)
    expect(largestDifference(bottomLeft, CORNERS.bottomLeft)).toBeLessThanOrEqual(1);
});

test('the CLI adds to that manifest and loses nothing, even when it prunes', async () => {
  const cwd = folderWith({ 'new.png': await png(flat([0, 0, 0, 255])) });
  cpSync(V1, path.join(cwd, 'out'), { recursive: true });
  execFileSync(
    process.execPath,
    [
      path.join(REPO, 'packages/unplugin/bin/mipwright.js'),
      'bake',
      'new.png',
      '--out',
      'out',
      '--prune',
    ],
    { cwd },
  );
  expect(JSON.parse(readFileSync(path.join(cwd, 'out/manifest.json'), 'utf8')).textures).toEqual({
    ...textures,
    'new.png': expect.objectContaining({ url: 'new.png.ktx2', source: '../new.png' }),
  });
});

// From version 2: chains.json holds each file's description, and the start of each level's SHA-256.
const chains = ['v2', 'v3'].flatMap((version) => {
  const folder = path.join(REPO, 'test/fixtures', version);
  const described = JSON.parse(readFileSync(path.join(folder, 'chains.json'), 'utf8'));
  return Object.entries(described).map(([name, chain]) => [`${version}/${name}`, chain]);
});

test.each(chains)('%s gives the levels that it was baked with', async (name, chain) => {
  const file = readFileSync(path.join(REPO, 'test/fixtures', name));
  const { levels, ...info } = await readMipmaps(file, { decodeImage });
  const hashOf = ({ data }) => createHash('sha256').update(data).digest('hex').slice(0, 16);
  expect({ ...info, levels: levels.map(hashOf) }).toEqual(chain);
});
