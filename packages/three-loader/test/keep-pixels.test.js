// keepPixels: false frees the levels after their upload, and gets them back whenever they are needed.
import { buildMipmaps } from '@mipwright/core';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  bakeImage,
  dataUrl,
  largestDifference,
  levelsOf,
  noise,
  png,
  quarters,
} from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { QUICK_ENVIRONMENTS } from '../../../test/support/quick-environments.js';
import { EVERY_RENDERER, eachRenderer, KINDS, VERSIONS } from '../../../test/support/tiers.js';

const openPage = useBrowser();
const image = noise(16, 16);
const levelsWith = (options) => levelsOf(buildMipmaps(image, { preset: 'color', ...options }));
const levels = levelsWith({ flipY: true });
const files = {};

/** A quad whose image is embedded, so that GLTFLoader revokes its URL. */
function model(file) {
  const quad = new Float32Array([-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 0, 1, 0]);
  const buffer = Buffer.concat([Buffer.from(quad.buffer), file]);
  const accessor = { componentType: 5126, count: 4 };
  return JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [
      { primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, mode: 5, material: 0 }] },
    ],
    materials: [{ emissiveTexture: { index: 0 }, emissiveFactor: [1, 1, 1] }],
    textures: [{ source: 0 }],
    images: [{ bufferView: 2, mimeType: 'image/png' }],
    buffers: [{ uri: dataUrl(buffer), byteLength: buffer.length }],
    bufferViews: [
      { buffer: 0, byteLength: 48 },
      { buffer: 0, byteOffset: 48, byteLength: 32 },
      { buffer: 0, byteOffset: 80, byteLength: file.length },
    ],
    accessors: [
      { ...accessor, bufferView: 0, type: 'VEC3', min: [-1, -1, 0], max: [1, 1, 0] },
      { ...accessor, bufferView: 1, type: 'VEC2' },
    ],
  });
}

beforeAll(async () => {
  files['/a.png'] = await png(image);
  files['/a.ktx2'] = await bakeImage(image);
  files['/uastc.ktx2'] = await bakeImage(quarters(16), { encode: 'uastc' });
  files['/sky.png'] = await png(quarters(128, 64));
  files['/a.gltf'] = model(await png(quarters(16)));
});

/** Runs in the page. */
async function setUp(kind) {
  const renderer = await kit.createRenderer(kind);
  const ktx2 = await kit.ktx2Loader(renderer);
  const keeping = new MipmapLoader(renderer).setKTX2Loader(ktx2);
  const rebuilds = [];
  const { until } = kit;
  const isFreed = ({ image, mipmaps }) => [image, ...mipmaps].every(({ data }) => data === null);
  const freed = (texture) => until(() => isFreed(texture));
  const onRebuild = (error) => rebuilds.push(error?.message ?? 'done');
  Object.assign(globalThis, {
    kind,
    renderer,
    ktx2,
    keeping,
    rebuilds,
    until,
    isFreed,
    freed,
  });
  globalThis.loader = keeping.withOptions({ keepPixels: false, onRebuild });
  globalThis.uploaded = async (url, options = {}) => {
    const texture = await loader.withOptions(options).loadAsync(url);
    renderer.initTexture(texture);
    await freed(texture);
    return texture;
  };
  /** As an app that renders on demand: a frame that finds the pixels gone, and one when told. */
  globalThis.redrawn = async (draw, count = rebuilds.length) => {
    await draw();
    await until(() => rebuilds.length > count);
    return draw();
  };
  globalThis.loseContext = async ({ domElement }, whileLost) => {
    const extension = domElement.getContext('webgl2').getExtension('WEBGL_lose_context');
    const event = (name) => new Promise((resolve) => domElement.addEventListener(name, resolve));
    extension.loseContext();
    await event('webglcontextlost');
    // A context cannot be restored from within the event of its loss.
    await new Promise((resolve) => setTimeout(resolve));
    await whileLost?.();
    extension.restoreContext();
    await event('webglcontextrestored');
  };
}

