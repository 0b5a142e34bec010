// Slow: it runs the command and real bundlers.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildMipmaps, readMipmaps } from '@mipwright/core';
import { loadChain } from '@mipwright/core/runtime';
import { bake, decodeImage } from '@mipwright/unplugin/bake';
import mipwright from '@mipwright/unplugin/vite';
import { build, createServer } from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  dataUrl,
  flat,
  folderWith,
  largestDifference,
  levelsOf,
  noise,
  png,
} from '../../../test/support/images.js';
import { readBaked } from '../dist/cli/inspect/read-baked.js';
import { manifestIn, project, run } from './support/cli.js';

const FACES = ['px', 'nx', 'py', 'ny', 'pz', 'nz'];
const [image, normals] = [noise(48, 32, 1), noise(24, 16, 2)];
const faceOf = (i) => flat([40 * i, 0, 0, 255], 8);
const files = {
  'tx/a.png': await png(image),
  'tx/n.png': await png(normals),
  'small.png': await png(flat([0, 0, 0, 255], 4)),
};
for (const [i, name] of FACES.entries()) files[`sky/${name}.png`] = await png(faceOf(i));
const root = folderWith(files);
const inRoot = (name) => path.join(root, name);
const facePaths = FACES.map((name) => `sky/${name}.png`);
const read = (bytes) => readMipmaps(bytes, { decodeImage });

async function devServer(root) {
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [mipwright()],
    server: { host: '127.0.0.1', port: 0 },
  });
  await server.listen();
  onTestFinished(() => server.close());
  const base = server.resolvedUrls.local[0];
  const text = async (id) => (await fetch(base + id)).text();
  const load = async (id) => {
    const code = await text(`${id}&import`);
    const response = await fetch(new URL(/"url": "(.*?)"/.exec(code)[1], base));
    return read(await response.arrayBuffer());
  };
  return Object.assign(load, { text });
}

test.each([
  { preset: 'foliage' },
  { preset: 'cutout', coverage: 'local', minSize: 4 },
  { tiles: '3,2', filter: 'kaiser' },
  { keepBorder: true },
  { tiles: '3,2', layout: 'array' },
  { tiles: '3,2', layout: 'cube', filter: 'mitchell' },
  { normalMap: 'n.png', normalScale: 0.5, roughnessFactor: 0.5 },
])(
  '%j gives one chain through the function, a bake, a query, the CLI and loadChain',
  async (options) => {
    const withNormals = (normalMap) => ({ ...options, ...(options.normalMap && { normalMap }) });
    const expected = buildMipmaps({ ...image, colorSpace: 'srgb' }, withNormals(normals));
    for (const encode of ['ktx2', 'auto']) {
      expect(await read((await bake(inRoot('tx/a.png'), { ...options, encode })).bytes)).toEqual(
        expected,
      );
    }
    const load = await devServer(root);
    expect(await load(`tx/a.png?mipmaps&${new URLSearchParams(options)}`)).toEqual(expected);
    const flags = Object.entries(options).map(([name, value]) => `--${name}=${value}`);
    await run(root, `bake tx/a.png -o out ${flags.join(' ')}`);
    expect(await read(readFileSync(inRoot('out/a.png.ktx2')))).toEqual(expected);
    const loading = { ...withNormals(dataUrl(files['tx/n.png'])), decodeImage };
    expect(await loadChain(dataUrl(files['tx/a.png']), loading)).toEqual(expected);
  },
);

test('a changed normal map rebuilds its roughness map, in the cache and under a dev server', async () => {
  const root = folderWith(files);
  const load = await devServer(root);
  const levels = async () => levelsOf(await load('tx/a.png?mipmaps&normalMap=./n.png'));
  expect(await levels()).toEqual(levelsOf(buildMipmaps(image, { normalMap: normals })));
  const normalMap = noise(24, 16, 3);
  writeFileSync(path.join(root, 'tx/n.png'), await png(normalMap));
  await expect
    .poll(levels, { timeout: 20_000 })
    .toEqual(levelsOf(buildMipmaps(image, { normalMap })));
});

test('a bake takes a normal map as a file URL or as pixels, and fetches none', async () => {
  const bytesWith = async (normalMap) => (await bake(inRoot('tx/a.png'), { normalMap })).bytes;
  expect(await bytesWith(pathToFileURL(inRoot('tx/n.png')))).toEqual(await bytesWith(normals));
  await expect(bytesWith('data:,')).rejects.toThrow(/fetches nothing/);
  await expect(bytesWith('gone.png')).rejects.toThrow(
    /normalMap gone\.png: The file does not exist/,
  );
});

