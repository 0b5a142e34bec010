// What a load allocates on the way is freed before it ends, and nothing that another holds.
import { buildMipmaps } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import { bakeImage, noise, png, toSharp } from '../../../test/support/images.js';
import { openCorePage, useBrowser, workerAfter } from '../../../test/support/pages.js';

const open = useBrowser();
const openCore = useBrowser(openCorePage);
const SIDE = 768;
const image = noise(SIDE, SIDE);

/** Runs in a worker or the page. `leftovers` counts what was made since, and is still alive. */
function watchMemory() {
  const [buffers, pictures] = [[], []];
  const [Bytes, Frame, { createImageBitmap }] = [Uint8Array, VideoFrame, globalThis];
  const noting = (Class, note) =>
    new Proxy(Class, {
      construct(_, args) {
        const made = new Class(...args);
        note(made, ...args);
        return made;
      },
    });
  Object.assign(globalThis, {
    Uint8Array: noting(Bytes, (made, length) => length > 1 << 19 && buffers.push(made.buffer)),
    VideoFrame: noting(Frame, (frame) => pictures.push(frame)),
    async createImageBitmap(...args) {
      pictures.push(await createImageBitmap(...args));
      return pictures.at(-1);
    },
    leftovers: (kept = []) => ({
      hasSeenBuffers: buffers.length > 0,
      buffers: buffers.filter((buffer) => buffer.byteLength > 0 && !kept.includes(buffer)).length,
      pictures: pictures.filter((each) => (each.width ?? each.codedWidth) > 0).length,
    }),
  });
  if (globalThis.document) return;
  addEventListener('message', ({ data }) =>
    buffers.push(...(data.chunks ?? []).map((c) => c.buffer)),
  );
  const asked = new BroadcastChannel('leftovers');
  asked.onmessage = () => asked.postMessage(leftovers());
}

const FILES = {
  png: () => png(image),
  turned: () => toSharp(image).withMetadata({ orientation: 6 }).jpeg().toBuffer(),
  source: () => bakeImage(image, { encode: 'source', resize: 'none' }),
  ktx2: () => bakeImage(image, { resize: 'none' }),
};
const NOTHING = { hasSeenBuffers: true, buffers: 0, pictures: 0 };

describe.each([
  ['with transfer()', ''],
  ['without transfer()', 'delete ArrayBuffer.prototype.transfer;'],
])('%s', (_, hobble) => {
  test('an idle worker holds no pixels, files, bitmaps or frames', async () => {
    const routes = { '/worker.js': hobble + workerAfter(watchMemory) };
    for (const [name, make] of Object.entries(FILES)) routes[`/${name}`] = await make();
    const page = await open(routes);
    const loads = [
      ['/png', { maxSize: 128 }],
      ['/png', { compress: true }],
      ['/png', { preset: 'cutout', resize: 'none' }],
      ['/turned', {}],
      ['/source', { maxSize: 128 }],
      ['/ktx2', { compress: true }],
    ];
    const seen = await page.evaluate(async (loads) => {
      Object.defineProperty(navigator, 'hardwareConcurrency', { value: 2 });
      const loader = new MipmapLoader(await kit.createRenderer('webgl'));
      const createWorker = () => new Worker('/worker.js');
      const channel = new BroadcastChannel('leftovers');
      const seen = [];
      for (const [url, options] of loads) {
        await loader.withOptions({ ...options, createWorker }).loadAsync(url);
        channel.postMessage(null);
        seen.push(
          (await new Promise((resolve) => channel.addEventListener('message', resolve))).data,
        );
      }
      return seen;
    }, loads);
    expect(seen).toEqual(loads.map(() => NOTHING));
    expect(page.problems).toEqual([]);
  });
});

test('work on the page leaves only the levels', async () => {
  const page = await open({ '/a': await toSharp(image).jpeg({ quality: 20 }).toBuffer() });
  await page.evaluate(watchMemory);
  const seen = await page.evaluate(async () => {
    const loader = new MipmapLoader().withOptions({ worker: false, maxSize: 512 });
    const { mipmaps } = await loader.loadAsync('/a');
    return leftovers(mipmaps.map(({ data }) => data.buffer));
  });
  expect(seen).toEqual(NOTHING);
});

test('a frame is read in strips, and flipped where it lies, to the same bytes', async () => {
  const tall = noise(300, 701);
  const page = await open({ '/a': await png(tall) });
  const { rows, levels } = await page.evaluate(async () => {
    const rows = [];
    const { copyTo } = VideoFrame.prototype;
    VideoFrame.prototype.copyTo = function (to, options) {
      if (this.codedWidth === 300) rows.push(options.rect.height);
      return copyTo.call(this, to, options);
    };
    const loader = new MipmapLoader().withOptions({ worker: false, resize: 'none' });
    const { mipmaps } = await loader.loadAsync('/a');
    return { rows, levels: mipmaps.map(({ data }) => data.toBase64()) };
  });
  expect(rows).toEqual([218, 218, 218, 47]);
  const expected = buildMipmaps(tall, { preset: 'color', resize: 'none', flipY: true }).levels;
  const areSame = expected.map(({ data }, i) => Buffer.from(data).toString('base64') === levels[i]);
  expect(areSame).toEqual(expected.map(() => true));
});

test("what the caller's decoder keeps is neither changed nor freed", async () => {
  const page = await openCore({ '/a': await png(image) });
  const seen = await page.evaluate(async () => {
    const kept = await core.decodeImage(await (await fetch('/a')).arrayBuffer());
    const before = kept.data.toBase64();
    const decodeImage = async () => kept;
    for (const more of [{ flipY: true, resize: 'none' }, { maxSize: 64 }]) {
      await loadChain('/a', { decodeImage, ...more });
    }
    return { fields: Object.keys(kept).sort(), isSame: kept.data.toBase64() === before };
  });
  expect(seen).toEqual({
    fields: ['colorSpace', 'data', 'format', 'height', 'type', 'width'],
    isSame: true,
  });
});
