// What a load may not leave behind, repeat or get wrong.
import { EventEmitter, once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { bakeImage, flat, noise, png, quarters } from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { eachRenderer, VERSIONS } from '../../../test/support/tiers.js';

const open = useBrowser();

test('steep normals of two channels are lit rightly after a frame without them', async () => {
  // Tilted by 40 degrees, which no guess from the pixels would take for normals.
  const tilt = flat([209, 128, 225, 255], 8);
  const file = await bakeImage(tilt, { preset: 'normal', format: 'rg' });
  let release;
  const page = await open({
    '/a.png': await png(tilt),
    '/a.ktx2': file,
    '/slow.ktx2': (_, response) => {
      response.write(file.subarray(0, -1));
      release = () => response.end(file.subarray(-1));
    },
    '/release': (_, response) => {
      release();
      response.end();
    },
  });
  const [stock, ...ours] = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    const lit = (normalMap) => {
      const light = new THREE.DirectionalLight('white', 2);
      light.position.set(0, 0, 1);
      const material = new THREE.MeshLambertMaterial({ normalMap });
      const scene = new THREE.Scene().add(
        new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material),
        light,
      );
      return async () => kit.toSrgbBytes(await kit.capture(renderer, scene, 1, 1))[0];
    };
    const drawings = [await lit(await new THREE.TextureLoader().loadAsync('/a.png'))()];
    for (const url of ['/a.ktx2', '/slow.ktx2']) {
      const [loaded, begun] = [Promise.withResolvers(), Promise.withResolvers()];
      const draw = lit(new MipmapLoader(renderer).load(url, loaded.resolve, begun.resolve));
      // The second is first drawn when its upload has been planned.
      if (url === '/slow.ktx2') await begun.promise.then(() => fetch('/a.png'));
      await draw();
      if (url === '/slow.ktx2') await fetch('/release');
      await loaded.promise;
      drawings.push(await draw());
    }
    return drawings;
  });
  expect(stock).toBeGreaterThan(150);
  for (const drawing of ours) expect(Math.abs(drawing - stock)).toBeLessThanOrEqual(1);
  expect(page.problems).toEqual([]);
});

test('when the first image of a list fails midway, the other downloads end', async () => {
  const file = await png(noise(64, 64));
  const second = new EventEmitter();
  const [begun, ended] = [once(second, 'begun'), once(second, 'ended')];
  const page = await open({
    '/first.png': (_, response) => {
      response.writeHead(200, { 'content-length': file.length }).write(file.subarray(0, 1000));
      begun.then(() => response.destroy());
    },
    '/second.png': (_, response) => {
      response.on('close', () => second.emit('ended'));
      response.write(file.subarray(0, 1000), () => second.emit('begun'));
    },
  });
  const code = await page.evaluate(() =>
    new MipmapLoader().loadArrayAsync(['/first.png', '/second.png']).catch(({ code }) => code),
  );
  expect(code).toBe('network');
  await ended;
});

test('assigning flipY keeps a row order only while a texture has it', async () => {
  const page = await open({ '/a.png': await png(quarters(16)) });
  await page.evaluate(async () => {
    globalThis.texture = await new MipmapLoader().loadAsync('/a.png');
    globalThis.clone = texture.clone();
    globalThis.first = new WeakRef(texture.image.data);
    texture.flipY = false;
  });
  const isKept = async () => {
    await page.requestGC();
    return page.evaluate(() => first.deref() !== undefined);
  };
  expect(await isKept()).toBe(true);
  const areShared = await page.evaluate(() => {
    clone.flipY = false;
    return clone.source === texture.source;
  });
  expect([areShared, await isKept()]).toEqual([true, false]);
});

eachRenderer(describe, VERSIONS)('%s', (three) => {
  test('copying into a texture twice as wide as high leaves its other levels', async () => {
    const page = await open({ '/a.png': await png(noise(16, 8)) }, { three });
    const seen = await page.evaluate(async () => {
      const renderer = await kit.createRenderer('webgl');
      const texture = await new MipmapLoader(renderer)
        .withOptions({ filter: 'max' })
        .loadAsync('/a.png');
      const before = await kit.readLevelBytes(renderer, texture);
      const patch = new THREE.DataTexture(new Uint8Array(4), 1, 1);
      renderer.copyTextureToTexture(patch, texture);
      const after = await kit.readLevelBytes(renderer, texture);
      const { colorSpace, generateMipmaps } = texture;
      return { before, after, colorSpace, generateMipmaps };
    });
    expect(seen.generateMipmaps).toBe(false);
    expect(seen.after[0].slice(0, 4)).toEqual([0, 0, 0, 0]);
    expect(seen.after.slice(1)).toEqual(seen.before.slice(1));
  });
});

test('a broken createWorker is tried once, though it is a new function each time', async () => {
  const page = await open({ '/a.png': await png(quarters(16)), '/broken.js': 'postMessage(1)' });
  const tries = await page.evaluate(async () => {
    let count = 0;
    for (let i = 0; i < 3; i++) {
      const createWorker = () => ++count && new Worker('/broken.js');
      await new MipmapLoader().withOptions({ createWorker }).loadAsync('/a.png');
    }
    return count;
  });
  expect(tries).toBe(1);
  expect(page.problems).toEqual([expect.stringContaining('No worker could be started')]);
});

test('withOptions keeps a subclass, whatever its constructor does', async () => {
  const page = await open({ '/a.png': await png(quarters(16)) });
  const names = await page.evaluate(async () => {
    class Naming extends MipmapLoader {
      #prefix = 'ours:';
      load(url, ...callbacks) {
        return Object.assign(super.load(url, ...callbacks), { name: this.#prefix + url });
      }
    }
    class Deriving extends Naming {
      normals = this.withOptions({ preset: 'normal' });
    }
    class Demanding extends MipmapLoader {
      constructor({ renderer }) {
        super(renderer);
      }
    }
    const loaders = [new Naming().withOptions({}), new Deriving().normals];
    const textures = await Promise.all(loaders.map((loader) => loader.loadAsync('/a.png')));
    return [...textures, new Demanding({}).withOptions({}).constructor].map(({ name }) => name);
  });
  expect(names).toEqual(['ours:/a.png', 'ours:/a.png', 'Demanding']);
});

test("arrays and cubes, and their clones, are of Three's own classes", async () => {
  const page = await open({ '/a.png': await png(quarters(4)) });
  const areReal = await page.evaluate(async () => {
    const array = await new MipmapLoader().loadArrayAsync(['/a.png', '/a.png']);
    const cube = await new MipmapLoader().loadCubeAsync(Array(6).fill('/a.png'));
    return [
      ...[array, array.clone()].map((each) => each instanceof THREE.CompressedArrayTexture),
      ...[cube, cube.clone()].map((each) => each instanceof THREE.CompressedCubeTexture),
    ];
  });
  expect(areReal).toEqual([true, true, true, true]);
});
