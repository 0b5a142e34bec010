import { readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Rules } from '../dist/plugin/rules.js';
import { namesIn, outputsIn, project, run } from './support/cli.js';
import { replaceInFs } from './support/faults.js';

function withWindowsPaths(names, work) {
  const own = Object.fromEntries(names.map((name) => [name, path[name]]));
  for (const name of names) path[name] = path.win32[name];
  onTestFinished(() => void Object.assign(path, own));
  return work();
}

test.each([
  [path.win32.resolve('C:\\game', 'textures/*_normal.tga'), ['textures/a_normal.tga']],
  ['c:\\game\\textures\\*_normal.tga', ['textures/a_normal.tga']],
  ['textures\\**\\{a,b}.tga', ['textures/a.tga']],
  ['!textures\\*', ['(ui)/a.tga']],
  ['C:\\game\\(ui)\\*', ['(ui)/a.tga']],
  ['\\(ui\\)/**', ['(ui)/a.tga']],
])('the rule %s applies', (include, expected) => {
  const rules = new Rules({ rules: [{ include, options: { bleed: true } }] }, 'C:\\game');
  const matches = (name) => rules.optionsFor(path.win32.join('C:\\game', name), expect.fail).bleed;
  const files = ['textures/a_normal.tga', 'textures/a.tga', '(ui)/a.tga'];
  expect(withWindowsPaths(['sep', 'relative', 'isAbsolute'], () => files.filter(matches))).toEqual(
    expected,
  );
});

test('the command takes globs with backslashes', async () => {
  const root = await project(['tx/a.png', 'tx/b_normal.png']);
  const line = 'bake tx\\*.png !tx\\*_normal.png -o out';
  expect(await withWindowsPaths(['sep'], () => run(root, line))).toMatchObject({
    code: 0,
    stderr: '',
  });
  expect(namesIn(root)).toEqual(['a.png']);
});

/** Fails as Windows does while another program has a file open, `times` for each file. */
function makeBusy(name, times, file = /./) {
  const failures = new Map();
  replaceInFs(name, (real) => async (...paths) => {
    const target = paths.at(-1);
    failures.set(target, (failures.get(target) ?? 0) + 1);
    if (!file.test(target) || failures.get(target) > times) return real(...paths);
    throw Object.assign(new Error('operation not permitted'), { code: 'EPERM' });
  });
}

test('a file that is open for a moment is replaced or pruned after it', async () => {
  const root = await project(['tx/a.png', 'tx/b.png']);
  await run(root, 'bake tx -o out');
  rmSync(`${root}/tx/b.png`);
  for (const name of ['rename', 'unlink', 'rmdir']) makeBusy(name, 3);
  expect(await run(root, 'bake tx -o out --prune')).toMatchObject({ code: 0, stderr: '' });
  expect([namesIn(root), outputsIn(root)]).toEqual([['a.png'], ['a.png.ktx2']]);
});

test('a manifest that stays open is named, and still lists only what exists', async () => {
  const root = await project(['tx/a.png', 'tx/b.png']);
  await run(root, 'bake tx -o out');
  rmSync(`${root}/tx/b.png`);
  makeBusy('rename', Number.POSITIVE_INFINITY, /manifest/);
  expect(await run(root, 'bake tx -o out --prune')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/manifest\.json cannot be changed \(EPERM\)\. Close the program/),
  });
  expect(readdirSync(`${root}/out`)).toEqual(['a.png.ktx2', 'b.png.ktx2', 'manifest.json']);
});
