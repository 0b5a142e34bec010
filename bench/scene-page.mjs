// What the benchmarks of whole loads share: a fresh page, and a list of textures to upload in it.
import { openThreePage } from '../test/support/three-page.js';

/** Runs in the page: gets the renderer ready, so that only the textures are measured. */
async function prepare(cores) {
  if (cores) Object.defineProperty(navigator, 'hardwareConcurrency', { value: cores });
  globalThis.renderer = await kit.createRenderer('webgl');
  const texel = { data: new Uint8Array(4), width: 1, colorSpace: 'srgb' };
  globalThis.finish = kit.painter(renderer, createMipmapTexture(texel));
  await finish();
  await addon('KTX2Loader');
}

/**
 * Runs in the page: loads all the maps at once, and uploads each as it comes. Gives the
 * milliseconds until the GPU has caught up.
 */
export async function loadScene({ maps, loader = 'MipmapLoader', options }) {
  performance.mark('scene-start');
  const start = performance.now();
  const ktx2 = loader === 'KTX2Loader' && (await kit.ktx2Loader(renderer));
  const loaderFor = (preset) => {
    if (loader === 'TextureLoader') return new THREE.TextureLoader();
    return ktx2 || new MipmapLoader(renderer).withOptions({ preset, ...options });
  };
  globalThis.textures = await Promise.all(
    maps.map(async ({ url, preset = 'color' }) => {
      const texture = await loaderFor(preset).loadAsync(url);
      if (preset === 'color') texture.colorSpace = THREE.SRGBColorSpace;
      renderer.initTexture(texture);
      return texture;
    }),
  );
  await new Promise((resolve) => setTimeout(resolve));
  performance.mark('scene-end');
  await finish();
  return performance.now() - start;
}

/** Runs `use` on a new page, whose pool takes the machine to have this many `cores`. */
export async function withScenePage(chromium, server, cores, use) {
  const page = await openThreePage(chromium, `${server.url}/blank.html`);
  try {
    await page.evaluate(prepare, cores);
    return await use(page);
  } finally {
    await page.close();
  }
}