async function open(kind, three, routes) {
  const page = await openPage({ ...files, ...routes }, { three });
  await page.evaluate(setUp, kind);
  return page;
}

const problemsOf = (page) => page.problems.filter((text) => !/CONTEXT_LOST_WEBGL/.test(text));

eachRenderer(describe, EVERY_RENDERER)('%s, %s', (three, kind) => {
  test('every level is right as a clone, flipped, and after dispose()', async () => {
    const page = await open(kind, three);
    const seen = await page.evaluate(async () => {
      const texture = await uploaded('/a.png');
      const read = (map) => () => kit.readLevelBytes(renderer, map);
      const size = [texture.image.width, texture.image.height];
      const first = await read(texture)();
      const clone = texture.clone();
      // WebGLRenderer shares the copy that it has.
      const cloned = await (kind === 'webgl' ? read(clone)() : redrawn(read(clone)));
      await freed(clone);
      const original = await read(texture)();
      const flipped = await redrawn(read(Object.assign(clone, { flipY: false })));
      await freed(clone);
      texture.dispose();
      loader.abort().dispose();
      const reused = await redrawn(read(texture));
      await freed(texture);
      return { size, first, cloned, original, flipped, reused, rebuilds };
    });
    expect(seen).toEqual({
      size: [16, 16],
      first: levels,
      cloned: levels,
      original: levels,
      flipped: levelsWith({}),
      reused: levels,
      rebuilds: Array(kind === 'webgl' ? 2 : 3).fill('done'),
    });
    expect(page.problems).toEqual([]);
  });

  test('a renderer that draws seldom gets its copy, and a busy one never loses its own', async () => {
    const page = await open(kind, three);
    await page.clock.install();
    const state = await page.evaluateHandle(async () => {
      const other = await kit.createRenderer(kind);
      const texture = await uploaded('/a.png');
      const [busy, seldom] = [kit.painter(renderer, texture), kit.painter(other, texture)];
      const frames = new Set([String(await busy(16))]);
      await seldom(16);
      await until(() => rebuilds.length > 0);
      frames.add(String(await busy(16)));
      return { texture, busy, seldom, frames };
    });
    // Fires any timer that would free the levels before the second renderer has them.
    await page.clock.fastForward(60_000);
    const seen = await state.evaluate(async ({ texture, busy, seldom, frames }) => {
      frames.add(String(await seldom(16)));
      await freed(texture);
      for (const draw of [busy, seldom]) frames.add(String(await draw(16)));
      const right = await kit.draw(renderer, await keeping.loadAsync('/a.png'), 16);
      return { frames: [...frames], right: String(right), rebuilds };
    });
    expect(seen.frames).toEqual([seen.right]);
    expect(seen.rebuilds).toEqual(['done']);
    expect(page.problems).toEqual([]);
  });

  test('a new sampler, and clones drawn before the load, end as with the pixels kept', async () => {
    const page = await open(kind, three);
    const [ours, right] = await page.evaluate(async () => {
      const framesOf = async (from, settled, again) => {
        const texture = from.load('/a.png');
        texture.offset.x = 0.5;
        const maps = [texture, texture.clone(), texture.clone()];
        const frame = () => {
          const scene = new THREE.Scene();
          for (const [i, map] of maps.entries()) {
            const material = new THREE.MeshBasicMaterial({ map });
            scene.add(
              new THREE.Mesh(new THREE.PlaneGeometry(0.5, 2), material).translateX(i / 2 - 0.5),
            );
          }
          return () => kit.capture(renderer, scene, 32, 32);
        };
        const draw = frame();
        const early = draw();
        await until(() => texture.image.width > 0);
        await early;
        renderer.initTexture(texture);
        await settled(texture);
        const late = await (kind === 'webgl' ? draw() : again(draw));
        await settled(texture);
        for (const map of maps.slice(1)) {
          map.needsUpdate = true;
          map.wrapS = THREE.RepeatWrapping;
          // Older WebGPURenderers take a new sampler only after this.
          if (kind !== 'webgl' && Number(THREE.REVISION) <= 180) map.dispose();
        }
        const changed = await again(draw);
        await settled(texture);
        return [late, changed, await draw()];
      };
      return [
        await framesOf(loader, freed, redrawn),
        await framesOf(
          keeping,
          () => {},
          (draw) => draw(),
        ),
      ];
    });
    expect(right[1]).not.toEqual(right[0]);
    expect(ours).toEqual(right);
    expect(page.problems).toEqual([]);
  });

  test('baked files, cut, progressive and compressed, are rebuilt with no request', async () => {
    const page = await open(kind, three);
    const pairs = await page.evaluate(async () => {
      const pairs = [];
      for (const [url, options] of [
        ['/a.ktx2', { maxSize: 4 }],
        ['/a.ktx2', { progressive: true }],
        ['/uastc.ktx2', {}],
        ['/uastc.ktx2', { maxSize: 8 }],
      ]) {
        const kept = await keeping.withOptions(options).loadAsync(url);
        pairs.push([await uploaded(url, options), await kit.draw(renderer, kept, 16)]);
      }
      globalThis.fetch = () => Promise.reject(new Error('offline'));
      for (const pair of pairs) {
        const [texture] = pair;
        texture.dispose();
        pair[0] = await redrawn(() => kit.draw(renderer, texture, 16));
        await freed(texture);
      }
      return pairs;
    });
    for (const [ours, right] of pairs) {
      expect(new Set(right).size).toBeGreaterThan(3);
      expect(ours).toEqual(right);
    }
    expect(page.problems).toEqual([]);
  });

  test('a sky, an environment and a glTF model that found the pixels gone end right', async () => {
    const page = await open(kind, three, QUICK_ENVIRONMENTS);
    const pairs = await page.evaluate(async () => {
      const view = new THREE.PerspectiveCamera(40, 1, 0.1, 10).translateZ(3);
      const shot = (scene) => async () =>
        kit.toSrgbBytes(await kit.capture(renderer, scene, 4, 4, view));
      const sceneWith = (slot, texture) => {
        texture.mapping = THREE.EquirectangularReflectionMapping;
        const scene = Object.assign(new THREE.Scene(), { [slot]: texture });
        const mirror = new THREE.MeshStandardMaterial({ metalness: 1, roughness: 0 });
        if (slot === 'environment')
          scene.add(new THREE.Mesh(new THREE.PlaneGeometry(3, 3), mirror));
        return scene;
      };
      const pairs = [];
      for (const slot of ['background', 'environment']) {
        const texture = await uploaded('/sky.png');
        texture.dispose();
        const draw = shot(sceneWith(slot, texture));
        await redrawn(draw);
        await freed(texture);
        pairs.push([
          await draw(),
          await shot(sceneWith(slot, await keeping.loadAsync('/sky.png')))(),
        ]);
      }
      const GLTFLoader = await addon('GLTFLoader');
      const load = (from) => new GLTFLoader().register(mipmapGltfPlugin(from)).loadAsync('/a.gltf');
      const { scene } = await load(loader);
      const right = await shot((await load(keeping)).scene)();
      const { emissiveMap } = scene.children[0].material;
      pairs.push([await shot(scene)(), right]);
      await freed(emissiveMap);
      emissiveMap.dispose();
      pairs.push([await redrawn(shot(scene)), right]);
      return pairs;
    });
    for (const [ours, right] of pairs) {
      expect(Math.max(...right.filter((_, i) => i % 4 < 3))).toBeGreaterThan(100);
      expect(largestDifference(ours, right)).toBe(0);
    }
    expect(page.problems).toEqual([]);
  });
});

