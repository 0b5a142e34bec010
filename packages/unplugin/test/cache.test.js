import { readdirSync, rmSync, truncateSync, utimesSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, noise, png } from '../../../test/support/images.js';
import { Baker } from '../dist/baking/baker.js';
import { Cache, cacheAt } from '../dist/baking/cache.js';
import { writeAtomically } from '../dist/files.js';
import { project, runAsProcess } from './support/cli.js';
import { replaceInFs } from './support/faults.js';

const key = (i) => String(i).repeat(64);
const firstLetters = (dir) => readdirSync(dir).map((name) => name[0]);
let clock = 0;

/** One build that asks for these entries in order, in a cache that holds three. Gives its hits. */
async function build(dir, entries) {
  const cache = new Cache(dir, 3500);
  const hits = [];
  for (const i of entries) {
    const isHit = await cache.get(key(i));
    if (isHit) hits.push(i);
    if (isHit || (await cache.set(key(i), { bytes: new Uint8Array(1000) })))
      utimesSync(path.join(dir, `${key(i)}.baked`), ++clock, clock);
  }
  cache.endRun();
  return hits;
}

test('is pruned to its size, least recently used first, sparing other files', async () => {
  const dir = folderWith({ 'notes.txt': 'x'.repeat(9000) });
  for (let i = 1; i < 5; i++) await build(dir, [0, i]);
  expect(firstLetters(dir)).toEqual(['0', '3', '4', 'n']);
});

test('a project larger than the cache gets as many hits as fit, after an edit too', async () => {
  const dir = folderWith();
  await build(dir, [0, 1, 2, 3, 4]);
  expect(await build(dir, [0, 1, 2, 3, 4])).toEqual([0, 1, 2]);
  expect(await build(dir, [5, 1, 2, 3, 4])).toEqual([1, 2]);
  expect(await build(dir, [4, 3, 2, 1, 5])).toEqual([2, 1, 5]);
  expect(readdirSync(dir)).toHaveLength(3);
});

test('a bake says once that the cache is too small', async () => {
  const dir = folderWith();
  cacheAt(dir).mostBytes = 3000;
  const baker = new Baker(dir);
  const warnings = [];
  for (let seed = 1; seed <= 3; seed++) {
    const input = { images: [await png(noise(16, 16, seed))], options: {} };
    warnings.push((await baker.bakeInput(input)).warnings);
  }
  expect(warnings).toEqual([[], [expect.stringMatching(/cache is too small/)], []]);
});

test('the command prunes as it exits, and judges drafts by age alone', async () => {
  // No process has this id here, but one in another container may.
  const [fresh, stale] = ['fresh', 'stale'].map(
    (name) => `.${2 ** 22 + 1}.${name}.mipwright-draft`,
  );
  const old = `${key(0)}.baked`;
  const root = await project(['a.png'], {
    [`cache/${fresh}`]: 'x',
    [`cache/${stale}`]: 'x',
    [`cache/${old}`]: '',
  });
  truncateSync(path.join(root, 'cache', old), 2 * 2 ** 30);
  for (const name of [stale, old]) utimesSync(path.join(root, 'cache', name), 1, 1);
  expect((await runAsProcess(root, 'bake a.png -o out --cache-dir cache')).stderr).toBe('');
  const left = readdirSync(path.join(root, 'cache'));
  expect([left.length, left.includes(fresh), left.includes(old)]).toEqual([2, true, false]);
});

test('a write outlives the loss of its draft', async () => {
  const file = path.join(folderWith(), 'a');
  let losses = 1;
  replaceInFs('rename', (rename) => (draft, to) => {
    if (losses-- > 0) rmSync(draft);
    return rename(draft, to);
  });
  await writeAtomically(file, 'whole');
  expect(await fs.readFile(file, 'utf8')).toBe('whole');
});