test.each(['array', 'cube'])('six images become one %s, as ktx2 and as uastc', async (layout) => {
  const { bytes, info } = await bake(facePaths.map(inRoot), { layout, encode: 'auto' });
  const chain = await read(bytes);
  expect(info).toMatchObject({ layout, depth: 6, levelCount: 4, encode: 'ktx2' });
  expect([...chain.levels[3].data]).toEqual(FACES.flatMap((_, i) => [40 * i, 0, 0, 255]));
  expect(
    await loadChain(
      facePaths.map((name) => dataUrl(files[name])),
      { layout, decodeImage },
    ),
  ).toEqual(chain);

  const blocks = await readBaked(
    (await bake(facePaths.map(inRoot), { layout, encode: 'uastc' })).bytes,
  );
  expect(largestDifference(levelsOf(blocks).flat(), levelsOf(chain).flat())).toBeLessThanOrEqual(2);
  expect(blocks.flipY).toBe(layout === 'array');

  await run(root, `bake ${facePaths.join(' ')} --layout ${layout} --name ${layout} -o out`);
  expect(await read(readFileSync(inRoot(`out/${layout}.ktx2`)))).toEqual(chain);
  expect(manifestIn(root).textures[layout]).toMatchObject({
    layout,
    source: facePaths.map((name) => `../${name}`),
  });
});

test.each([
  [facePaths, {}, /6 images need a layout/],
  [facePaths, { layout: 'cube', encode: 'webp' }, /encode=webp cannot hold layout=cube/],
  [facePaths, { layout: 'array', encode: 'etc1s' }, /encode=etc1s cannot hold layout=array/],
  [facePaths.with(2, 'small.png'), { layout: 'cube' }, /Image 3 is 4x4.*image 1 is 8x8/],
  [facePaths.with(2, 'gone.png'), { layout: 'cube' }, /gone\.png: The file does not exist/],
  [['tx/a.png'], { encode: 'source', normalMap: 'n.png' }, /source cannot.*normalMap/],
  [
    ['tx/a.png'],
    { encode: 'source', preset: 'cutout', coverage: 'local' },
    /source cannot.*coverage=local/,
  ],
])('%j with %j is refused by name', async (names, options, message) => {
  await expect(bake(names.map(inRoot), options)).rejects.toThrow(message);
});

test.each([
  ['sky --layout cube --name sky', /order \+x -x.*sky.px\.png sky.nx\.png/],
  ['sky --layout array', /Give it a --name/],
  ['sky --name sky', /Add --layout/],
  ['sky --layout array --name ../sky', /Invalid --name/],
])('bake %s is a mistake', async (line, message) => {
  expect(await run(root, `bake ${line} -o unused`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test.each([
  'pos_x neg_x pos_y neg_y pos_z neg_z',
  'xpos xneg ypos yneg zpos zneg',
  'skyPX skyNX skyPY skyNY skyPZ skyNZ',
  'PositiveX NegativeX PositiveY NegativeY PositiveZ NegativeZ',
  'right left top bottom front back',
  'bay_rt bay_lf bay_up bay_dn bay_ft bay_bk',
])('faces named %s are refused in the order of the alphabet', async (names) => {
  const faces = names.split(' ').map((name) => `sky/${name}.png`);
  const root = await project(faces);
  const flags = '--layout cube --name sky -o out';
  const { code, stderr } = await run(root, `bake sky ${flags}`);
  expect([code, stderr]).toEqual([2, expect.stringContaining(faces.join(' '))]);
  expect((await run(root, `bake ${faces.join(' ')} ${flags}`)).code).toBe(0);
});

describe('a normal map two folders up', () => {
  const id = 'tx/wood/r.png?mipmaps&normalMap=../../n.png';
  const deep = () => ({
    'tx/wood/r.png': files['tx/a.png'],
    'tx/wood/n.png': files['small.png'],
    'n.png': files['tx/n.png'],
    'main.js': `import map from './${id}'; console.log(map);`,
  });
  const expected = buildMipmaps(image, { normalMap: normals });

  test('is found by a Vite build', async () => {
    const root = folderWith(deep());
    const { output } = await build({
      root,
      configFile: false,
      logLevel: 'silent',
      plugins: [mipwright()],
      build: { write: false, rollupOptions: { input: path.join(root, 'main.js') } },
    });
    const { source } = output.find(({ fileName }) => fileName.endsWith('.ktx2'));
    expect(levelsOf(await read(source))).toEqual(levelsOf(expected));
  });

  test("is found by Vite's dev server, and watched behind a link", async () => {
    const { 'n.png': normalFile, ...others } = deep();
    const root = folderWith({ ...others, 'art/real.png': normalFile });
    symlinkSync('art/real.png', path.join(root, 'n.png'));
    const load = await devServer(root);
    const [, imported] = /from "\/(.*?)"/.exec(await load.text('main.js'));
    const levels = async () => levelsOf(await load(imported));
    expect(await levels()).toEqual(levelsOf(expected));
    const normalMap = noise(24, 16, 3);
    writeFileSync(path.join(root, 'art/real.png'), await png(normalMap));
    await expect
      .poll(levels, { timeout: 20_000 })
      .toEqual(levelsOf(buildMipmaps(image, { normalMap })));
  });
});
