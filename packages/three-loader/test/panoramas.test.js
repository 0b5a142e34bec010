import { buildMipmaps, writeKtx2 } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import {
  bakeImage,
  flat,
  largestDifference,
  levelsOf,
  noise,
  png,
  radiance,
} from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { QUICK_ENVIRONMENTS } from '../../../test/support/quick-environments.js';
import { EVERY_RENDERER, eachRenderer, VERSIONS } from '../../../test/support/tiers.js';

const open = useBrowser();
const RED = [255, 0, 0, 255];
const sky = flat(RED, 128, 64);

/** Runs in the page. */
async function setUp(kind) {
  globalThis.renderer = await kit.createRenderer(kind);
  globalThis.loader = new MipmapLoader(renderer).setKTX2Loader(await kit.ktx2Loader(renderer));
  globalThis.centreOf = async (scene) => {
    const view = new THREE.PerspectiveCamera(10, 1, 0.1, 10).translateZ(3);
    return kit.toSrgbBytes(await kit.capture(renderer, scene, 1, 1, view));
  };
  globalThis.skyOf = (background) => {
    background.mapping = THREE.EquirectangularReflectionMapping;
    return Object.assign(new THREE.Scene(), { background });
  };
}

eachRenderer(describe, EVERY_RENDERER)('%s, %s', (three, kind) => {
  test('a red panorama is a red sky, however it was made, and keeps our levels', async () => {
    const page = await open(
      {
        '/a.png': await png(sky),
        '/square.png': await png(flat(RED, 64)),
        '/a.ktx2': await bakeImage(sky),
        '/a.hdr': radiance(128, 64, () => [128, 0, 0, 129]),
        '/noise.png': await png(noise(16, 8)),
      },
      { three },
    );
    await page.evaluate(setUp, kind);
    const { skies, levels } = await page.evaluate(async () => {
      const hdr = await new (await addon('HDRLoader'))().loadAsync('/a.hdr');
      const textures = [
        await loader.loadAsync('/a.png'),
        await loader.loadAsync('/square.png'),
        await loader.loadAsync('/a.ktx2'),
        await loader.withOptions({ levels: 2 }).loadAsync('/a.png'),
        createMipmapTexture(hdr, { renderer, filter: 'kaiser' }),
      ];
      const skies = [];
      for (const texture of textures) skies.push(await centreOf(skyOf(texture)));
      const noisy = await loader
        .withOptions({ filter: 'max', flipY: false })
        .loadAsync('/noise.png');
      await centreOf(skyOf(noisy));
      return {
        skies,
        levels: await kit.readLevelBytes(
          renderer,
          Object.assign(noisy.clone(), { mapping: THREE.UVMapping }),
        ),
      };
    });
    expect(largestDifference(skies.flat(), Array(5).fill(RED).flat())).toBeLessThanOrEqual(1);
    expect(levels).toEqual(
      levelsOf(buildMipmaps(noise(16, 8), { preset: 'color', filter: 'max' })),
    );
    expect(page.problems).toEqual([]);
  });

  test('a progressive panorama ends as the environment that a whole one gives', async () => {
    const file = writeKtx2(buildMipmaps(noise(128, 64), { preset: 'color' }));
    let finish;
    const slow = (_, response) => {
      response.write(file.subarray(0, 2000));
      finish = () => response.end(file.subarray(2000));
    };
    const page = await open(
      { '/slow.ktx2': slow, '/a.ktx2': file, ...QUICK_ENVIRONMENTS },
      { three },
    );
    await page.evaluate(setUp, kind);
    await page.evaluate(async () => {
      globalThis.mirrorIn = (environment) => {
        environment.mapping = THREE.EquirectangularReflectionMapping;
        const material = new THREE.MeshStandardMaterial({ metalness: 1, roughness: 0 });
        return Object.assign(new THREE.Scene(), { environment }).add(
          new THREE.Mesh(new THREE.PlaneGeometry(), material),
        );
      };
      await new Promise((progressed) => {
        globalThis.loaded = new Promise((resolve) => {
          globalThis.scene = mirrorIn(
            loader.withOptions({ progressive: true }).load('/slow.ktx2', resolve, progressed),
          );
        });
      });
      await new Promise((resolve) => setTimeout(resolve, 200));
      await centreOf(scene);
    });
    finish();
    const [progressive, whole] = await page.evaluate(async () => {
      await loaded;
      return [await centreOf(scene), await centreOf(mirrorIn(await loader.loadAsync('/a.ktx2')))];
    });
    expect(Math.min(...whole)).toBeGreaterThan(20);
    expect(progressive).toEqual(whole);
  });
});

eachRenderer(test, VERSIONS)(
  'a panorama converts by hand, and a compressed one is a sky too (%s)',
  async (three) => {
    const page = await open(
      { '/a.png': await png(sky), '/a.ktx2': await bakeImage(sky, { encode: 'uastc' }) },
      { three },
    );
    await page.evaluate(setUp, 'webgl');
    const skies = await page.evaluate(async () => {
      const cube = new THREE.WebGLCubeRenderTarget(64).fromEquirectangularTexture(
        renderer,
        await loader.loadAsync('/a.png'),
      );
      return [
        await centreOf(Object.assign(new THREE.Scene(), { background: cube.texture })),
        await centreOf(skyOf(await loader.loadAsync('/a.ktx2'))),
      ];
    });
    expect(largestDifference(skies.flat(), [...RED, ...RED])).toBeLessThanOrEqual(1);
    expect(page.problems).toEqual([]);
  },
);
