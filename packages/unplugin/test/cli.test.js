// Slow: it runs the command, at times in a process of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildMipmaps, readMipmaps } from '@mipwright/core';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { CORNERS, folderWith, noise, png, quarters, tga } from '../../../test/support/images.js';
import { RELEASE } from '../../../test/support/tiers.js';
import { BIN, manifestIn, run, runAsProcess } from './support/cli.js';

const contentsOf = (folder) =>
  readdirSync(folder).map((name) => [
    name,
    readFileSync(path.join(folder, name)).toString('base64'),
  ]);

async function images(count, side = 16) {
  const files = await Promise.all(
    Array.from({ length: count }, async (_, i) => [
      `art/${i}.png`,
      await png(noise(side, side, i)),
    ]),
  );
  return folderWith(Object.fromEntries(files));
}

describe('bake', () => {
  test('takes files, folders and globs, and no two share an output', async () => {
    const sources = {
      'a/wall.png': noise(8, 8, 1),
      'a/wall.tga': noise(8, 8, 2),
      'b/wall.png': noise(8, 8, 3),
      'c/deep/É 5%#.PNG': noise(8, 8, 4),
    };
    const files = await Promise.all(
      Object.entries(sources).map(async ([name, image]) => [
        name,
        name.endsWith('tga') ? tga(image) : await png(image),
      ]),
    );
    const root = folderWith({ ...Object.fromEntries(files), 'c/notes.txt': 'no image' });
    expect(
      await run(
        root,
        'bake a/* b/wall.png c a/wall.png --out out --max-size 4 --alphaTest 0.25 --bleed --no-flip-y --type=rgba4444',
      ),
    ).toMatchObject({ code: 0, stderr: '' });
    const { version, textures } = manifestIn(root);
    expect(version).toBe(1);
    expect(Object.keys(textures)).toEqual(Object.keys(sources));
    for (const [name, image] of Object.entries(sources)) {
      const chain = await readMipmaps(
        readFileSync(path.join(root, 'out', decodeURIComponent(textures[name].url))),
      );
      expect(chain).toEqual(
        buildMipmaps(image, {
          preset: 'color',
          maxSize: 4,
          alphaTest: 0.25,
          bleed: true,
          type: 'rgba4444',
        }),
      );
    }
  });

  test('a bad file does not stop the others, and the exit code says so', async () => {
    const root = await images(2);
    writeFileSync(path.join(root, 'art/empty.png'), '');
    const { code, stderr } = await runAsProcess(root, 'bake art gone.png none/*.jpg --out out');
    expect(code).toBe(1);
    for (const cause of [
      /empty\.png: .*empty/,
      /gone\.png: .*not exist/,
      /none\/\*\.jpg: No image/,
    ])
      expect(stderr).toMatch(cause);
    expect(Object.keys(manifestIn(root).textures)).toEqual(['art/0.png', 'art/1.png']);
  });

  test.each([
    ['bake art', /--out/],
    ['bake art --out', /needs a value/],
    ['bake art --out out --filtre box', /Did you mean "filter"/],
    ['bake art --out out --shard 3/2', /--shard/],
    ['bake art --out out --base elsewhere', /not inside --base/],
    ['bake art/0.png --out out --base art/0.png', /not inside --base/],
    ['bake art --out out --base=', /--base needs a value/],
    ['bake art --out out --prune=maybe', /Invalid --prune/],
    ['inspect art/0.png --sheet=', /--sheet needs a value/],
    ['cook art', /Unknown command/],
  ])('refuses `%s` and writes nothing', async (line, message) => {
    const root = await images(1);
    expect(await run(root, line)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
    expect(readdirSync(root)).toEqual(['art']);
  });

  test("never overwrites someone else's manifest.json", async () => {
    const root = await images(1);
    writeFileSync(path.join(root, 'manifest.json'), '{"name":"My app"}');
    expect(await run(root, 'bake art --out .')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/not a mipwright manifest/),
    });
    expect(readFileSync(path.join(root, 'manifest.json'), 'utf8')).toBe('{"name":"My app"}');
  });

  test('shards split the work, and may run at once on one folder and cache', RELEASE, async () => {
    const root = await images(5);
    const runs = await Promise.all(
      [1, 2].map((i) => runAsProcess(root, `bake art --out shards --shard ${i}/2`)),
    );
    expect(runs.map(({ stdout }) => stdout.match(/(\d) baked/)[1])).toEqual(['3', '2']);
    await run(root, 'bake art --out whole --no-cache');
    expect(contentsOf(path.join(root, 'shards'))).toEqual(contentsOf(path.join(root, 'whole')));
  });

  test('shows a progress bar on a terminal only', async () => {
    const root = await images(2);
    expect(
      (
        await run(root, 'bake art --out out', [
          '--import',
          'data:text/javascript,process.stderr.isTTY=true',
        ])
      ).stderr,
    ).toMatch(/\[#+-+\] 1\/2/);
    expect((await run(root, 'bake art --out out')).stderr).toBe('');
  });
});

describe('the cache', () => {
  test('a second run decodes nothing; a damaged entry is rebuilt', async () => {
    const root = await images(3);
    await run(root, 'bake art --out cold --cache-dir cache');
    // sharp is a native addon, so nothing can be decoded without them.
    expect((await run(root, 'bake art --out warm --cache-dir cache', ['--no-addons'])).code).toBe(
      0,
    );
    expect(
      (await run(root, 'bake art --out other --cache-dir cache --levels 2', ['--no-addons'])).code,
    ).toBe(1);

    const [cut, flipped] = readdirSync(path.join(root, 'cache')).map((name) =>
      path.join(root, 'cache', name),
    );
    truncateSync(cut, 500);
    writeFileSync(
      flipped,
      readFileSync(flipped).map((byte, i) => (i === 900 ? ~byte : byte)),
    );
    expect(
      (await run(root, 'bake art --out mended --cache-dir cache')).stdout.match(/cached/g),
    ).toHaveLength(1);
    for (const out of ['warm', 'mended'])
      expect(contentsOf(path.join(root, out))).toEqual(contentsOf(path.join(root, 'cold')));
  });

  test('a run killed halfway harms nothing', RELEASE, async () => {
    const root = await images(24, 256);
    const victim = spawn(process.execPath, [BIN, 'bake', 'art', '--out', 'out'], { cwd: root });
    await once(victim.stdout, 'data');
    victim.kill('SIGKILL');
    await once(victim, 'exit');
    expect(existsSync(path.join(root, 'out/manifest.json'))).toBe(false);
    // What it leaves if the kill lands in the middle of a write.
    writeFileSync(path.join(root, `out/.${victim.pid}.0.mipwright-draft`), 'half');
    expect((await run(root, 'bake art --out out')).code).toBe(0);
    await run(root, 'bake art --out clean --no-cache');
    expect(contentsOf(path.join(root, 'out'))).toEqual(contentsOf(path.join(root, 'clean')));
  });

  test('an unwritable cache is a warning', async () => {
    const root = await images(1);
    expect(await run(root, 'bake art --out out --cache-dir art/0.png/cache')).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/cache cannot be written/),
    });
  });
});

test.each([
  ['ktx2', 'ktx2'],
  ['webp', 'mipw'],
])('inspect lists and draws the levels of %s', async (encode, extension) => {
  const root = folderWith({ 'a.png': await png(quarters(16, 8)) });
  await run(root, `bake a.png --out . --encode ${encode} --flip-y`);
  const { stdout } = await run(root, `inspect a.png.${extension} --sheet sheet.png`);
  expect([...stdout.matchAll(/^ +\d +(\d+x\d+)/gm)].map(([, size]) => size)).toEqual([
    '16x8',
    '8x4',
    '4x2',
    '2x1',
    '1x1',
  ]);
  const { data, info } = await sharp(path.join(root, 'sheet.png'))
    .raw()
    .toBuffer({ resolveWithObject: true });
  const at = (x, y) => [...data.subarray((y * info.width + x) * 4, (y * info.width + x + 1) * 4)];
  expect([at(0, 0), at(0, 7), at(27, 0)]).toEqual([
    CORNERS.topLeft,
    CORNERS.bottomLeft,
    CORNERS.topRight,
  ]);
});
