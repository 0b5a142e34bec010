// Slow: it compresses a level of a gibibyte, and starts processes.
// Alone: the compressor's init() works once in a process.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { compress, decompress, init } from '@bokuweb/zstd-wasm';
import { buildMipmaps, readMipmaps, writeKtx2 } from '@mipwright/core';
import { expect, test } from 'vitest';
import {
  bakeFile,
  bakeImage,
  CORNERS,
  folderWith,
  levelsOf,
  noise,
  quarters,
  toSharp,
} from '../../../test/support/images.js';
import { RELEASE } from '../../../test/support/tiers.js';

const PACKAGE = path.resolve(import.meta.dirname, '..');
const image = noise(512, 512);
const right = buildMipmaps(image, { preset: 'color' }).levels[0].data;
const bakesRightly = async () =>
  Buffer.from((await readMipmaps(await bakeImage(image))).levels[0].data).equals(right);

test("the app's own use of the compressor spoils neither its results nor ours", async () => {
  expect(await bakesRightly()).toBe(true);
  await init();
  const theirs = compress(image.data);
  expect(await bakesRightly()).toBe(true);
  expect(Buffer.from(decompress(theirs)).equals(image.data)).toBe(true);
});

test('a level of several frames is read whole, and not with one missing', async () => {
  await init();
  const chain = buildMipmaps(noise(16, 16));
  const inFrames = (count) => (level) =>
    Buffer.concat(
      [level.subarray(0, 2), level.subarray(2)].slice(0, count).map((part) => compress(part)),
    );
  expect(levelsOf(await readMipmaps(writeKtx2(chain, { zstd: inFrames(2) })))).toEqual(
    levelsOf(chain),
  );
  await expect(readMipmaps(writeKtx2(chain, { zstd: inFrames(1) }))).rejects.toThrow(/wrong size/);
});

test('8192x8192 floats bake, and so does the next image', RELEASE, async () => {
  const file = await toSharp(quarters(2))
    .resize(8192, 8192, { kernel: 'nearest' })
    .png()
    .toBuffer();
  const { bytes } = await bakeFile(file, { preset: 'data', type: 'float', levels: 1 });
  const [{ data }] = (await readMipmaps(bytes)).levels;
  const texelAt = (x, y) =>
    [...data.subarray(4 * (y * 8192 + x), 4 * (y * 8192 + x + 1))].map((v) => Math.round(v * 255));
  for (let y = 0; y < 8192; y += 97) {
    const [left, right] = Object.values(CORNERS).slice(y < 4096 ? 0 : 2);
    expect([texelAt(0, y), texelAt(8191, y)]).toEqual([left, right]);
  }
  expect(texelAt(8191, 8191)).toEqual(CORNERS.bottomRight);
  expect(await bakesRightly()).toBe(true);
});

test("the cache key changes with a codec's version, and with that of what the codec uses", () => {
  const root = folderWith();
  for (const name of ['package.json', 'dist/engine-version.txt', 'dist/baking/versions.js']) {
    cpSync(path.join(PACKAGE, name), path.join(root, name));
  }
  const keyWith = (sharp, libvips) => {
    for (const manifest of [
      { name: 'sharp', version: sharp, optionalDependencies: { libvips: '*', absent: '*' } },
      { name: 'libvips', version: libvips },
    ]) {
      const folder = path.join(root, 'node_modules', manifest.name);
      mkdirSync(folder, { recursive: true });
      writeFileSync(path.join(folder, 'package.json'), JSON.stringify(manifest));
    }
    const script = "import('./dist/baking/versions.js').then((m) => console.log(m.ENGINE_VERSION))";
    return execFileSync(process.execPath, ['-e', script], { cwd: root, encoding: 'utf8' });
  };
  const keys = [keyWith('1', '1'), keyWith('2', '1'), keyWith('1', '2')];
  expect(new Set(keys).size).toBe(3);
  expect(keyWith('1', '1')).toBe(keys[0]);
});