eachRenderer(describe, VERSIONS)('a restored context (%s)', (three) => {
  test("has the pixels in its first frame if it is the loader's, and then frees them", async () => {
    const page = await open('webgl', three);
    const seen = await page.evaluate(async () => {
      const texture = await uploaded('/a.png');
      const clone = texture.clone();
      renderer.initTexture(clone);
      const unused = await uploaded('/a.ktx2');
      unused.dispose();
      const frames = [];
      for (const count of [1, 2]) {
        await loseContext(renderer, () => until(() => rebuilds.length === count));
        for (const map of [texture, clone]) frames.push(await kit.readLevelBytes(renderer, map));
        await freed(texture);
      }
      return { frames, unusedIsFreed: isFreed(unused) };
    });
    expect(seen).toEqual({ frames: Array(4).fill(levels), unusedIsFreed: true });
    expect(problemsOf(page)).toEqual([]);
  });

  test('that the loader does not know gets them too', async () => {
    const page = await open('webgl', three);
    const seen = await page.evaluate(async () => {
      const other = await kit.createRenderer('webgl');
      const texture = await loader.loadAsync('/a.png');
      other.initTexture(texture);
      await freed(texture);
      await loseContext(other);
      const read = await redrawn(() => kit.readLevelBytes(other, texture));
      await freed(texture);
      return read;
    });
    expect(seen).toEqual(levels);
    expect(problemsOf(page)).toEqual([]);
  });
});

