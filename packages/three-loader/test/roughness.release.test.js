// Slow: shades a quarter of a million pixels with MeshStandardMaterial on a software GPU.
import { expect, test } from 'vitest';
import { flat, pixels, png } from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { seeded } from '../../../test/support/random.js';

const open = useBrowser();
const SIDE = 512;
const TEXELS_A_PIXEL = 32;

/** Every texel leans its own way, by about 15 degrees along each axis. */
function grain() {
  const random = seeded(3);
  const slope = () => 0.55 * (random() + random() + random() - 1.5);
  return pixels(SIDE, SIDE, () => {
    const normal = [slope(), slope(), 1];
    const length = Math.hypot(...normal);
    return [...normal.map((part) => Math.round(127.5 * (1 + part / length))), 255];
  });
}

/** Runs in the page: for each light, the error of plain mips and of ours. */
async function measure([side, step]) {
  const renderer = await kit.createRenderer('webgl');
  const loader = new MipmapLoader(renderer);
  const normalMap = await loader.withOptions({ preset: 'normal' }).loadAsync('/n.png');
  const plain = await loader.withOptions({ preset: 'data' }).loadAsync('/r.png');
  const raised = await loader.withOptions({ normalMap: '/n.png' }).loadAsync('/r.png');
  const material = new THREE.MeshStandardMaterial({ metalness: 1, roughness: 1, normalMap });
  const scene = new THREE.Scene().add(new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material));
  const camera = new THREE.PerspectiveCamera(2 * THREE.MathUtils.radToDeg(Math.atan(1 / 2)));
  camera.position.z = 2;

  const small = side / step;
  const draw = (roughnessMap, size) => {
    Object.assign(material, { roughnessMap, needsUpdate: true });
    return kit.capture(renderer, scene, size, size, camera);
  };
  const shown = (light) => 255 * (light / (1 + light)) ** (1 / 2.2);
  async function errors() {
    const truth = new Float64Array(small * small * 4);
    (await draw(plain, side)).forEach((light, i) => {
      const [x, y] = [(i >> 2) % side, (i >> 2) / side].map((at) => Math.floor(at / step));
      truth[4 * (y * small + x) + (i % 4)] += light / step ** 2;
    });
    const errorOf = (picture) => {
      const squares = picture.map((light, i) => (shown(light) - shown(truth[i])) ** 2);
      return Math.sqrt(squares.reduce((sum, each) => sum + each) / (3 * small * small));
    };
    return { plain: errorOf(await draw(plain, small)), raised: errorOf(await draw(raised, small)) };
  }

  const lamp = new THREE.PointLight('white', 10);
  lamp.position.set(0.5, 0.4, 2);
  scene.add(lamp);
  const point = await errors();
  scene.remove(lamp);

  // Dark ground, a blue sky, and a sun that the plane reflects.
  const [width, height] = [128, 64];
  const data = new Float32Array(width * height * 4);
  for (let i = 0; i < width * height; i++) {
    const [x, y] = [i % width, Math.floor(i / width)];
    const sky = y < height / 2 ? [0.05, 0.04, 0.03] : [0.4, 0.6, 1];
    data.set([...(Math.hypot(x - 99, y - 37) < 2 ? [60, 55, 45] : sky), 1], 4 * i);
  }
  scene.environment = createMipmapTexture({ data, width, height }, { renderer, type: 'half' });
  scene.environment.mapping = THREE.EquirectangularReflectionMapping;
  return { point, sky: await errors() };
}

test("a fine glossy grain has at most 0.7 of plain mips' error", async () => {
  const page = await open({
    '/n.png': await png(grain()),
    '/r.png': await png(flat([255, 51, 255, 255], SIDE)),
  });
  const seen = await page.evaluate(measure, [SIDE, TEXELS_A_PIXEL]);
  for (const [light, { plain, raised }] of Object.entries(seen)) {
    expect(plain, light).toBeGreaterThan(10);
    expect(raised / plain, light).toBeLessThanOrEqual(0.7);
  }
  expect(page.problems).toEqual([]);
});
