// What a bake tells the user: its costs, a default that will look wrong, and that it takes long.
import { statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { bake } from '@mipwright/unplugin/bake';
import { globSync } from 'tinyglobby';
import { createLogger } from 'vite';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { flat, folderWith, pixels, png, radiance, toSharp } from '../../../test/support/images.js';
import { quadModel, toGlb } from '../../../test/support/models.js';
import { describeShared, shared } from '../../../test/support/shared.js';
import { Baker } from '../dist/baking/baker.js';
import { BUNDLERS, startVite, viteConfig } from './support/bundlers.js';
import { run } from './support/cli.js';
import { based } from './support/models.js';

const GREY = [90, 90, 90, 255];
const bumps = pixels(32, 32, (column, row) => {
  const [x, y] = [column, row].map((at) => 0.5 * Math.sin((at * Math.PI) / 8));
  const normal = [x, y, Math.sqrt(1 - x * x - y * y)];
  return [...normal.map((value) => Math.round(127.5 * (value + 1))), 255];
});
const FILES = {
  'bumps.png': await png(bumps),
  'deep.png': await toSharp(bumps).toColourspace('rgb16').png().toBuffer(),
  'menu.png': await png(flat(GREY, 600, 8)),
  'wall.png': await png(flat(GREY, 16)),
  'ship.glb': toGlb(quadModel([await png(bumps)], [based(0)])),
};

function consoleWarnings() {
  const warnings = [];
  const spy = vi.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

describe('a default that will look wrong', () => {
  test('gets one warning in a build, from the cache too, and none in a model', async () => {
    const imports = [
      'bumps.png?mipmaps',
      'bumps.png?mipmaps&encode=auto',
      'menu.png?mipmaps',
      'wall.png?mipmaps',
      'ship.glb?mipmaps&encode=webp',
    ];
    const main = imports.map((from) => `import './${from}';`).join('\n');
    const root = folderWith({ ...FILES, 'main.js': main });
    for (const cache of ['cold', 'warm']) {
      const warnings = [];
      await BUNDLERS.vite.build(root, { warn: (text) => warnings.push(text) });
      expect(warnings.sort(), cache).toEqual([
        expect.stringMatching(/bumps\.png: .*normal map.*\?mipmaps&preset=normal/),
        expect.stringMatching(/menu\.png: .*600x8 to 512x8.*\?mipmaps&preset=sprite/),
      ]);
    }
  });

  test("gets one in the command's terms", async () => {
    const root = folderWith(FILES);
    for (const cache of ['cold', 'warm']) {
      const { stderr } = await run(root, 'bake bumps.png menu.png wall.png --out out');
      expect(stderr.trim().split('\n').sort(), cache).toEqual([
        expect.stringMatching(/^warning: bumps\.png: .*--preset normal/),
        expect.stringMatching(/^warning: menu\.png: .*--preset sprite/),
      ]);
    }
  });

  test.each([
    ['bumps.png', 'normal', { preset: 'color' }],
    ['deep.png', 'normal', { colorSpace: 'linear' }],
    ['bumps.png', 'normal', { normal: true }, { type: 'half_float' }],
    ['menu.png', 'sprite', { resize: 'nearest' }],
  ])('of %s, bake() names preset %s, but not with %j', async (name, preset, deliberate, more) => {
    const file = path.join(folderWith(FILES), name);
    const warnings = consoleWarnings();
    for (const options of [{}, { preset }, deliberate]) await bake(file, { ...more, ...options });
    expect(warnings).toEqual([expect.stringContaining(`Bake it with preset: '${preset}'.`)]);
  });
});

describeShared('real images', () => {
  test('only the normal maps are taken for normal maps', async () => {
    const names = globSync('*/*', { cwd: shared('images'), ignore: ['licences', '**/*.glb'] });
    const warnings = consoleWarnings();
    // The smaller levels have no say in the warning.
    for (const name of names) await bake(shared(`images/${name}`), { levels: 1 });
    const named = warnings.filter((text) => text.includes("preset: 'normal'"));
    expect(names.length).toBeGreaterThan(150);
    expect(named.map((text) => /[\w.]+(?=: This)/.exec(text)[0]).sort()).toEqual([
      'dutch_ship_medium_rigging_nor_gl_1k.jpg',
      'scifi_2_normal.png',
    ]);
  });
});

test.each([
  // 341 texels in all levels, of 4 bytes.
  ['wall.png', /^wall\.png {2}16x16 rgba .*GPU 1\.3 KiB -> 1\.3 KiB$/],
  ['wall.png --max-size 4', / {2}16x16 -> 4x4 rgba .*GPU 1\.3 KiB -> 84 B$/],
  ['wall.png --preset data --format red', /GPU 1\.3 KiB -> 341 B$/],
  // 16, 4, 1, 1 and 1 blocks.
  ['wall.png --encode etc1s', /GPU 1\.3 KiB -> 368 B \(184 B with ETC\)$/],
  ['wall.png --layout array --tiles 2,2', / {2}16x16 -> 8x8x4 array .*GPU 1\.3 KiB -> 1\.3 KiB$/],
  // 16 texels of 8 bytes, and then 21.
  ['sky.hdr', /GPU 128 B -> 168 B$/],
])('the line for %s gives the sizes and the costs, before and after', async (input, line) => {
  const files = { ...FILES, 'sky.hdr': radiance(4, 4, () => [128, 128, 128, 130]) };
  const root = folderWith(files);
  const [printed] = (await run(root, `bake ${input} --out out`)).stdout.split('\n');
  expect(printed).toMatch(line);
  const [baked] = globSync('out/*.ktx2', { cwd: root, absolute: true });
  const sizes = [files[input.split(' ')[0]].length, statSync(baked).size];
  expect(printed).toContain(`download ${sizes[0]} B -> ${sizes[1]} B,`);
});

test('the dev server names a bake that takes over a second, and no other', async () => {
  const root = folderWith(FILES);
  const lines = [];
  const customLogger = { ...createLogger('silent'), info: (line) => lines.push(line) };
  const server = await startVite(viteConfig(root, { customLogger }));
  const said = () => lines.filter((line) => line.startsWith('[mipwright]'));
  // A cache hit is quick on any machine.
  await run(root, 'bake wall.png --out out');
  await fetch(`${server.url}wall.png?import&mipmaps`);

  const { bakeOnce } = Baker.prototype;
  const spy = vi.spyOn(Baker.prototype, 'bakeOnce').mockImplementation(async function (input) {
    await delay(1200);
    expect(said()).toEqual(['[mipwright] Baking menu.png...']);
    return bakeOnce.call(this, input);
  });
  onTestFinished(() => spy.mockRestore());
  expect((await fetch(`${server.url}menu.png?import&mipmaps`)).status).toBe(200);
  expect(said().slice(1)).toEqual([expect.stringMatching(/menu\.png {2}600x8 -> 512x8/)]);
});
