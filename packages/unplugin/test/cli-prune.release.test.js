// Slow: it runs the command.
import {
  cpSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { expect, test } from 'vitest';
import { bakeImage, noise, png } from '../../../test/support/images.js';
import {
  editManifest,
  manifestIn,
  namesIn,
  outputsIn,
  project,
  run,
  runAsProcess,
} from './support/cli.js';
import { replaceInFs } from './support/faults.js';

const QUIET = { code: 0, stderr: '' };

async function baked(names = ['tx/a.png', 'tx/b.png']) {
  const root = await project(names);
  await run(root, 'bake tx -o out');
  return root;
}

test('removes the outputs of renamed and deleted sources, only when asked', async () => {
  const root = await baked(['tx/a.png', 'tx/b.png', 'tx/5%#.png']);
  renameSync(`${root}/tx/b.png`, `${root}/tx/c.png`);
  rmSync(`${root}/tx/5%#.png`);
  await run(root, 'bake tx -o out');
  await run(root, 'bake tx -o out --prune=false');
  expect(outputsIn(root)).toHaveLength(4);
  const result = await run(root, 'bake --prune tx -o out');
  expect(result).toMatchObject({ ...QUIET, stdout: expect.stringMatching(/b.png.ktx2 +pruned/) });
  expect(outputsIn(root)).toEqual(['a.png.ktx2', 'c.png.ktx2']);
  expect(namesIn(root)).toEqual(['a.png', 'c.png']);
});

test('removes what a new extension superseded, in this run or an earlier one', async () => {
  const root = await baked(['tx/a.png', 'tx/b.png', 'tx/c.png']);
  await run(root, 'bake tx/b.png tx/c.png -o out --encode webp');
  rmSync(`${root}/tx/c.png`);
  expect(await run(root, 'bake tx -o out --encode webp --prune')).toMatchObject(QUIET);
  expect(outputsIn(root)).toEqual(['a.png.mipw', 'b.png.mipw']);
});

test("spares other runs' outputs, entries with no source, and unlisted files", async () => {
  const root = await baked(['tx/a.png', 'tx/old.png', 'ui/c.png']);
  await run(root, 'bake ui -o out');
  editManifest(root, (textures) => delete textures['old.png'].source);
  rmSync(`${root}/tx/old.png`);
  cpSync(`${root}/out/a.png.ktx2`, `${root}/out/copy.ktx2`);
  writeFileSync(`${root}/out/a.png.mipw`, 'mine');
  const before = outputsIn(root);
  expect(await run(root, 'bake tx -o out --prune')).toMatchObject(QUIET);
  expect(outputsIn(root)).toEqual(before);
  expect(namesIn(root)).toEqual(['a.png', 'c.png', 'old.png']);
});

test('spares what another shard has written and not yet listed', async () => {
  const root = await baked();
  renameSync(`${root}/tx`, `${root}/art`);
  writeFileSync(`${root}/out/b.png.mipw`, await bakeImage(noise(8, 8, 1), { encode: 'webp' }));
  await run(root, 'bake art -o out --encode webp --shard 1/2 --prune');
  expect(outputsIn(root)).toEqual(['a.png.mipw', 'b.png.ktx2', 'b.png.mipw']);
});

test('spares the last good output of a source that fails', async () => {
  const root = await baked();
  writeFileSync(`${root}/tx/b.png`, 'damaged');
  expect((await run(root, 'bake tx -o out --encode webp --prune')).code).toBe(1);
  expect(outputsIn(root)).toEqual(['a.png.mipw', 'b.png.ktx2']);
});

test('an entry with several sources stays while any does', async () => {
  const root = await baked(['tx/a.png', 'tx/b.png', 'tx/c.png']);
  editManifest(root, (textures) => {
    textures['b.png'].source = ['../gone.png', '../tx/b.png'];
    textures['c.png'].source = ['../gone.png', '../gone-too.png'];
  });
  await run(root, 'bake tx/a.png -o out --prune');
  expect(outputsIn(root)).toEqual(['a.png.ktx2', 'b.png.ktx2']);
});

test('a source that was recorded in another Unicode form is not gone', async () => {
  const root = await baked(['tx/a.png', 'tx/\u00c9.png']);
  editManifest(root, (textures) => {
    textures['\u00c9.png'].source = '../tx/E\u0301.png';
  });
  await run(root, 'bake tx/a.png -o out --prune');
  expect(outputsIn(root)).toEqual(['a.png.ktx2', '\u00c9.png.ktx2']);
});

test('a missing folder prunes nothing; an emptied one prunes all', async () => {
  const root = await baked();
  rmSync(`${root}/tx`, { recursive: true });
  for (const input of ['tx', 'tx/*.png'])
    expect((await run(root, `bake ${input} -o out --prune`)).stderr).toMatch(/Nothing is pruned/);
  expect(outputsIn(root)).toHaveLength(2);
  mkdirSync(`${root}/tx`);
  await run(root, 'bake tx -o out --prune');
  expect([outputsIn(root), namesIn(root)]).toEqual([[], []]);
});

test("spares a user's file, a file behind a link, and one that another entry uses", async () => {
  const root = await baked(['tx/a.png', 'tx/b.png', 'tx/sub/c.png']);
  writeFileSync(`${root}/out/b.png.ktx2`, 'mine');
  renameSync(`${root}/out/sub`, `${root}/outside`);
  symlinkSync('../outside', `${root}/out/sub`);
  editManifest(root, (textures) => {
    textures.alias = { ...textures['a.png'], source: '../gone.png' };
  });
  for (const name of ['b.png', 'sub/c.png']) rmSync(`${root}/tx/${name}`);
  writeFileSync(`${root}/d.png`, await png(noise(8, 8, 9)));
  const { stderr } = await run(root, 'bake d.png -o out --prune');
  expect(stderr).toMatch(/b\.png\.ktx2 was not pruned.*\n.*c\.png\.ktx2 was not pruned/);
  expect(outputsIn(root)).toEqual(['a.png.ktx2', 'b.png.ktx2', 'd.png.ktx2', 'sub']);
  expect(readdirSync(`${root}/outside`)).toEqual(['c.png.ktx2']);
});

test.each([
  ['webp', 1, 'a.png.mipw', 'webp'],
  ['uastc', 1, 'a.png.ktx2', 'uastc'],
  ['ktx2', 0, 'a.png.ktx2', 'ktx2'],
])(
  'a run that one with encode=%s overtakes lists only what is there',
  async (other, code, url, encode) => {
    const root = await project(['tx/a.png']);
    // The other run goes from start to end just before this one takes the manifest's lock.
    replaceInFs('mkdir', (mkdir) => async (folder, options) => {
      if (folder.endsWith('.lock'))
        await runAsProcess(root, `bake tx -o out --prune --encode ${other}`);
      return mkdir(folder, options);
    });
    const result = await run(root, 'bake tx -o out --prune');
    expect([result.code, /Another run pruned or replaced/.test(result.stderr)]).toEqual([
      code,
      code === 1,
    ]);
    expect(manifestIn(root).textures['a.png']).toMatchObject({ url, encode });
    expect(outputsIn(root)).toEqual([url]);
  },
);
