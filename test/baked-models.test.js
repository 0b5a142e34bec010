// Baked models in Three's stock loaders, with none of our code on their way.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { bakeModel } from '@mipwright/unplugin/bake';
import { expect, test } from 'vitest';
import { needles } from '../packages/core/test/support/pictures.js';
import { folderWith, png, psnr, quarters } from './support/images.js';
import { quadModel, toGlb } from './support/models.js';
import { useBrowser } from './support/pages.js';
import { describeShared, shared } from './support/shared.js';
import { RELEASE } from './support/tiers.js';

const open = useBrowser();

/** Runs in the page: the model, two thirds as wide as a picture, and the bytes of its textures. */
async function drawModel([url, side, direction]) {
  const renderer = await kit.createRenderer('webgl');
  const loader = new (await addon('GLTFLoader'))().setKTX2Loader(await kit.ktx2Loader(renderer));
  const { scene } = await loader.loadAsync(url);
  const box = new THREE.Box3().setFromObject(scene);
  const reach = 0.75 * Math.max(...box.getSize(new THREE.Vector3()).toArray());
  const camera = new THREE.OrthographicCamera(-reach, reach, reach, -reach, 0, 4 * reach);
  const centre = box.getCenter(new THREE.Vector3());
  camera.position
    .set(...direction)
    .multiplyScalar(2 * reach)
    .add(centre);
  camera.lookAt(centre);
  // Or every pixel would fall on a texel's centre, as it hardly ever does in a scene.
  camera.rotateZ(0.3);
  let memory = 0;
  scene.traverse(({ material }) => {
    const { mipmaps = [], image } = material?.map ?? {};
    for (const { data } of mipmaps) memory += data.byteLength;
    if (image && mipmaps.length === 0) memory += (image.width * image.height * 16) / 3;
  });
  const lit = new THREE.Scene().add(scene, new THREE.AmbientLight(0xffffff, Math.PI));
  const floats = await kit.capture(renderer, lit, side, side, camera);
  const area = floats.filter((value, i) => i % 4 === 3 && value > 0).length / side ** 2;
  return { memory, area, picture: side <= 128 && kit.toSrgbBytes(floats) };
}

async function drawBoth(file, direction = [0, 0, 1]) {
  const { bytes } = await bakeModel(path.join(folderWith({ 'a.glb': file }), 'a.glb'), {
    cacheDir: false,
  });
  const page = await open({ '/plain.glb': file, '/baked.glb': Buffer.from(bytes) });
  return (name, side) => page.evaluate(drawModel, [`/${name}.glb`, side, direction]);
}

const quad = async (image, more) =>
  toGlb(
    quadModel(
      [await png(image)],
      [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 }, ...more }],
    ),
  );

async function expectAlike(file, direction) {
  const draw = await drawBoth(file, direction);
  const [plain, baked] = [await draw('plain', 128), await draw('baked', 128)];
  expect(new Set(plain.picture).size).toBeGreaterThan(3);
  expect(psnr(baked.picture, plain.picture)).toBeGreaterThan(30);
  // The last two levels each take a whole block.
  expect(baked.memory).toBeLessThanOrEqual(plain.memory / 4 + 32);
}

test('a baked quad is as upright and as bright, in a quarter of the memory', async () =>
  expectAlike(await quad(quarters(128))));

test('a MASK model keeps its area at a sixteenth of its size', RELEASE, async () => {
  const draw = await drawBoth(await quad(needles(512), { alphaMode: 'MASK' }));
  const areaOf = async (name, side) => (await draw(name, side)).area;
  const full = await areaOf('plain', 768);
  expect((await areaOf('plain', 48)) / full).toBeLessThan(2 / 3);
  expect(Math.abs((await areaOf('baked', 48)) / full - 1)).toBeLessThan(0.1);
});

describeShared('Fox.glb', () => {
  test('draws like the original', () =>
    expectAlike(readFileSync(shared('images/formats/Fox.glb')), [1, 0, 0]));
});
