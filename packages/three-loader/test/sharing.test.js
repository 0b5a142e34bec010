// What loads, loaders and clones share, and what is said when the fast way fails.
import { buildMipmaps } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { bakeImage, levelsOf, noise, png } from '../../../test/support/images.js';
import { countWorkers, useBrowser } from '../../../test/support/pages.js';

const open = useBrowser();
const image = noise(128, 64);
const levels = levelsOf(buildMipmaps(image, { preset: 'color', flipY: true }));

test.each([
  ['a PNG', png],
  ['a baked file', bakeImage],
])(
  'ten loads of %s make one request and one copy of the pixels; aborting some spares the rest',
  async (_, make) => {
    const file = await make(image);
    let requests = 0;
    const slow = (_, response) => {
      requests++;
      response.write(file.subarray(0, 100));
      setTimeout(() => response.end(file.subarray(100)), 200);
    };
    const page = await open({ '/a': slow });
    const seen = await page.evaluate(async () => {
      const loaders = Array.from({ length: 10 }, () => new MipmapLoader());
      const loads = loaders.map((loader, i) =>
        loader.loadAsync('/a', () => i === 1 && loader.abort()).catch((error) => error.code),
      );
      loaders[0].abort();
      const [first, second, ...textures] = await Promise.all(loads);
      return {
        aborted: [first, second],
        textures: new Set(textures).size,
        copies: new Set(textures.map(({ image }) => image.data)).size,
        levels: kit.cpuLevels(textures[7]),
      };
    });
    expect(seen).toEqual({ aborted: ['aborted', 'aborted'], textures: 8, copies: 1, levels });
    expect(requests).toBe(1);
  },
);

test('a load that is tried again at once makes a request of its own', async () => {
  const file = await png(image);
  let requests = 0;
  const page = await open({
    '/a': (_, response) => (++requests === 1 ? response.writeHead(503).end() : response.end(file)),
  });
  const width = await page.evaluate(async () => {
    const loader = new MipmapLoader();
    return (
      await new Promise((resolve) =>
        loader.load('/a', null, null, () => loader.load('/a', resolve)),
      )
    ).image.width;
  });
  expect([width, requests]).toEqual([128, 2]);
});

test('30 inline createWorker functions fill one bounded pool', async () => {
  const page = await open({ '/a.png': await png(image) });
  await page.evaluate(countWorkers);
  const made = await page.evaluate(async () => {
    Object.defineProperty(navigator, 'hardwareConcurrency', { value: 64 });
    const load = (_, i) =>
      new MipmapLoader()
        .withOptions({ createWorker: () => new Worker('/repo/packages/core/dist/worker.js') })
        .loadAsync(`/a.png?${i}`);
    await Promise.all(Array.from({ length: 30 }, load));
    return madeWorkers;
  });
  expect(made).toBeGreaterThan(0);
  expect(made).toBeLessThanOrEqual(4);
});

describe('one warning names the cause, and the levels are right, when', () => {
  async function warningsOf(prelude, csp) {
    const routes = {
      '/a.png': await png(image),
      '/throws.js': 'throw new Error("no such luck")',
      '/old.js': 'postMessage("ready")',
    };
    const page = await open(routes, { csp });
    await page.evaluate(`globalThis.options = () => ({}); ${prelude}; 0`);
    const seen = await page.evaluate(async () => {
      Object.defineProperty(navigator, 'hardwareConcurrency', { value: 4 });
      const load = (i) => new MipmapLoader().withOptions(options()).loadAsync(`/a.png?${i}`);
      return [...(await Promise.all([1, 2, 3].map(load))), await load(4)].map(kit.cpuLevels);
    });
    expect(seen).toEqual(Array(4).fill(levels));
    return page.problems.filter((problem) => problem.startsWith('mipwright:'));
  }
  const starting = (code) => `options = () => ({ createWorker: () => ${code} })`;

  test.each([
    [
      'a worker throws on starting',
      starting("new Worker('/throws.js')"),
      undefined,
      /no such luck/,
    ],
    ['createWorker throws', starting('{ throw new Error("not today") }'), undefined, /not today/],
    ['the worker file is missing', starting("new Worker('/none.js')"), undefined, /missing/],
    [
      'the worker file is of another release',
      starting("new Worker('/old.js')"),
      undefined,
      /this release/,
    ],
    ['blob workers are forbidden', '', "worker-src 'self'", /worker-src/],
    [
      'WebAssembly is forbidden in every worker',
      '',
      "script-src 'self' 'unsafe-inline' blob:",
      /wasm-unsafe-eval/,
    ],
  ])('%s', async (_, prelude, csp, cause) => {
    expect(await warningsOf(prelude, csp)).toEqual([expect.stringMatching(cause)]);
  });
});

test('WebAssembly that fails once is tried again, with one warning', async () => {
  const page = await open();
  const starts = await page.evaluate(() => {
    let starts = 0;
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
      construct(Instance, args) {
        if (++starts === 1) throw new RangeError('Out of memory just now');
        return new Instance(...args);
      },
    });
    for (let i = 0; i < 5; i++) createMipmapTexture(new ImageData(8, 8));
    return starts;
  });
  expect(starts).toBe(2);
  expect(page.problems).toEqual([expect.stringMatching(/WebAssembly.*Out of memory just now/)]);
});

test.each(['three', 'three-oldest'])(
  'clones with flipY = false share one copy, early or late (%s)',
  async (three) => {
    const page = await open({ '/a.png': await png(image) }, { three });
    const seen = await page.evaluate(async () => {
      const renderer = await kit.createRenderer('webgl');
      let texture;
      const loaded = new Promise(
        (resolve) => (texture = new MipmapLoader(renderer).load('/a.png', resolve)),
      );
      const unflipped = () => Object.assign(texture.clone(), { flipY: false });
      const clones = [unflipped(), unflipped()];
      await loaded;
      clones.push(unflipped(), unflipped());
      const counts = [];
      for (const each of [...clones, texture, Object.assign(unflipped(), { flipY: true })]) {
        renderer.initTexture(each);
        counts.push(renderer.info.memory.textures);
      }
      return {
        counts,
        copies: new Set(clones.map(({ image }) => image.data)).size,
        base: [...clones[3].image.data],
      };
    });
    expect(seen).toEqual({ counts: [1, 1, 1, 1, 2, 2], copies: 1, base: [...image.data] });
  },
);
