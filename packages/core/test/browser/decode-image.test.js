import { readMipmaps } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import { describe, expect, test } from 'vitest';
import { bakeFile, levelsOf } from '../../../../test/support/images.js';
import { useBrowser } from '../../../../test/support/pages.js';
import {
  displayP3Png,
  gammaPng,
  opaque,
  svgWith,
  translucent,
  turnedWebp,
  viewBoxSvg,
} from '../../../../test/support/tagged-images.js';

const open = useBrowser();

const BOX = 'viewBox="0 0 64 32"';
const NO_BITMAP_ROUTE = `delete globalThis.VideoFrame;
  { const make = createImageBitmap; globalThis.createImageBitmap = (file) => make(file, { premultiplyAlpha: 'premultiply' }); } 0`;
const addNoise = (mask) => `{
  const { prototype } = OffscreenCanvasRenderingContext2D, { getImageData } = prototype;
  prototype.getImageData = function (...area) {
    const image = getImageData.apply(this, area);
    image.data[5] ^= ${mask};
    return image;
  };
} 0`;

const decodeIn = (page, url = '/file') =>
  page.evaluate(async (url) => {
    const file = await (await fetch(url)).arrayBuffer();
    return core.decodeImage(file).then(
      ({ width, height, data }) => ({ width, height, data: [...data] }),
      ({ code, message }) => ({ code, message }),
    );
  }, url);

async function decodeInNode(file) {
  const { width, height, data } = await decodeImage(file);
  return { width, height, data: [...data] };
}

test.each([
  ['a PNG with gAMA', gammaPng],
  ['a PNG with cICP', displayP3Png],
  ['a WebP that EXIF turns', turnedWebp],
  ['an SVG with only a viewBox', viewBoxSvg],
])('the loader and the bake agree on %s', async (_, make) => {
  const file = await make();
  const baked = levelsOf(await readMipmaps((await bakeFile(file, { flipY: true })).bytes));
  const page = await open({ '/file': file });
  for (const worker of [true, false]) {
    const load = async (worker) =>
      kit.cpuLevels(await new MipmapLoader().withOptions({ worker }).loadAsync('/file'));
    expect(await page.evaluate(load, worker)).toEqual(baked);
  }
  expect(page.problems).toEqual([]);
});

describe('an SVG', () => {
  test('has the size that the bake gives it', async () => {
    const files = [
      svgWith(`width='100%' ${BOX} height="100%" data-name="é"`),
      svgWith('viewBox=" 0,0,\n64.4,32.6 " stroke-width="3"'),
      svgWith(`${BOX} width="128"`),
      svgWith(`${BOX} height="64"`),
      svgWith(`${BOX} width="128" height="100%"`),
      svgWith(`${BOX} width="10.6" height="10.4"`),
      svgWith(`${BOX} style="width:20px;height:10px"`),
      svgWith(BOX, '<!-- é <svg width="9"> --><!DOCTYPE svg [<!ENTITY a "<svg/>">]>'),
      Buffer.from(`\ufeff${svgWith(BOX, '<?xml version="1.0" encoding="UTF-16"?>')}`, 'utf16le'),
      Buffer.from(`${svgWith(BOX, '<?xml version="1.0" encoding="ISO-8859-1"?>')}`, 'latin1'),
    ];
    const page = await open(Object.fromEntries(files.map((file, i) => [`/${i}`, file])));
    for (const [i, file] of files.entries()) {
      const { width, height } = await decodeInNode(file);
      const seen = await decodeIn(page, `/${i}`);
      expect.soft([seen.width, seen.height], `${file}`).toEqual([width, height]);
    }
  });

  test('names the policy that blocks it, and is called damaged only when it is', async () => {
    const blocked = await open({ '/file': viewBoxSvg() }, { csp: "img-src 'self' data:" });
    expect(await decodeIn(blocked)).toEqual({
      code: 'unsupported',
      message: expect.stringMatching(/Content Security Policy.*blob:.*img-src/),
    });
    const cut = await open({ '/file': viewBoxSvg().subarray(0, -9) });
    expect(await decodeIn(cut)).toEqual({
      code: 'invalid-file',
      message: expect.stringMatching(/damaged/),
    });
  });
});

describe('where bitmaps are premultiplied', () => {
  async function openWith(file, options) {
    const page = await open({ '/file': file }, options);
    await page.evaluate(NO_BITMAP_ROUTE);
    return page;
  }

  test('a translucent PNG is still exact', async () => {
    const file = await translucent().png().toBuffer();
    const page = await openWith(file);
    expect(await decodeIn(page)).toEqual(await decodeInNode(file));
    expect(page.problems).toEqual([]);
  });

  test('it warns once if a policy blocks the exact route', async () => {
    const page = await openWith(await translucent().png().toBuffer(), { csp: 'img-src data:' });
    for (let i = 0; i < 2; i++) expect((await decodeIn(page)).width).toBe(32);
    expect(page.problems.filter((text) => text.includes('translucent'))).toHaveLength(1);
  });

  test("an app's own worker gets pixels and a warning, and a refusal for SVG", async () => {
    const page = await open({
      '/png': await translucent().png().toBuffer(),
      '/svg': viewBoxSvg(),
      '/worker.js': `import { decodeImage } from '/repo/packages/core/dist/image-files/browser/decode-image.js';
        ${NO_BITMAP_ROUTE};
        const seen = [];
        console.warn = (message) => seen.push(message);
        for (const url of ['/png', '/svg']) {
          const file = await (await fetch(url)).arrayBuffer();
          seen.push(await decodeImage(file).then(({ width }) => width, ({ code }) => code));
        }
        postMessage(seen);`,
    });
    const seen = await page.evaluate(
      () =>
        new Promise((resolve) => {
          new Worker('/worker.js', { type: 'module' }).onmessage = ({ data }) => resolve(data);
        }),
    );
    expect(seen).toEqual([expect.stringContaining('translucent'), 32, 'unsupported']);
  });

  test.each([
    ['a PNG', () => opaque().png().toBuffer()],
    ['an SVG', viewBoxSvg],
  ])('faint noise from the canvas is warned of for %s, and more is refused', async (_, make) => {
    const page = await openWith(await make());
    await page.evaluate(addNoise(1));
    expect((await decodeIn(page)).data).toBeDefined();
    expect(page.problems).toEqual([expect.stringContaining('faint noise')]);
    await page.evaluate(addNoise(64));
    expect(await decodeIn(page)).toEqual({
      code: 'unsupported',
      message: expect.stringContaining('fingerprinting'),
    });
  });
});