describe('memory, after a forced collection', () => {
  const SIDE = 1024;
  const LEVEL_BYTES = (SIDE * SIDE * 4 * 4) / 3;
  const large = {};
  beforeAll(async () => {
    large['/large.png'] = await png(quarters(SIDE));
    large['/large.ktx2'] = await bakeImage(quarters(SIDE));
    large['/large.gltf'] = model(large['/large.png']);
  });

  eachRenderer(test, KINDS)('holds the levels only without the option (%s)', async (kind) => {
    const page = await open(kind, 'three', large);
    const session = await page.context().newCDPSession(page);
    const buffers = async () => {
      for (let i = 0; i < 2; i++) await session.send('HeapProfiler.collectGarbage');
      return (await session.send('Runtime.getHeapUsage')).backingStorageSize;
    };
    /** In chains of levels. What `step` returns stays alive. */
    const growth = async (step, argument) => {
      const before = await buffers();
      await page.evaluateHandle(step, argument);
      return ((await buffers()) - before) / LEVEL_BYTES;
    };
    await page.evaluate(async () => {
      globalThis.GLTFLoader = await addon('GLTFLoader');
      await kit.draw(renderer, await uploaded('/a.ktx2'));
    });

    const kept = await growth(async () => {
      const texture = await keeping.loadAsync('/large.png');
      await kit.draw(renderer, texture);
      return texture;
    });
    expect(kept).toBeGreaterThan(0.95);
    for (const load of [['/large.png'], ['/large.ktx2'], ['/large.ktx2', { progressive: true }]]) {
      expect(await growth((load) => uploaded(...load), load)).toBeLessThan(0.05);
    }
    const rebuilt = await growth(async () => {
      const texture = await uploaded('/large.png');
      const flipped = Object.assign(texture.clone(), { flipY: false });
      await redrawn(() => kit.draw(renderer, flipped));
      await freed(flipped);
      return [texture, flipped];
    });
    expect(rebuilt).toBeLessThan(0.05);
    const inModel = await growth(async () => {
      const gltf = await new GLTFLoader()
        .register(mipmapGltfPlugin(loader))
        .loadAsync('/large.gltf');
      await kit.capture(renderer, gltf.scene, 1, 1);
      await freed(gltf.scene.children[0].material.emissiveMap);
      return gltf;
    });
    expect(inModel).toBeLessThan(0.05);
  });

  test('holds no clone that the app has dropped, nor the callbacks of the load', async () => {
    const page = await open('webgl', 'three');
    await page.evaluate(async () => {
      const onProgress = () => {};
      globalThis.texture = await loader.loadAsync('/a.png', onProgress);
      const dropped = [onProgress, texture.clone(), await loader.loadAsync('/a.ktx2')];
      globalThis.refs = dropped.map((each) => new WeakRef(each));
    });
    await page.requestGC();
    expect(await page.evaluate(() => refs.map((ref) => !ref.deref()))).toEqual([true, true, true]);
  });
});

