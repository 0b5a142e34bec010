// Slow: it runs the command many times.
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { read, write } from 'ktx-parse';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { bakeImage, noise } from '../../../test/support/images.js';
import { namesIn, project, run } from './support/cli.js';

const QUIET = { code: 0, stderr: '' };

async function otherToolsKtx2() {
  const container = read(await bakeImage(noise(8, 8, 7)));
  container.keyValue = { KTXwriter: 'toktx v4' };
  return Buffer.from(write(container, { keepWriter: true }));
}

describe('bake', () => {
  test("never writes over a user's file, and bakes the rest", async () => {
    const theirs = {
      'out/a.png.ktx2': await otherToolsKtx2(),
      'out/b.png.ktx2': Buffer.from('notes'),
      'out/c.png.ktx2/inside.txt': Buffer.from('notes'),
      'out/.mine.mipwright-draft': Buffer.from('notes'),
    };
    const root = await project(['tx/a.png', 'tx/b.png', 'tx/c.png', 'tx/d.png'], theirs);
    const { code, stderr } = await run(root, 'bake tx -o out');
    expect([code, stderr.match(/mipwright did not bake it/g).length]).toEqual([1, 3]);
    for (const [name, bytes] of Object.entries(theirs))
      expect(readFileSync(path.join(root, name))).toEqual(bytes);
    expect(namesIn(root)).toEqual(['d.png']);
  });

  test("mends a damaged output, but leaves another tool's that took its place", async () => {
    const root = await project(['tx/a.png', 'tx/b.png']);
    await run(root, 'bake tx -o out');
    const [whole, theirs] = [readFileSync(`${root}/out/a.png.ktx2`), await otherToolsKtx2()];
    writeFileSync(`${root}/out/a.png.ktx2`, whole.subarray(0, 50));
    writeFileSync(`${root}/out/b.png.ktx2`, theirs);
    expect((await run(root, 'bake tx -o out')).code).toBe(1);
    expect(readFileSync(`${root}/out/a.png.ktx2`)).toEqual(whole);
    expect(readFileSync(`${root}/out/b.png.ktx2`)).toEqual(theirs);
  });

  test.each(['ktx2', 'webp', 'source', 'uastc', 'etc1s'])(
    'knows its own %s file without a manifest',
    async (encode) => {
      const root = await project(['a.png']);
      await run(root, `bake a.png -o out --encode ${encode}`);
      rmSync(`${root}/out/manifest.json`);
      expect((await run(root, `bake a.png -o out --encode ${encode}`)).code).toBe(0);
      expect(namesIn(root)).toEqual(['a.png']);
    },
  );

  test('never writes over an input', async () => {
    const root = await project(['a.png', 'a.png.ktx2']);
    const before = readFileSync(`${root}/a.png.ktx2`);
    expect((await run(root, 'bake a.png a.png.ktx2 -o .')).stderr).toMatch(/is an input too/);
    expect(readFileSync(`${root}/a.png.ktx2`)).toEqual(before);
  });

  test("never takes the manifest's place", async () => {
    const root = await project(['tx/manifest.json/a.png', 'tx/b.png']);
    expect((await run(root, 'bake tx -o out')).stderr).toMatch(/manifest's place/);
    expect(namesIn(root)).toEqual(['b.png']);
  });

  test.each([
    ['out/manifest.json.lock', /not mipwright's lock/],
    ['out/manifest.json.lock/inside', /not mipwright's lock/],
    ['out/manifest.json/inside', /not a mipwright manifest/],
    ['out', /not a folder/],
  ])("stops at the user's %s", async (name, message) => {
    const root = await project(['a.png'], { [name]: 'mine' });
    const { code, stderr } = await run(root, 'bake a.png -o out');
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(readFileSync(path.join(root, name), 'utf8')).toBe('mine');
  });
});

describe('inspect --sheet', () => {
  test('never writes over a source, a baked file or the manifest', async () => {
    const root = await project(['tx/a.png']);
    await run(root, 'bake tx -o out');
    symlinkSync('tx', `${root}/link`);
    for (const [file, sheet] of [
      ['out/a.png.ktx2', 'tx/a.png'],
      ['tx/a.png', 'link/a.png'],
      ['tx/a.png', 'out/a.png.ktx2'],
      ['tx/a.png', 'out/manifest.json'],
    ]) {
      const before = readFileSync(path.join(root, sheet));
      const { code, stderr } = await run(root, `inspect ${file} --sheet ${sheet}`);
      expect(code).not.toBe(0);
      expect(stderr).toMatch(/--sheet would overwrite/);
      expect(readFileSync(path.join(root, sheet))).toEqual(before);
    }
  });

  test('replaces an earlier sheet, and an unmarked one of the same picture', async () => {
    const root = await project(['a.png']);
    const sheet = `${root}/sheet.png`;
    await run(root, 'inspect a.png --sheet sheet.png');
    const marked = readFileSync(sheet);
    const markEnd = 33 + 12 + marked.readUInt32BE(33);
    writeFileSync(sheet, Buffer.concat([marked.subarray(0, 33), marked.subarray(markEnd)]));
    expect(await run(root, 'inspect a.png --sheet sheet.png')).toMatchObject(QUIET);
    expect(await run(root, 'inspect a.png --sheet sheet.png --levels 1')).toMatchObject(QUIET);
    expect(await sharp(readFileSync(sheet)).metadata()).toMatchObject({
      width: 8,
      comments: [{ keyword: 'Software', text: 'mipwright inspect' }],
    });
  });
});
