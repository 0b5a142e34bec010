// Real models, compressed at load time by both routes, beside what GLTFLoader alone draws.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser, serve } from './support/browser.js';
import { describeShared, shared } from './support/shared.js';
import { openThreePage } from './support/three-page.js';

/** Runs in the page. `views` draws a model from close by, and says what its textures took. */
async function setUp(hidden) {
  if (hidden) spy.hideFormats(hidden);
  const SIDE = 256;
  const renderer = new THREE.WebGLRenderer({ alpha: true });
  renderer.setSize(SIDE, SIDE);
  const gl = renderer.getContext();
  const count = spy.countTextureBytes(gl);
  const scene = new THREE.Scene().add(new THREE.HemisphereLight('white', 'grey', 1.5));
  for (const place of [
    [1, 2, 1.5],
    [-2, 1, -1],
  ]) {
    const sun = new THREE.DirectionalLight('white', 2);
    sun.position.set(...place);
    scene.add(sun);
  }
  const GLTFLoader = await addon('GLTFLoader');
  globalThis.views = async (url, route) => {
    const before = count.asked;
    const loader = new GLTFLoader();
    const compressing = new MipmapLoader(renderer).withOptions({ compress: true });
    if (route === 'plugin') loader.register(mipmapGltfPlugin(compressing));
    const { scene: model } = await loader.loadAsync(url);
    const report = route === 'upgrade' ? await upgradeTextures(model, renderer) : undefined;
    const { center, radius } = new THREE.Box3()
      .setFromObject(model)
      .getBoundingSphere(new THREE.Sphere());
    const camera = new THREE.PerspectiveCamera(40, 1, radius / 10, radius * 10);
    // As many pixels to a texel as at three times the size that fills 384 pixels.
    camera.zoom = 4.5;
    camera.updateProjectionMatrix();
    scene.add(model);
    const pictures = [
      [0.5, 0.35, 1],
      [-1, 0.3, 0.3],
    ].map((direction) => {
      camera.position
        .set(...direction)
        .setLength(2.9 * radius)
        .add(center);
      camera.lookAt(center);
      renderer.render(scene, camera);
      const rgba = new Uint8Array(SIDE * SIDE * 4);
      gl.readPixels(0, 0, SIDE, SIDE, gl.RGBA, gl.UNSIGNED_BYTE, rgba);
      return rgba;
    });
    scene.remove(model);
    return { pictures, bytes: count.asked - before, report };
  };
}

describeShared('real models', () => {
  let [browser, server] = [];
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchBrowser(), serve({ root: shared('models') })]);
  });
  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  test.each([
    ['WaterBottle/WaterBottle.gltf', undefined],
    ['GlassVaseFlowers.glb', undefined],
    ['WickerChair/WickerChair.gltf', undefined],
    ['WickerChair/WickerChair.gltf', 'bc'],
  ])(
    '%s, with %s hidden, takes a quarter of the memory and looks the same',
    async (model, hidden) => {
      const page = await openThreePage(browser, `${server.url}/blank.html`);
      await page.evaluate(
        "import('/repo/test/support/gpu-spy.js').then((m) => { globalThis.spy = m; })",
      );
      await page.evaluate(setUp, hidden);
      const rows = await page.evaluate(async (url) => {
        const stock = await views(url);
        const rows = [];
        for (const route of ['plugin', 'upgrade']) {
          const { pictures, bytes, report } = await views(url, route);
          const scores = pictures.map((ours, i) =>
            spy.psnr(stock.pictures[i], ours, (at) => ours[at + 3] || stock.pictures[i][at + 3]),
          );
          const misreported = report
            ? [report.bytesBefore - stock.bytes, report.bytesAfter - bytes]
            : [0, 0];
          rows.push({ route, share: bytes / stock.bytes, dB: Math.min(...scores), misreported });
        }
        return rows;
      }, `/${model}`);
      await page.close();
      console.log(model, hidden ?? '', JSON.stringify(rows));
      for (const { route, share, dB, misreported } of rows) {
        expect(share, route).toBeLessThanOrEqual(0.27);
        expect(dB, route).toBeGreaterThanOrEqual(37);
        expect(misreported, route).toEqual([0, 0]);
      }
    },
  );
});
