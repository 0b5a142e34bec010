// Slow: it runs the command many times.
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { namesIn, project, run } from './support/cli.js';

/** Permissions do not bind root, so the refusal is simulated. */
const LOCKED = `
  import fs from 'node:fs/promises';
  import { syncBuiltinESMExports } from 'node:module';
  const { readdir } = fs;
  fs.readdir = async (folder, options) => {
    if (folder.includes('locked')) throw Object.assign(new Error('denied'), { code: 'EACCES' });
    return readdir(folder, options);
  };
  syncBuiltinESMExports();`;

test('a folder search says what it skipped', async () => {
  const root = await project(['tx/a.png', 'tx/.old/b.png', 'tx/node_modules/c.png'], {
    'tx/art.PSD': '8BPS',
    'tx/deep/sky.dds': 'DDS ',
    'tx/theirs.ktx2': 'x',
    'tx/notes.txt': 'x',
  });
  symlinkSync('nowhere.png', `${root}/tx/broken.png`);
  const { code, stdout, stderr } = await run(root, 'bake tx -o out');
  expect(code).toBe(0);
  expect([...stderr.matchAll(/Skipped tx\/(.*?):/g)].map(([, name]) => name)).toEqual([
    'art.PSD',
    'broken.png',
    'deep/sky.dds',
    'theirs.ktx2',
  ]);
  expect(stdout).toContain('Left out 3 hidden or not images: *.txt, .old, node_modules');
  expect(namesIn(root)).toEqual(['a.png']);
});

test.each(['tx', 'tx/**/*.png'])('%s names an unreadable folder', async (input) => {
  const root = await project(['tx/a.png', 'tx/locked/b.png'], { 'deny.mjs': LOCKED });
  const { stderr } = await run(root, `bake ${input} -o out`, ['--import', './deny.mjs']);
  expect(stderr).toMatch(/Skipped tx\/locked: the folder cannot be read \(EACCES\)/);
  expect(namesIn(root)).toEqual(['a.png']);
});

test('a glob says nothing of what it would not have matched', async () => {
  const root = await project(['tx/a.png'], { 'tx/art.psd': '8BPS' });
  symlinkSync('nowhere', `${root}/tx/broken.txt`);
  symlinkSync('nowhere', `${root}/tx/broken.png`);
  expect((await run(root, 'bake tx/*.png -o out')).stderr).toBe(
    'warning: Skipped tx/broken.png: the link leads nowhere.\n',
  );
});

test.each(['tx', 'tx/**'])('%s says nothing of our own outputs', async (input) => {
  const root = await project(['tx/a.png']);
  await run(root, `bake ${input} -o tx/out`);
  const { stdout, stderr } = await run(root, `bake ${input} -o tx/out`);
  expect([stderr, stdout.includes('Left out')]).toEqual(['', false]);
  expect(namesIn(root, 'tx/out')).toEqual(['a.png']);
});

describe.each(['tx', 'tx/**/*.png'])('links under %s', (input) => {
  const OWN = ['a/x.png', 'b/y.png'];

  test.each([
    ['to its own folder', { 'tx/a/self': '.' }, OWN],
    ['to the top', { 'tx/a/up': '..' }, OWN],
    ['above the top', { 'tx/a/up': '../..' }, OWN],
    ['between two folders', { 'tx/a/b': '../b', 'tx/b/a': '../a' }, OWN],
    ['out and back', { 'tx/far': '../far', 'far/back': '../tx' }, [...OWN, 'far/z.png']],
  ])('a loop %s bakes each file once', async (_, links, names) => {
    const root = await project(['tx/a/x.png', 'tx/b/y.png', 'far/z.png']);
    for (const [link, target] of Object.entries(links)) symlinkSync(target, path.join(root, link));
    const { code, stderr } = await run(root, `bake ${input} -o out`);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/the link makes a loop/)]);
    expect(namesIn(root)).toEqual(names);
  });

  test('a link that makes no loop is a name of its own', async () => {
    const root = await project(['tx/v2/x.png']);
    symlinkSync('v2', `${root}/tx/latest`);
    symlinkSync('v2/x.png', `${root}/tx/y.png`);
    expect((await run(root, `bake ${input} -o out`)).stderr).toBe('');
    expect(namesIn(root)).toEqual(['latest/x.png', 'v2/x.png', 'y.png']);
  });
});

describe('a glob', () => {
  const files = ['tx/a.png', 'tx/a_normal.png', 'tx/ui/b.png'];

  test.each([
    ['tx/**/*.png !tx/**/*_normal.png', ['a.png', 'ui/b.png']],
    ['!**/*_normal.png tx', ['a.png', 'ui/b.png']],
    ['tx !tx/ui !tx/a.png !gone', ['a_normal.png']],
    ['tx/!(*_normal).png', ['a.png']],
  ])('%s takes %j', async (line, names) => {
    const root = await project(files);
    expect(await run(root, `bake ${line} -o out`)).toMatchObject({ code: 0, stderr: '' });
    expect(namesIn(root)).toEqual(names);
  });

  test('that only leaves files out is refused', async () => {
    expect(await run(await project(files), 'bake !tx/*.png -o out')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/only leaves files out/),
    });
  });

  test.each(['Pack(1)/[x]/*.png', 'Pack\\(1\\)/\\[x\\]/*.png'])(
    'may start with folders that have brackets, as %s',
    async (pattern) => {
      const root = await project(['Pack(1)/[x]/c.png']);
      expect((await run(root, `bake ${pattern} -o out`)).code).toBe(0);
      expect(namesIn(root)).toEqual(['c.png']);
    },
  );
});
