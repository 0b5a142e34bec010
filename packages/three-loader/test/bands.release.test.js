// A large image is encoded by all the idle workers, and a worker starts during the download.
import { expect, test } from 'vitest';
import { bakeFile, bakeImage, noise, png, toSharp } from '../../../test/support/images.js';
import { countWorkers, useBrowser, workerAfter } from '../../../test/support/pages.js';

const open = useBrowser();
const jpeg = (width, height, seed) =>
  toSharp(noise(width, height, seed))
    .jpeg()
    .toBuffer();

/** Runs in a worker: tells the page of each band that it gives back. */
function reportBands() {
  const channel = new BroadcastChannel('bands');
  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (message, ...rest) {
    if (message?.hints && self.name !== 'first') channel.postMessage(message.isEarly === true);
    if (message?.frame) new BroadcastChannel('frames').postMessage(message.width);
    if (message?.frame && self.refusesFrames) throw new DOMException('', 'DataCloneError');
    postMessage.call(this, message, ...rest);
    // The lender stands still, so that the bands of a frame are back before it could do them itself.
    const until = performance.now() + (message?.frame ? 300 : 0);
    while (performance.now() < until);
  };
}

/** Runs in the page. `digestOn` loads with a fresh pool, whose later workers run `helperUrl`. */
async function prepare() {
  const renderer = await kit.createRenderer('webgl');
  Object.assign(globalThis, { helpedBands: 0, earlyBands: 0 });
  new BroadcastChannel('bands').onmessage = ({ data: isEarly }) => {
    helpedBands++;
    if (isEarly) earlyBands++;
  };
  globalThis.digestOn = async (workers, source, options, helperUrl = '/worker.js') => {
    const cores = { value: workers + 1, configurable: true };
    Object.defineProperty(navigator, 'hardwareConcurrency', cores);
    let made = 0;
    const createWorker = () =>
      made++ ? new Worker(helperUrl) : new Worker('/worker.js', { name: 'first' });
    const upgraded = async () => {
      const map = await new THREE.TextureLoader().loadAsync(source.upgrade);
      const mesh = new THREE.Mesh(undefined, new THREE.MeshBasicMaterial({ map }));
      await upgradeTextures(mesh, renderer, { createWorker });
      return mesh.material.map;
    };
    const loader = new MipmapLoader(renderer).withOptions({ ...options, createWorker });
    const loaded = () =>
      Array.isArray(source) ? loader.loadArrayAsync(source) : loader.loadAsync(source);
    const load = source.upgrade ? upgraded : loaded;
    // By the second time, the helpers have started.
    const { mipmaps } = await load().then(load);
    loader.dispose();
    const bytes = await new Blob(mipmaps.map(({ data }) => data)).arrayBuffer();
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-1', bytes)).toHex();
    return { digest, made, bytes: bytes.byteLength };
  };
}

async function openWith(routes) {
  const page = await open({ ...routes, '/worker.js': workerAfter(reportBands) });
  await page.evaluate(prepare);
  return page;
}

test.each([
  ['an image whose levels end in part blocks', '/a', { compress: true }],
  ['an array in blocks of eight bytes', ['/b', '/c'], { compress: 'small' }],
])('helpers encode bands of %s, to the same bytes', async (_, source, options) => {
  const page = await openWith({
    '/a': await jpeg(1100, 1004),
    '/b': await jpeg(900, 700),
    '/c': await jpeg(900, 700, 2),
  });
  const load = (workers) => page.evaluate((args) => digestOn(...args), [workers, source, options]);
  const [alone, helped] = [await load(1), await load(3)];
  expect(alone.bytes).toBeLessThan(1.4 * 1100 * 1004);
  expect(helped).toEqual({ ...alone, made: 3 });
  await page.waitForFunction(() => helpedBands > 0);
  expect(page.problems).toEqual([]);
});

const TALL = [1100, 1004];
const photo = () => jpeg(...TALL);
const turned = (orientation) => () =>
  toSharp(noise(...TALL))
    .withMetadata({ orientation })
    .jpeg()
    .toBuffer();
const translucent = () => png(noise(...TALL));
const sourceFile = (options) => async () =>
  (await bakeFile(await photo(), { encode: 'auto', resize: 'none', ...options })).bytes;