test('a load that shares the levels keeps its own', async () => {
  const page = await open('webgl', 'three');
  const seen = await page.evaluate(async () => {
    const [kept, texture] = await Promise.all(
      [keeping, loader].map((each) => each.loadAsync('/a.png')),
    );
    const shared = kept.image.data === texture.image.data;
    for (const each of [kept, texture]) renderer.initTexture(each);
    await freed(texture);
    return { shared, levels: kit.cpuLevels(kept) };
  });
  expect(seen).toEqual({ shared: true, levels });
});

test('a download that maxSize cut short is enough, and the size stays with a new renderer', async () => {
  const file = await bakeImage(noise(128, 128));
  const page = await open('webgl', 'three', {
    '/cut.ktx2': (_, response) => response.write(file.subarray(0, file.length / 8)),
  });
  const seen = await page.evaluate(async () => {
    const other = await kit.createRenderer('webgl');
    renderer.capabilities.maxTextureSize = 16;
    const texture = await uploaded('/cut.ktx2', { flipY: false });
    keeping.setRenderer(other);
    return redrawn(() => kit.readLevelBytes(other, texture));
  });
  expect(seen).toEqual(levelsOf(buildMipmaps(noise(128, 128), { preset: 'color' })).slice(3));
});

test('a failed rebuild is reported, and needsUpdate tries again', async () => {
  const page = await open('webgl', 'three');
  const seen = await page.evaluate(async () => {
    const right = await kit.draw(renderer, await keeping.loadAsync('/uastc.ktx2'), 4);
    const texture = await uploaded('/uastc.ktx2');
    const draw = () => kit.draw(renderer, texture, 4);
    const otherFormat = { image: texture.image, mipmaps: [], format: THREE.RGBAFormat };
    texture.dispose();
    for (const parse of [
      (_, __, onError) => onError(new Error('No memory.')),
      (_, onLoad) => onLoad(otherFormat),
      ktx2.parse.bind(ktx2),
    ]) {
      keeping.setKTX2Loader({ parse });
      texture.needsUpdate = true;
      await redrawn(draw);
    }
    return { rebuilds, right, ours: await draw() };
  });
  const failures = [/uastc\.ktx2: No memory.*not rebuilt/, /another format/].map((pattern) =>
    expect.stringMatching(pattern),
  );
  expect(seen.rebuilds).toEqual([...failures, 'done']);
  expect(page.problems).toEqual(failures);
  expect(seen.ours).toEqual(seen.right);
});

test('a KTX2Loader that was disposed, and so never answers, is named', async () => {
  const page = await open('webgl', 'three');
  await page.evaluate(async () => {
    globalThis.texture = await uploaded('/uastc.ktx2');
  });
  await page.clock.install();
  await page.evaluate(() => {
    ktx2.dispose();
    texture.dispose();
    renderer.initTexture(texture);
  });
  await page.clock.fastForward(10_000);
  await expect.poll(() => page.problems.join()).toMatch(/waiting for its KTX2Loader/);
});

test('the options are checked', async () => {
  const page = await openPage();
  for (const options of [{ keepPixels: 'never' }, { onRebuild: true }]) {
    const made = page.evaluate((options) => void new MipmapLoader().withOptions(options), options);
    await expect(made).rejects.toThrow(Object.keys(options)[0]);
  }
});
