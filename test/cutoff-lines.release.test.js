// The cutoff lines of Khronos's AlphaBlendModeTest, read from the GPU after each route.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { bakeModel } from '@mipwright/unplugin/bake';
import { expect, test } from 'vitest';
import { folderWith } from './support/images.js';
import { quadModel, toGlb } from './support/models.js';
import { useBrowser } from './support/pages.js';
import { describeShared, shared } from './support/shared.js';

const open = useBrowser();

/** Runs in the page. For each route, how far the line is from its mark at worst. */
async function missesOf(cutoff) {
  const ROWS = 2048;
  const [top, length] = [110 / 1024, 802 / 1024];
  const renderer = await kit.createRenderer('webgl');
  const GLTFLoader = await addon('GLTFLoader');
  const ktx2 = await kit.ktx2Loader(renderer);
  const load = async (url, plugin) => {
    const loader = new GLTFLoader().setKTX2Loader(ktx2);
    if (plugin) loader.register(mipmapGltfPlugin(plugin));
    return (await loader.loadAsync(url)).scene;
  };
  const scenes = {
    upgrade: await load('/a.glb'),
    plugin: await load('/a.glb', new MipmapLoader(renderer)),
    bake: await load('/baked.glb'),
  };
  await upgradeTextures(scenes.upgrade, renderer);

  const uniforms = { map: {}, level: {} };
  const column = new THREE.Mesh(
    new THREE.PlaneGeometry(2, 2),
    new THREE.ShaderMaterial({
      uniforms,
      vertexShader: 'varying float v; void main() { v = uv.y; gl_Position = vec4(position, 1.0); }',
      fragmentShader: `uniform sampler2D map; uniform float level; varying float v;
        void main() { gl_FragColor = vec4(textureLod(map, vec2(0.45, v), level).aaa, 1.0); }`,
    }),
  );
  const misses = {};
  for (const [route, scene] of Object.entries(scenes)) {
    const { map } = scene.children[0].material;
    misses[route] = [];
    for (const [level, { width }] of map.mipmaps.entries()) {
      if (width < 64) break;
      [uniforms.map.value, uniforms.level.value] = [map, level];
      const alphas = (await kit.capture(renderer, column, 1, ROWS)).filter((_, i) => i % 4 === 0);
      const edge = alphas.findIndex((alpha, row) => row > 0.2 * ROWS && alpha >= cutoff) / ROWS;
      misses[route].push(Math.abs((edge - top) / length - cutoff));
    }
  }
  return misses;
}

describeShared('AlphaBlendModeTest', () => {
  test.each([0.25, 0.5, 0.75])('the line of %s stays at its mark', async (alphaCutoff) => {
    const { images } = JSON.parse(readFileSync(shared('models/AlphaBlendModeTest.gltf'), 'utf8'));
    const image = Buffer.from(images[3].uri.split(',')[1], 'base64');
    // One material alone, so that the image is built for its cutoff and no other use.
    const pbrMetallicRoughness = { baseColorTexture: { index: 0 } };
    const glb = toGlb(
      quadModel([image], [{ pbrMetallicRoughness, alphaMode: 'MASK', alphaCutoff }]),
    );
    const file = path.join(folderWith({ 'a.glb': glb }), 'a.glb');
    const { bytes } = await bakeModel(file, { maxSize: 256, cacheDir: false });
    const page = await open({ '/a.glb': glb, '/baked.glb': Buffer.from(bytes) });
    const misses = await page.evaluate(missesOf, alphaCutoff);
    expect(Object.values(misses).map((levels) => levels.length)).toEqual([5, 5, 3]);
    for (const [route, levels] of Object.entries(misses)) {
      expect(Math.max(...levels), route).toBeLessThan(0.02);
    }
  });
});
