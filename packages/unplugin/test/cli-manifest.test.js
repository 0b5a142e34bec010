// Slow: it runs the command, at times in a process of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { bakeImage, folderWith, noise } from '../../../test/support/images.js';
import { RELEASE } from '../../../test/support/tiers.js';
import { BIN, manifestIn, namesIn, outputsIn, project, run } from './support/cli.js';

const QUIET = { code: 0, stderr: '' };

const ENTRY = {
  url: 'x.png.ktx2',
  width: 8,
  height: 8,
  depth: 1,
  format: 'rgba',
  type: 'unsigned_byte',
  colorSpace: 'srgb',
  levelCount: 4,
  sourceWidth: 8,
  sourceHeight: 8,
  encode: 'ktx2',
};
const listing = (entry) => ({ version: 1, textures: { 'x.png': entry } });

describe('a manifest that is not ours', () => {
  test.each([
    ['sounds and a bare url', { version: 1, textures: { hero: { url: 'x.png' } }, sounds: {} }],
    ['another map', { version: 1, textures: {}, sounds: {} }],
    ['another key beside our entries', { ...listing(ENTRY), note: 'mine' }],
    ['a bare url', listing({ url: 'x.png.ktx2' })],
    ['a list', { version: 1, textures: [] }],
    ['a number for a map', { version: 1, textures: 5 }],
    ['version 0', { version: 0, textures: {} }],
    ['version 2', { version: 2, textures: {} }],
    ['the url of an image', listing({ ...ENTRY, url: 'x.png' })],
    ['a url on a CDN', listing({ ...ENTRY, url: 'https://cdn.example/x.png.ktx2' })],
    ['a url above the folder', listing({ ...ENTRY, url: '../x.png.ktx2', source: 'gone' })],
    ['such a url, escaped', listing({ ...ENTRY, url: '%2e%2e%2Fx.png.ktx2', source: 'gone' })],
    ['an absolute url', listing({ ...ENTRY, url: '/x.png.ktx2' })],
    ['a broken escape', listing({ ...ENTRY, url: '5%.ktx2' })],
    ['a source that is no path', listing({ ...ENTRY, source: { by: 'me' } })],
    ['null', null],
    ['a merge conflict', '<<<<<<< HEAD\n{}'],
  ])('is refused before any work: %s', async (_, manifest) => {
    const text = typeof manifest === 'string' ? manifest : JSON.stringify(manifest);
    const root = await project(['a.png'], {
      'out/manifest.json': text,
      'x.png.ktx2': await bakeImage(noise(8, 8, 1)),
    });
    const { code, stderr } = await run(root, 'bake a.png -o out --prune');
    expect([code, stderr]).toEqual([1, expect.stringMatching(/not a mipwright manifest/)]);
    expect(readFileSync(`${root}/out/manifest.json`, 'utf8')).toBe(text);
    expect(outputsIn(root)).toEqual([]);
    expect(existsSync(`${root}/x.png.ktx2`)).toBe(true);
  });
});

describe('a manifest of ours', () => {
  test.each([
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('is read as %s', async (_, save) => {
    const textures = { 'É 5%#:.png': { ...ENTRY, url: '%C3%89%205%25%23%3A.png.ktx2' } };
    const root = await project(['a.png'], {
      'out/manifest.json': save(JSON.stringify({ version: 1, textures })),
      'out/É 5%#:.png.ktx2': 'x',
    });
    expect(await run(root, 'bake a.png -o out')).toMatchObject(QUIET);
    expect(manifestIn(root).textures).toEqual({ ...textures, 'a.png': expect.anything() });
  });

  test('may be empty, and stays a link if it is one', async () => {
    const root = await project(['a.png'], { 'kept.json': '{"version":1,"textures":{}}' });
    mkdirSync(`${root}/out`);
    symlinkSync('../kept.json', `${root}/out/manifest.json`);
    expect(await run(root, 'bake a.png -o out')).toMatchObject(QUIET);
    expect(lstatSync(`${root}/out/manifest.json`).isSymbolicLink()).toBe(true);
    expect(namesIn(root)).toEqual(['a.png']);
  });

  test("keeps the user's fields, and gains a source without a warning", async () => {
    const root = await project(['x.png'], {
      'out/manifest.json': JSON.stringify(listing({ ...ENTRY, credit: 'Ada' })),
    });
    expect(await run(root, 'bake x.png -o out --levels 2')).toMatchObject(QUIET);
    expect(manifestIn(root)).toEqual(
      listing({ ...ENTRY, levelCount: 2, source: '../x.png', credit: 'Ada' }),
    );
  });

  test('takes __proto__ and constructor as names', async () => {
    const root = await project(['a.png', 'constructor']);
    cpSync(`${root}/a.png`, `${root}/__proto__`);
    expect(await run(root, 'bake __proto__ constructor -o out')).toMatchObject(QUIET);
    expect(await run(root, 'bake a.png -o out --prune')).toMatchObject(QUIET);
    expect(namesIn(root)).toEqual(['__proto__', 'a.png', 'constructor']);
    rmSync(`${root}/__proto__`);
    await run(root, 'bake a.png -o out --prune');
    expect(outputsIn(root)).toEqual(['a.png.ktx2', 'constructor.ktx2']);
  });

  test("takes over a killed run's lock", async () => {
    const root = await project(['a.png']);
    mkdirSync(`${root}/out/manifest.json.lock`, { recursive: true });
    utimesSync(`${root}/out/manifest.json.lock`, 1, 1);
    expect(await run(root, 'bake a.png -o out')).toMatchObject(QUIET);
    expect(outputsIn(root)).toEqual(['a.png.ktx2']);
  });
});

describe('sources', () => {
  const TWO = ['tx/wood/albedo.png', 'tx/stone/albedo.png'];

  test.each(['ktx2', 'webp'])('another source gets a warning, with encode=%s', async (encode) => {
    const root = await project(TWO);
    await run(root, 'bake tx/wood -o out');
    const { code, stderr } = await run(root, `bake tx/stone -o out --encode ${encode}`);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/warning: .*stone.*wood.*--base/)]);
    expect(manifestIn(root).textures['albedo.png'].source).toBe('../tx/stone/albedo.png');
  });

  test('--base keeps both, however it is spelled', async () => {
    const root = await project(TWO);
    symlinkSync('tx', `${root}/link`);
    expect(await run(root, 'bake tx/wood -o out --base tx')).toMatchObject(QUIET);
    expect(await run(root, 'bake tx/stone/*.png -o out --base link/')).toMatchObject(QUIET);
    expect(manifestIn(root)).toMatchObject({
      version: 1,
      textures: {
        'wood/albedo.png': { url: 'wood/albedo.png.ktx2', source: '../tx/wood/albedo.png' },
        'stone/albedo.png': { url: 'stone/albedo.png.ktx2', source: '../tx/stone/albedo.png' },
      },
    });
  });

  test('the same source is quiet: in a moved checkout, from elsewhere, through links', async () => {
    const root = await project(['old/tx/a.png']);
    await run(`${root}/old`, 'bake tx -o out');
    mkdirSync(`${root}/deep`);
    renameSync(`${root}/old`, `${root}/deep/new`);
    symlinkSync('deep/new', `${root}/checkout`);
    symlinkSync('deep/new/out', `${root}/out`);
    for (const [cwd, line] of [
      ['deep/new', 'tx -o out'],
      ['deep/new/tx', 'a.png -o ../out'],
      ['', 'checkout/tx -o out'],
    ]) {
      expect(await run(path.join(root, cwd), `bake ${line} --prune`)).toMatchObject(QUIET);
      expect(manifestIn(root).textures['a.png'].source).toBe('../tx/a.png');
    }
  });
});

