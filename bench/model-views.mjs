// Draws a model from close by in Three.js, and scores its pictures against another model's.
import { openThreePage } from '../test/support/three-page.js';

const SIDE = 384;
/** From the model's centre to the camera. */
const DIRECTIONS = [
  [0.5, 0.35, 1],
  [-1, 0.3, 0.3],
  [0.3, 0.6, -1],
];

/** Runs in the page, once: a software GPU is slow to filter the environment. */
async function setUpStage(side) {
  const renderer = new THREE.WebGLRenderer({ alpha: true });
  renderer.setSize(side, side);
  renderer.toneMapping = THREE.NeutralToneMapping;
  const room = new (await addon('RoomEnvironment', 'environments'))();
  const scene = new THREE.Scene();
  scene.environment = new THREE.PMREMGenerator(renderer).fromScene(room, 0.04).texture;
  const sun = new THREE.DirectionalLight(0xffffff, 1.5);
  sun.position.set(1, 2, 1.5);
  const loader = new (await addon('GLTFLoader'))().setKTX2Loader(await kit.ktx2Loader(renderer));
  globalThis.stage = { renderer, scene: scene.add(sun), loader };
}

/** Runs in the page. Gives each view as base64 RGBA, and the bytes that textures take on the GPU. */
async function drawViews({ url, upgrades, side, directions }) {
  const { renderer, scene, loader } = stage;
  const { scene: model } = await loader.loadAsync(url);
  if (upgrades) await upgradeTextures(model, renderer);
  scene.add(model);

  const textures = new Map();
  model.traverse(({ material = {} }) => {
    for (const map of Object.values(material)) if (map?.isTexture) textures.set(map.source, map);
  });
  let gpuBytes = 0;
  for (const { mipmaps, image } of textures.values()) {
    for (const { data } of mipmaps) gpuBytes += data.byteLength;
    if (mipmaps.length === 0) gpuBytes += (image.width * image.height * 16) / 3;
  }

  const { center, radius } = new THREE.Box3()
    .setFromObject(model)
    .getBoundingSphere(new THREE.Sphere());
  const camera = new THREE.PerspectiveCamera(40, 1, radius / 10, radius * 10);
  // At a zoom of 1 the whole model fits.
  camera.zoom = 3;
  camera.updateProjectionMatrix();
  const gl = renderer.getContext();
  const views = directions.map((direction) => {
    camera.position
      .set(...direction)
      .setLength(2.9 * radius)
      .add(center);
    camera.lookAt(center);
    renderer.render(scene, camera);
    const rgba = new Uint8Array(side * side * 4);
    gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, rgba);
    return rgba.toBase64();
  });
  scene.remove(model);
  for (const texture of textures.values()) texture.dispose();
  return { views, gpuBytes };
}

/** Gives a function that draws a model, with `upgrades` after `upgradeTextures`. */
export async function openStage(browser, server) {
  const page = await openThreePage(browser, `${server.url}/blank.html`);
  await page.evaluate(setUpStage, SIDE);
  return async (url, upgrades = false) => {
    const view = { url, upgrades, side: SIDE, directions: DIRECTIONS };
    const { views, gpuBytes } = await page.evaluate(drawViews, view);
    return { views: views.map((rgba) => Buffer.from(rgba, 'base64')), gpuBytes };
  };
}

/** In decibels, over the pixels that either picture covers. */
export function psnrOverModel(right, got) {
  let squares = 0;
  let count = 0;
  for (let at = 0; at < right.length; at += 4) {
    if (right[at + 3] === 0 && got[at + 3] === 0) continue;
    for (let i = at; i < at + 3; i++) squares += (right[i] - got[i]) ** 2;
    count += 3;
  }
  return 10 * Math.log10((255 ** 2 * count) / squares);
}
