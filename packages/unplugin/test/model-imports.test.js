// Slow: it runs real bundlers and the command.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { bakeModel } from '@mipwright/unplugin/bake';
import { expect, test } from 'vitest';
import { folderWith, noise, photoLike, png, quarters } from '../../../test/support/images.js';
import { openGlb, quadModel, toGlb, toGltf } from '../../../test/support/models.js';
import { BUNDLERS, startVite, viteConfig } from './support/bundlers.js';
import { manifestIn, outputsIn, run } from './support/cli.js';

const material = { emissiveTexture: { index: 0 }, occlusionTexture: { index: 1 } };
const model = quadModel(['color.png', 'data.png'], [material]);
const files = {
  'ship.gltf': toGltf(model, 'ship.bin'),
  'ship.bin': model.binary,
  'color.png': await png(quarters(128, 16)),
  'data.png': await png(noise(128, 16)),
  'boat.glb': toGlb(quadModel([await png(quarters(128, 8))], [{ emissiveTexture: { index: 0 } }])),
  'main.js': "import ship from './ship.gltf?mipmaps&maxSize=32'; console.log(ship);",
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
    const expected = await bakedAlone(path.join(root, 'ship.gltf'), { maxSize: 32, filter: 'max' });
    expect(readFileSync(path.join(root, 'dist', emitted[0]))).toEqual(expected);
  },
);

test.each([
  ['ship.gltf?mipmaps&preset=normal', /preset is not for a model/],
  ['ship.gltf?mipmaps&encode=source', /encode=source cannot go into/],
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
  expect(await served()).toBe(128);
  writeFileSync(path.join(root, 'data.png'), await png(noise(256, 8)));
  await expect.poll(served, { timeout: 30_000 }).toBe(256);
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
      /color\.png {2}128x16 etc1s {2}download \d+ B -> 1\.1 KiB, GPU 10\.7 KiB -> 2\.8 KiB/,
    ),
  );
  const first = output();
  expect(await encodedBy()).toEqual([]);
  expect(output()).toEqual(first);
  writeFileSync(path.join(root, 'data.png'), await png(noise(128, 16, 2)));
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

test('a model takes encode=webp from its query, and ignores it in defaults and rules', async () => {
  const extensionsOf = async (query, options) => {
    const main = `import a from './ship.gltf?mipmaps${query}'; console.log(a);`;
    const root = folderWith({ ...files, 'main.js': main });
    await BUNDLERS.esbuild.build(root, { options: { cacheDir: false, ...options } });
    const name = readdirSync(path.join(root, 'dist')).find((file) => file.endsWith('.glb'));
    return openGlb(readFileSync(path.join(root, 'dist', name))).json.extensionsRequired;
  };
  const webp = { encode: 'webp' };
  expect(await extensionsOf('&encode=webp', { defaults: { roughness: true } })).toEqual([
    'EXT_texture_webp',
  ]);
  for (const options of [{ defaults: webp }, { rules: [{ include: '*.gltf', options: webp }] }])
    expect(await extensionsOf('', options)).toEqual(['KHR_texture_basisu']);
});

test('the command gives --encode webp to models alone, but not beside images', async () => {
  const root = folderWith(files);
  const extensions = () =>
    openGlb(readFileSync(path.join(root, 'out/boat.glb'))).json.extensionsRequired;
  expect((await run(root, 'bake boat.glb -o out --encode webp')).stdout).toMatch(/upgradeTextures/);
  expect(extensions()).toEqual(['EXT_texture_webp']);
  const { stdout } = await run(root, 'bake boat.glb color.png -o out --encode webp');
  expect([extensions(), stdout]).toEqual([
    ['KHR_texture_basisu'],
    expect.stringMatching(/models ignore/),
  ]);
});

test('the command gives the memory of BC7, and warns if Basis made the download larger', async () => {
  const jpeg = await photoLike(128).jpeg({ quality: 50 }).toBuffer();
  const root = folderWith({
    'a.glb': toGlb(quadModel([jpeg], [{ emissiveTexture: { index: 0 } }])),
  });
  const etc1s = await run(root, 'bake a.glb -o out');
  expect(etc1s.stdout).toContain('on the GPU 85.3 KiB -> 21.4 KiB (10.7 KiB with ETC)');
  const uastc = await run(root, 'bake a.glb -o out --encode uastc');
  expect(uastc.stdout).toContain('on the GPU 85.3 KiB -> 21.4 KiB\n');
  expect(uastc.stderr).toMatch(/^warning: a\.glb: The download grows from .* encode=webp/);
  expect((await run(root, 'bake a.glb -o out --encode webp')).stderr).toBe('');
});