test.each([
  ['upright', photo, { flipY: false }],
  ['flipped', photo, { flipY: true }],
  ['translucent', translucent, { preset: 'color' }],
  ['in a baked file', sourceFile(), {}],
  ['in a baked file that is flipped', sourceFile({ flipY: true }), {}],
  ['in a baked file that the load flips', sourceFile({ flipY: false }), { flipY: true }],
  // From here on, level 0 is not what the helpers were given.
  ['turned by its EXIF', turned(6), {}],
  ['turned half round, to the same size', turned(3), {}],
  ['premultiplied', translucent, { premultiply: true }],
  ['bled', translucent, { preset: 'color', bleed: true }],
  ['of a normal map', photo, { preset: 'normal' }],
  ['too translucent for small blocks', translucent, { compress: 'small' }],
])('helpers begin on a decoded image that is %s, to the same bytes', async (_, make, given) => {
  const page = await openWith({ '/a': await make() });
  const options = { compress: true, resize: 'none', ...given };
  const load = (workers) => page.evaluate((args) => digestOn(...args), [workers, '/a', options]);
  const [alone, helped] = [await load(1), await load(2)];
  expect(helped).toEqual({ ...alone, made: 2 });
  await page.waitForFunction(() => earlyBands > 0);
  expect(page.problems).toEqual([]);
});

test('helpers begin on the image of a texture that is upgraded, to the same bytes', async () => {
  const page = await openWith({ '/a': await jpeg(2048, 1024) });
  const load = (workers) => page.evaluate((n) => digestOn(n, { upgrade: '/a' }), workers);
  const [alone, helped] = [await load(1), await load(2)];
  expect(alone.bytes).toBeLessThan(1.4 * 2048 * 1024);
  expect(helped).toEqual({ ...alone, made: 2 });
  await page.waitForFunction(() => earlyBands > 0);
});

test.each([
  ['a frame cannot be shared', true, 'none'],
  ['the image will be resized', false, 'nearest'],
])('where %s, helpers wait for the chain', async (_, refusesFrames, resize) => {
  const page = await open({
    '/a': await photo(),
    '/worker.js': `self.refusesFrames = ${refusesFrames}; ${workerAfter(reportBands)}`,
  });
  await page.evaluate(prepare);
  const options = { compress: true, resize };
  const load = (workers) => page.evaluate((args) => digestOn(...args), [workers, '/a', options]);
  const [alone, helped] = [await load(1), await load(2)];
  expect(helped).toEqual({ ...alone, made: 2 });
  await page.waitForFunction(() => helpedBands > 0);
  expect(await page.evaluate(() => earlyBands)).toBe(0);
});

test('of large images that load together, only the first lends its frame', async () => {
  const page = await openWith({ '/a': await jpeg(1100, 1004), '/b': await jpeg(1200, 1004) });
  const widths = await page.evaluate(async () => {
    const lent = new Set();
    new BroadcastChannel('frames').onmessage = ({ data }) => lent.add(data);
    Object.defineProperty(navigator, 'hardwareConcurrency', { value: 5, configurable: true });
    const createWorker = () => new Worker('/worker.js');
    const loader = new MipmapLoader(await kit.createRenderer('webgl')).withOptions({
      compress: true,
      createWorker,
    });
    await Promise.all(['/a', '/b'].map((url) => loader.loadAsync(url)));
    return [...lent];
  });
  expect(widths).toHaveLength(1);
});

test('a helper that never answers is not waited for, and a small image asks for none', async () => {
  const page = await openWith({
    '/a': await jpeg(1100, 1004),
    '/deaf.js': workerAfter(() => {
      MessagePort.prototype.postMessage = () => {};
    }),
  });
  const [alone, unhelped, reduced] = await page.evaluate(async () => [
    await digestOn(1, '/a', { compress: true }),
    await digestOn(2, '/a', { compress: true }, '/deaf.js'),
    await digestOn(2, '/a', { compress: true, maxSize: 256 }),
  ]);
  expect(unhelped).toEqual({ ...alone, made: 2 });
  expect(reduced.made).toBe(1);
});

test.each([
  ['an image', () => png(noise(64, 64)), {}, 1],
  ['a baked file', () => bakeImage(noise(64, 64)), {}, 1],
  ['a baked file that the page decodes', () => bakeImage(noise(32, 32)), {}, 0],
  ['an image with worker: false', () => png(noise(64, 64)), { worker: false }, 0],
])('while %s downloads, the workers that it needs start', async (_, make, options, count) => {
  const file = await make();
  let finish;
  const page = await open({
    '/a': (_, response) => {
      response.write(file.subarray(0, -1));
      finish = () => response.end(file.subarray(-1));
    },
  });
  await page.evaluate(countWorkers);
  const during = await page.evaluate(async (options) => {
    await new Promise((begun) => {
      globalThis.loading = new MipmapLoader().withOptions(options).loadAsync('/a', begun);
    });
    await new Promise((resolve) => setTimeout(resolve, 200));
    return madeWorkers;
  }, options);
  finish();
  const after = await page.evaluate(() => loading.then(() => madeWorkers));
  expect([during, after]).toEqual([count, count]);
});
