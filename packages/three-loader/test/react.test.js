// The hooks, in real React Three Fiber with real drei.
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { REPO } from '../../../test/support/browser.js';
import {
  bakeImage,
  flat,
  folderWith,
  largestDifference,
  png,
} from '../../../test/support/images.js';
import { quadModel, toGlb } from '../../../test/support/models.js';
import { useBrowser } from '../../../test/support/pages.js';
import { ripples } from '../../../test/support/smooth-images.js';
import { typeErrors } from '../../../test/support/type-check.js';

const openPage = useBrowser();
const ORANGE = [200, 100, 50, 255];
const files = {};

beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [path.join(import.meta.dirname, 'support/react-kit.js')],
    bundle: true,
    format: 'esm',
    external: ['three', 'three/webgpu', 'three/tsl'],
    define: { 'process.env.NODE_ENV': '"development"' },
    logLevel: 'error',
    write: false,
  });
  const orange = await png(flat(ORANGE, 128));
  const glowing = { emissiveTexture: { index: 0 }, emissiveFactor: [1, 1, 1] };
  Object.assign(files, {
    '/kit.js': outputFiles[0].text,
    '/a.png': orange,
    '/odd.png': await png(flat(ORANGE, 100, 60)),
    '/normal.png': await png(ripples(128)),
    '/a.ktx2': await bakeImage(flat(ORANGE, 16)),
    '/uastc.ktx2': await bakeImage(flat(ORANGE, 16), { encode: 'uastc' }),
    '/a.glb': toGlb(quadModel([orange], [glowing])),
  });
});

async function open(routes) {
  const page = await openPage({ ...files, ...routes });
  await page.evaluate(`(async () => {
    globalThis.r3f = await import('/kit.js');
    globalThis.spy = await import('/repo/test/support/gpu-spy.js');
    globalThis.plane = (props, x = 0) =>
      r3f.h('mesh', { 'position-x': x }, r3f.h('planeGeometry'), r3f.h('meshBasicMaterial', props));
  })()`);
  return page;
}

// React Three Fiber itself makes a THREE.Clock, which Three.js warns about.
const problemsOf = (page) => page.problems.filter((text) => !text.startsWith('THREE.Clock:'));

test('one line upgrades a preloaded model and a useTexture, and no plain copy is uploaded', async () => {
  const page = await open();
  const seen = await page.evaluate(async () => {
    const { h, useGLTF, useTexture, useThree, useUpgradedTextures } = r3f;
    let [report, count] = [];
    useGLTF.preload('/a.glb', false);
    const app = r3f.mount(() => {
      const gl = useThree((state) => state.gl);
      count ??= spy.countTextureBytes(gl.getContext());
      const { scene } = useGLTF('/a.glb', false);
      const map = useTexture('/normal.png');
      report = useUpgradedTextures([scene, useThree((state) => state.scene)], { filter: 'box' });
      return h('group', null, h('primitive', { object: scene }), plane({ map }, 2));
    });
    await kit.until(() => report?.textures.length === 2 && app.centre()[0] > 0);
    const formats = report.textures.map(({ format, skipped }) => skipped ?? format);
    const ratio = report.bytesAfter / report.bytesBefore;
    return { formats, ratio, unreported: count.asked - report.bytesAfter, centre: app.centre() };
  });
  expect(seen).toMatchObject({ formats: ['bc7', 'bc7'], unreported: 0 });
  expect(seen.ratio).toBeCloseTo(0.25, 2);
  expect(largestDifference(seen.centre, ORANGE)).toBeLessThanOrEqual(1);
  expect(problemsOf(page)).toEqual([]);
});

