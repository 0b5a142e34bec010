// A large image is encoded by all the idle workers, and a worker starts during the download.
import { expect, test } from 'vitest';
import { bakeImage, noise, png, toSharp } from '../../../test/support/images.js';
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
    if (message?.hints && self.name !== 'first') channel.postMessage(message.index);
    postMessage.call(this, message, ...rest);
  };
}

/** Runs in the page. `digestOn` loads with a fresh pool, whose later workers run `helperUrl`. */
async function prepare() {
  const renderer = await kit.createRenderer('webgl');
  globalThis.helpedBands = 0;
  new BroadcastChannel('bands').onmessage = () => helpedBands++;
  globalThis.digestOn = async (workers, source, options, helperUrl = '/worker.js') => {
    const cores = { value: workers + 1, configurable: true };
    Object.defineProperty(navigator, 'hardwareConcurrency', cores);
    let made = 0;
    const createWorker = () =>
      made++ ? new Worker(helperUrl) : new Worker('/worker.js', { name: 'first' });
    const loader = new MipmapLoader(renderer).withOptions({ ...options, createWorker });
    const load = () =>
      Array.isArray(source) ? loader.loadArrayAsync(source) : loader.loadAsync(source);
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