describe('names that differ only in case', () => {
  const probe = folderWith({ a: '' });
  const testWithCase = test.skipIf(existsSync(`${probe}/A`));

  testWithCase('get a warning where the disk tells them apart', async () => {
    const root = await project(['tx/Wall.png', 'tx/wall.png']);
    const { code, stderr } = await run(root, 'bake tx -o out');
    expect([code, stderr]).toEqual([0, expect.stringMatching(/differ only in letter case/)]);
    expect(outputsIn(root)).toEqual(['Wall.png.ktx2', 'wall.png.ktx2']);
  });

  /** A link makes out/A and out/a one folder, as a disk that ignores case does. */
  async function ignoringCase() {
    const root = await project(['tx/A/x.png', 'tx/a/x.png']);
    mkdirSync(`${root}/out/a`, { recursive: true });
    symlinkSync('a', `${root}/out/A`);
    return root;
  }

  testWithCase('never share a file where it does not', async () => {
    const root = await ignoringCase();
    const { code, stderr } = await run(root, 'bake tx -o out');
    expect([code, stderr]).toEqual([1, expect.stringMatching(/same file as that of/)]);
    expect(namesIn(root)).toHaveLength(1);
  });

  testWithCase('do not make --prune remove the new file for the old name', async () => {
    const root = await ignoringCase();
    await run(root, 'bake tx/A -o out --base tx');
    rmSync(`${root}/tx/A`, { recursive: true });
    expect((await run(root, 'bake tx -o out --prune')).stderr).toMatch(/replaced the output/);
    expect(namesIn(root)).toEqual(['a/x.png']);
    expect(readdirSync(`${root}/out/a`)).toEqual(['x.png.ktx2']);
  });
});

describe('a run that is cut short', RELEASE, () => {
  const NAMES = Array.from({ length: 40 }, (_, i) => `tx/${i}.png`);
  const start = (cwd, stdio) =>
    spawn(process.execPath, [BIN, 'bake', 'tx', '-o', 'out', '--no-cache'], { cwd, stdio });

  test('a closed pipe costs nothing', async () => {
    const root = await project(NAMES, { 'tx/warns.psd': '' });
    const child = start(root);
    child.stderr.destroy();
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await once(child, 'exit')).toEqual([0, null]);
    expect(namesIn(root)).toHaveLength(NAMES.length);
  });

  test.skipIf(!existsSync('/dev/full'))('a full log costs only the exit code', async () => {
    const root = await project(NAMES);
    const full = openSync('/dev/full', 'w');
    expect(await once(start(root, ['ignore', full, 'ignore']), 'exit')).toEqual([1, null]);
    closeSync(full);
    expect(namesIn(root)).toHaveLength(NAMES.length);
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s lists just what was written', async (signal) => {
    const root = await project(NAMES, {}, 256);
    const child = start(root);
    await once(child.stdout, 'data');
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    const urls = Object.values(manifestIn(root).textures).map(({ url }) => url);
    expect(urls.sort()).toEqual(outputsIn(root));
    expect(urls.length).toBeGreaterThan(0);
    expect(urls.length).toBeLessThan(NAMES.length);
  });
});
