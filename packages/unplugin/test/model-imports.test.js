// Slow: it runs real bundlers and the command.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { bakeModel } from '@mipwright/unplugin/bake';
import { expect, test } from 'vitest';
import { folderWith, noise, png, quarters } from '../../../test/support/images.js';
import { openGlb, quadModel, toGlb, toGltf } from '../../../test/support/models.js';
import { BUNDLERS, startVite, viteConfig } from './support/bundlers.js';
import { manifestIn, outputsIn, run } from './support/cli.js';

const material = { emissiveTexture: { index: 0 }, occlusionTexture: { index: 1 } };
const model = quadModel(['color.png', 'data.png'], [material]);
const files = {
  'ship.gltf': toGltf(model, 'ship.bin'),
  'ship.bin': model.binary,
  'color.png': await png(quarters(16)),
  'data.png': await png(noise(16, 16)),
  'boat.glb': toGlb(quadModel([await png(quarters(8))], [{ emissiveTexture: { index: 0 } }])),
  'main.js': "import ship from './ship.gltf?mipmaps&maxSize=8'; console.log(ship);",
};
const bakedAlone = async (file, options) =>
  Buffer.from((await bakeModel(file, { ...options, cacheDir: false })).bytes);

test.each(Object.keys(BUNDLERS))(
  '%s emits one GLB, with the defaults that a model takes',
  async (name) => {
    const root = folderWith(files);
    const defaults = {
      encode: 'auto',
      preset: 'normal',
      filter: 'max',
      flipY: true,
      roughness: true,
    };
    await BUNDLERS[name].build(root, { options: { defaults, cacheDir: false } });
    const emitted = readdirSync(path.join(root, 'dist'), { recursive: true }).filter(
      (file) => !/\.js$|^assets$/.test(file),
    );
    expect(emitted).toEqual([expect.stringMatching(/ship.*\.glb$/)]);
    expect(readFileSync(path.join(root, 'dist/main.js'), 'utf8')).toContain(
      path.basename(emitted[0]),
    );
    const expected = await bakedAlone(path.join(root, 'ship.gltf'), { maxSize: 8, filter: 'max' });
    expect(readFileSync(path.join(root, 'dist', emitted[0]))).toEqual(expected);
  },
);

test.each([
  ['ship.gltf?mipmaps&preset=normal', /preset is not for a model/],
  ['ship.gltf?mipmaps&encode=webp', /encode=webp cannot go into/],
  ['color.png?mipmaps&roughness', /roughness is for glTF models/],
])('%s is refused', async (id, message) => {
  const root = folderWith({ ...files, 'main.js': `import a from './${id}'; console.log(a);` });
  await expect(BUNDLERS.esbuild.build(root)).rejects.toThrow(message);
});

test("under Vite's dev server, a changed image changes the model", async () => {
  const root = folderWith(files);
  const { url } = await startVite(viteConfig(root));
  const served = async () => {
    const code = await (await fetch(`${url}ship.gltf?import&mipmaps`)).text();
    const response = await fetch(new URL(/"url": "(.*?)"/.exec(code)[1], url));
    expect(response.headers.get('content-type')).toBe('model/gltf-binary');
    return openGlb(await response.arrayBuffer())
      .imageOf({ index: 1 })
      .readUInt32LE(20);
  };
  expect(await served()).toBe(16);
  writeFileSync(path.join(root, 'data.png'), await png(noise(8, 8)));
  await expect.poll(served, { timeout: 30_000 }).toBe(8);
});

test("a model gets no file that Vite's dev server would refuse, in a build either", async () => {
  const root = folderWith(files);
  const server = { fs: { deny: ['data.png'] } };
  const refusal = /ship\.gltf: data\.png.*server\.fs/;
  await expect(BUNDLERS.vite.build(root, { server })).rejects.toThrow(refusal);
  const dev = await startVite(viteConfig(root, { server }));
  await expect(dev.transformRequest('/ship.gltf?mipmaps')).rejects.toThrow(refusal);
  await expect(dev.ssrLoadModule('/ship.gltf?mipmaps')).rejects.toThrow(refusal);
});

test('the command reports on each image, and encodes only what changed', async () => {
  const root = folderWith(files);
  const output = () => readFileSync(path.join(root, 'out/ship.gltf.glb'));
  const encodedBy = async () => {
    const { stdout, code } = await run(root, 'bake ship.gltf boat.glb -o out');
    expect(code).toBe(0);
    return stdout
      .split('\n')
      .filter((line) => /etc1s|uastc/.test(line) && !line.includes('cached'));
  };
  expect(await encodedBy()).toContainEqual(
    expect.stringMatching(
      /color\.png {2}16x16 etc1s {2}download \d+ B -> \d+ B, GPU 1\.3 KiB -> 184 B/,
    ),
  );
  const first = output();
  expect(await encodedBy()).toEqual([]);
  expect(output()).toEqual(first);
  writeFileSync(path.join(root, 'data.png'), await png(noise(16, 16, 2)));
  expect(await encodedBy()).toEqual([expect.stringContaining('data.png')]);
  expect(manifestIn(root)).toEqual({
    version: 1,
    textures: {},
    models: {
      'boat.glb': { url: 'boat.glb', source: '../boat.glb' },
      'ship.gltf': { url: 'ship.gltf.glb', source: '../ship.gltf' },
    },
  });
  rmSync(path.join(root, 'boat.glb'));
  await run(root, 'bake **/*.gl* -o out --prune');
  expect(outputsIn(root)).toEqual(['ship.gltf.glb']);
});

test('the command never writes over a model, and a folder search takes none', async () => {
  const root = folderWith({ ...files, 'other/boat.glb': files['boat.glb'] });
  for (const out of ['.', 'other']) {
    expect((await run(root, `bake boat.glb -o ${out}`)).code).toBe(1);
    expect(readFileSync(path.join(root, out, 'boat.glb'))).toEqual(files['boat.glb']);
  }
  await run(root, 'bake . -o out');
  expect(outputsIn(root)).toEqual(['color.png.ktx2', 'data.png.ktx2']);
  expect((await run(root, 'bake boat.glb -o out --preset normal')).code).toBe(2);
});

test('the command knows its own models, with or without textures, from all others', async () => {
  const bare = toGlb(quadModel([], [{}], { images: undefined, textures: undefined }));
  const root = folderWith({ 'art/rock.glb': bare, 'art/boat.glb': files['boat.glb'] });
  const line = 'bake art/**/*.glb -o art/baked --prune';
  const bakedNames = () => readdirSync(path.join(root, 'art/baked')).sort();
  for (let round = 0; round < 2; round++)
    expect(await run(root, line)).toMatchObject({ code: 0, stderr: '' });
  expect(bakedNames()).toEqual(['boat.glb', 'manifest.json', 'rock.glb']);

  rmSync(path.join(root, 'art/rock.glb'));
  expect(await run(root, line)).toMatchObject({ code: 0, stderr: '' });
  expect(bakedNames()).toEqual(['boat.glb', 'manifest.json']);

  writeFileSync(path.join(root, 'art/baked/boat.glb'), bare);
  const { code, stderr } = await run(root, 'bake art/boat.glb -o art/baked');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/mipwright did not bake it/)]);
  expect(readFileSync(path.join(root, 'art/baked/boat.glb'))).toEqual(bare);
});
