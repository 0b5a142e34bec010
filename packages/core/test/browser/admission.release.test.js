// How much work starts at once. The files are only headers, and no task runs until a test lets it.
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { bakeImage, flat, png, toSharp } from '../../../../test/support/images.js';
import { openCorePage, useBrowser } from '../../../../test/support/pages.js';

const open = useBrowser(openCorePage);

async function pngOfSide(side) {
  const file = await png(flat([1, 2, 3, 255]));
  for (const at of [16, 20]) file.writeUInt32BE(side, at);
  return file;
}

async function avifOfSide(side) {
  const file = await toSharp(flat([1, 2, 3, 255]))
    .avif({ effort: 0 })
    .toBuffer();
  for (const at of [8, 12]) file.writeUInt32BE(side, file.indexOf('ispe') + at);
  return file;
}

/** Sent in two parts, of which the first ends before the size. */
async function jpegOfSide(side) {
  const file = await sharp(await png(flat([1, 2, 3, 255])))
    .jpeg()
    .toBuffer();
  for (const at of [5, 7]) file.writeUInt16BE(side, file.indexOf('ffc0', 'hex') + at);
  return (_, response) =>
    response.write(file.subarray(0, 30), () =>
      setTimeout(() => response.end(file.subarray(30)), 20),
    );
}

/** Runs in the page. `held` has a function for each task that has begun, which lets it go on. */
function holdTasks(where) {
  Object.defineProperty(navigator, 'hardwareConcurrency', { value: 6 });
  const held = [];
  const hold = () => new Promise((resolve) => held.push(resolve));
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (...args) {
    hold().then(() => postMessage.apply(this, args));
  };
  const decodeImage = () => hold().then(() => ({ data: new Uint8Array(4), width: 1 }));
  const options = where === 'on the page' ? { decodeImage } : {};
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  Object.assign(globalThis, {
    held,
    load: (url, more) => loadChain(url, { ...options, ...more }).catch(({ code }) => code),
    /** How many tasks have begun, once `least` have and any others have had their chance. */
    async begun(least) {
      while (held.length < least) await pause(5);
      await pause(150);
      return held.length;
    },
  });
}

describe.each(['in workers', 'on the page'])('%s', (where) => {
  async function openWith(routes) {
    const page = await open(routes);
    await page.evaluate(holdTasks, where);
    return page;
  }

  test.each([
    ['PNGs of 4096', () => pngOfSide(4096), 1],
    ['PNGs of 8192', () => pngOfSide(8192), 1],
    ['PNGs of 2800', () => pngOfSide(2800), 2],
    ['PNGs of 1024', () => pngOfSide(1024), 4],
    ['JPEGs of 4096', () => jpegOfSide(4096), 1],
    ['AVIFs of 4096', () => avifOfSide(4096), 1],
  ])('of six %s, only so many start, and each end starts another', async (_, make, atOnce) => {
    const page = await openWith({ '/a': await make() });
    const counts = await page.evaluate(async (atOnce) => {
      for (let i = 0; i < 6; i++) load(`/a?${i}`);
      const atFirst = await begun(atOnce);
      held[0]();
      return [atFirst, await begun(atOnce + 1)];
    }, atOnce);
    expect(counts).toEqual([atOnce, atOnce + 1]);
  });

  test('a small image passes the large ones, and an abort makes room', async () => {
    const page = await openWith({ '/large': await pngOfSide(4096), '/small': await pngOfSide(64) });
    const seen = await page.evaluate(async () => {
      const [running, waiting] = [new AbortController(), new AbortController()];
      const loads = [load('/large?0', { signal: running.signal })];
      await begun(1);
      loads.push(load('/large?1', { signal: waiting.signal }));
      load('/large?2');
      load('/small');
      const counts = [await begun(2)];
      waiting.abort();
      counts.push(await begun(2));
      running.abort();
      counts.push(await begun(3));
      return { counts, codes: await Promise.all(loads) };
    });
    expect(seen).toEqual({ counts: [2, 2, 3], codes: ['aborted', 'aborted'] });
  });

  test("a list counts all its images, and a baked file its source's", async () => {
    const page = await openWith({
      '/layer': await pngOfSide(2048),
      '/baked': await bakeImage(flat([1, 2, 3, 255], 1100), { encode: 'source', maxSize: 256 }),
    });
    const counts = await page.evaluate(async () => {
      load(Array(4).fill('/layer'), { layout: 'array' });
      await begun(1);
      load('/baked');
      return begun(1);
    });
    expect(counts).toBe(1);
  });
});