test('useMipmapTexture takes one, a list or slots, keeps sizes, and downloads a preload once', async () => {
  let requests = 0;
  const page = await open({
    '/counted.png': (_, response) => {
      requests++;
      response.setHeader('cache-control', 'no-store').end(files['/odd.png']);
    },
  });
  const seen = await page.evaluate(async () => {
    const { useMipmapTexture } = r3f;
    useMipmapTexture.preload('/counted.png');
    let textures;
    const app = r3f.mount(() => {
      const one = useMipmapTexture('/counted.png');
      const list = useMipmapTexture([{ url: '/a.ktx2', levelCount: 5 }, '/counted.png']);
      const slots = { map: '/a.png', normalMap: '/normal.png', aoMap: '/a.png' };
      const maps = useMipmapTexture(slots, { compress: true, preset: 'cutout' });
      textures = [one, ...list, ...Object.values(maps)];
      return plane({ map: one });
    });
    await kit.until(() => app.centre()[0] > 0);
    const rows = textures.map(({ image, colorSpace, format }) => [image.width, colorSpace, format]);
    return { rows, isShared: textures[0] === textures[2], centre: app.centre() };
  });
  const [RGBA, BC7, BC5] = [1023, 36492, 36285];
  expect(seen.rows).toEqual([
    [100, 'srgb', RGBA],
    [16, 'srgb', RGBA],
    [100, 'srgb', RGBA],
    [128, 'srgb', BC7],
    [128, '', BC5],
    [128, '', BC7],
  ]);
  expect([seen.isShared, requests]).toEqual([true, 1]);
  expect(largestDifference(seen.centre, ORANGE)).toBeLessThanOrEqual(1);
  expect(problemsOf(page)).toEqual([]);
});

test('a failed load goes to the error boundary', async () => {
  const page = await open();
  const code = await page.evaluate(async () => {
    const app = r3f.mount(() => plane({ map: r3f.useMipmapTexture('/missing.png') }));
    await kit.until(() => app.error);
    return app.error.code;
  });
  expect(code).toBe('not-found');
});

test("three-stdlib's KTX2Loader, which has no parse, transcodes for us", async () => {
  const page = await open();
  const drawn = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    const ktx2 = new r3f.KTX2Loader()
      .setTranscoderPath('/repo/node_modules/three/examples/jsm/libs/basis/')
      .detectSupport(renderer);
    const loader = new MipmapLoader(renderer).setKTX2Loader(ktx2);
    return kit.draw(renderer, await loader.loadAsync('/uastc.ktx2'));
  });
  expect(largestDifference(drawn, ORANGE)).toBeLessThanOrEqual(2);
});

test('a server can import the hooks, and preloading there does nothing', async () => {
  const hooks = await import('@mipwright/three-loader/react');
  expect(Object.keys(hooks).sort()).toEqual(['useMipmapTexture', 'useUpgradedTextures']);
  expect(hooks.useMipmapTexture.preload('/a.png')).toBeUndefined();
});

test("the hooks, the plugin and setKTX2Loader pass the type check with drei's classes", () => {
  const root = folderWith({
    'app.ts': `import { MipmapLoader, mipmapGltfPlugin } from '@mipwright/three-loader';
      import { useMipmapTexture, useUpgradedTextures } from '@mipwright/three-loader/react';
      import { useGLTF } from '@react-three/drei';
      import type { Texture } from 'three';
      import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
      import { KTX2Loader } from 'three-stdlib';
      import baked from './wall.png?mipmaps';

      const plugin = mipmapGltfPlugin(new MipmapLoader().setKTX2Loader(new KTX2Loader()));
      new GLTFLoader().register(plugin);
      const { scene } = useGLTF('/a.glb', true, true, (loader) => loader.register(plugin));
      const bytes: number = useUpgradedTextures(scene, { budget: 1e6 }).bytesAfter;
      const [first, second] = useMipmapTexture(['/a.png', baked]);
      const { normalMap } = useMipmapTexture({ map: baked, normalMap: '/n.png' }, { compress: true });
      const textures: Texture[] = [first, second, normalMap, useMipmapTexture(baked)];
      useMipmapTexture.preload({ map: '/a.png' });
      // @ts-expect-error
      new MipmapLoader().setKTX2Loader({});`,
  });
  symlinkSync(path.join(REPO, 'node_modules'), path.join(root, 'node_modules'));
  expect(typeErrors(root)).toBe('');
});
