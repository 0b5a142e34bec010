// Safari on iOS, simulated: bitmaps are premultiplied, and a canvas above the limit reads as zeros.
import { decodeImage } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { beforeAll, expect, test } from 'vitest';
import {
  bakeFile,
  largestDifference,
  noise,
  png,
  quarters,
  toSharp,
} from '../../../test/support/images.js';
import { useBrowser, workerAfter } from '../../../test/support/pages.js';

const open = useBrowser();

/** Runs in a worker or the page. `canvases` are those that have been read. */
function actLikeIos() {
  const { createImageBitmap } = globalThis;
  globalThis.createImageBitmap = (file) =>
    createImageBitmap(file, { premultiplyAlpha: 'premultiply' });
  globalThis.canvases = new Set();
  const { prototype } = OffscreenCanvasRenderingContext2D;
  const { getImageData } = prototype;
  prototype.getImageData = function (x, y, width, height) {
    canvases.add(this.canvas);
    const isTooLarge = this.canvas.width * this.canvas.height > 4096 * 4096;
    return isTooLarge ? new ImageData(width, height) : getImageData.call(this, x, y, width, height);
  };
}

/** Runs in the page. `fromWorkers` has the first level of each chain that a worker made. */
function prepare() {
  globalThis.fromWorkers = new Set();
  globalThis.createWorker = () => {
    const worker = new Worker('/worker.js');
    worker.addEventListener('message', ({ data }) => fromWorkers.add(data.chain?.levels[0].data));
    return worker;
  };
}

async function openIos(routes) {
  const page = await open({ ...routes, '/worker.js': workerAfter(actLikeIos) });
  await page.evaluate(actLikeIos);
  await page.evaluate(prepare);
  return page;
}

let jpeg;
beforeAll(async () => {
  const small = await png(quarters(2));
  jpeg = await sharp(small)
    .resize(6000, 3000, { kernel: 'nearest', fit: 'fill' })
    .jpeg()
    .toBuffer();
});

test('a JPEG of 6000x3000 and its source file draw as TextureLoader draws it', async () => {
  const baked = await bakeFile(jpeg, { encode: 'source', maxSize: 512 });
  const page = await openIos({ '/a.jpg': jpeg, '/a.mipw': baked.bytes });
  const [stock, ...ours] = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    const stock = await new THREE.TextureLoader().loadAsync('/a.jpg');
    Object.assign(stock, {
      colorSpace: 'srgb',
      generateMipmaps: false,
      minFilter: THREE.LinearFilter,
    });
    const drawings = [await kit.draw(renderer, stock, 2)];
    const loader = new MipmapLoader(renderer).withOptions({ maxSize: 512, createWorker });
    for (const url of ['/a.jpg', '/a.mipw']) {
      const texture = await loader.loadAsync(url);
      if (!fromWorkers.has(texture.image.data)) throw new Error(`${url} was built on the page.`);
      drawings.push(
        await kit.draw(renderer, Object.assign(texture, { minFilter: THREE.LinearFilter }), 2),
      );
    }
    return drawings;
  });
  expect(new Set(stock).size).toBeGreaterThan(1);
  for (const drawing of ours) expect(largestDifference(drawing, stock)).toBeLessThanOrEqual(2);
  expect(page.problems).toEqual([]);
});

test('strips join exactly, down and across, and their canvas is released', async () => {
  const files = await Promise.all(
    [noise(1000, 1100), noise(17000, 40)].map((image) =>
      toSharp(image).removeAlpha().png().toBuffer(),
    ),
  );
  const page = await openIos({ '/0': files[0], '/1': files[1] });
  for (const [i, file] of files.entries()) {
    const pixels = await page.evaluate(async (url) => {
      const { data } = await core.decodeImage(await (await fetch(url)).arrayBuffer());
      return data.toBase64();
    }, `/${i}`);
    expect(Buffer.from(pixels, 'base64').equals((await decodeImage(file)).data)).toBe(true);
  }
  expect(await page.evaluate(() => [...canvases].map(({ width }) => width))).toEqual([0, 0]);
});

test('the page reads a translucent PNG and an SVG, and a worker builds their levels', async () => {
  const image = noise(64, 64);
  const page = await openIos({
    '/a.png': await png(image),
    '/a.svg':
      '<svg xmlns="http://www.w3.org/2000/svg" width="6000" height="3000"><rect y="1500" width="6000" height="1500" fill="#c86432"/></svg>',
  });
  const seen = await page.evaluate(async () => {
    const loader = new MipmapLoader().withOptions({ createWorker, flipY: false, maxSize: 64 });
    const textures = [await loader.loadAsync('/a.png'), await loader.loadAsync('/a.svg')];
    return textures.map(({ image: { data } }) => ({
      isFromWorker: fromWorkers.has(data),
      ends: [...data.slice(0, 4), ...data.slice(-4)],
    }));
  });
  expect(seen).toEqual([
    { isFromWorker: true, ends: [...image.data.slice(0, 4), ...image.data.slice(-4)] },
    { isFromWorker: true, ends: [0, 0, 0, 0, 200, 100, 50, 255] },
  ]);
  expect(page.problems).toEqual([]);
});

test.each([
  ['a JPEG', (image) => image.jpeg()],
  ['a PNG without alpha', (image) => image.removeAlpha().png()],
  ['a lossy WebP', (image) => image.removeAlpha().webp()],
])(
  '%s that reads as blank fails to decode, and is drawn as TextureLoader draws it',
  async (_, save) => {
    const page = await openIos({ '/a': await save(toSharp(quarters(64))).toBuffer() });
    const outcome = await page.evaluate(async () => {
      OffscreenCanvasRenderingContext2D.prototype.drawImage = () => {};
      const loader = new MipmapLoader().withOptions({ worker: false });
      const { code, message } = await core
        .decodeImage(await (await fetch('/a')).arrayBuffer())
        .catch((error) => error);
      const renderer = await kit.createRenderer('webgl');
      const stock = await new THREE.TextureLoader().loadAsync('/a');
      stock.colorSpace = THREE.SRGBColorSpace;
      const drawings = [];
      for (const map of [stock, await loader.loadAsync('/a')]) {
        drawings.push(await kit.draw(renderer, map, 8));
      }
      return { code, message, drawings };
    });
    expect(outcome).toMatchObject({
      code: 'out-of-memory',
      message: expect.stringMatching(/blank pixels/),
    });
    expect(outcome.drawings[1]).toEqual(outcome.drawings[0]);
  },
);

test('a route that reads a JPEG as blank gives way to the next', async () => {
  const page = await open({ '/a': await toSharp(quarters(64)).jpeg().toBuffer() });
  const alphas = await page.evaluate(async () => {
    delete globalThis.VideoFrame;
    const { prototype } = WebGL2RenderingContext;
    const { readPixels } = prototype;
    prototype.readPixels = function (...args) {
      if (args[2] < 64) readPixels.apply(this, args);
    };
    const { data } = await core.decodeImage(await (await fetch('/a')).arrayBuffer());
    return [...new Set(data.filter((_, i) => i % 4 === 3))];
  });
  expect(alphas).toEqual([255]);
});
