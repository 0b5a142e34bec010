import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { buildMipmaps } from '@mipwright/core';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  bakeImage,
  flat,
  largestDifference,
  levelsOf,
  noise,
  pixels,
  png,
  quarters,
} from '../../../test/support/images.js';
import { countWorkers, useBrowser } from '../../../test/support/pages.js';
import { seeded } from '../../../test/support/random.js';
import { RELEASE } from '../../../test/support/tiers.js';

const open = useBrowser();

describe('a 2048x2048 file', () => {
  const random = seeded(3);
  const image = pixels(2048, 2048, (x) => [
    x < 1024 ? 200 : 20,
    100 + random.int(-30, 30),
    50 + random.int(-30, 30),
    255,
  ]);
  let file;
  beforeAll(async () => {
    file = await bakeImage(image);
  });

  test('with maxSize 512 gives levels 2 to 11 from under 15% of it', async () => {
    let sent = 0;
    let closed;
    const throttled = async (_, response) => {
      closed = new Promise((resolve) => response.on('close', resolve));
      response.writeHead(200, { 'content-length': file.length });
      for (; sent < file.length && !response.destroyed; await sleep(40)) {
        response.write(file.subarray(sent, sent + 16384));
        sent += 16384;
      }
      response.end();
    };
    const page = await open({ '/a.ktx2': throttled });
    const levels = await page.evaluate(async () => {
      const texture = await new MipmapLoader()
        .withOptions({ maxSize: 512, flipY: false })
        .loadAsync('/a.ktx2');
      return texture.mipmaps.map(({ data }) => data.toBase64());
    });
    await closed;
    expect(levels).toEqual(
      buildMipmaps(image, { preset: 'color' })
        .levels.slice(2)
        .map(({ data }) => Buffer.from(data).toString('base64')),
    );
    expect(sent / file.length).toBeLessThan(0.15);
  });

  test('with progressive draws the right colours from under 5% of it', async () => {
    const page = await open({
      '/a.ktx2': (_, response) => response.write(file.subarray(0, file.length * 0.01)),
    });
    const drawn = await page.evaluate(async () => {
      const renderer = await kit.createRenderer('webgl');
      const texture = new MipmapLoader(renderer).withOptions({ progressive: true }).load('/a.ktx2');
      while (texture.mipmaps.length < 6) await new Promise((resolve) => setTimeout(resolve, 10));
      return (await kit.draw(renderer, texture, 2)).slice(0, 8);
    });
    expect(largestDifference(drawn, [200, 102, 53, 255, 20, 102, 53, 255])).toBeLessThanOrEqual(2);
  });
});

test('any kind of server will do, and progress adds up', async () => {
  const file = await bakeImage(noise(256, 256));
  const page = await open({
    '/length': file,
    '/chunked': (_, response) =>
      response.write(file.subarray(0, 999)) && response.end(file.subarray(999)),
    '/gzip': (_, response) =>
      response
        .writeHead(200, { 'content-encoding': 'gzip', 'content-length': gzipSync(file).length })
        .end(gzipSync(file)),
    '/ranges': (request, response) =>
      response
        .writeHead(request.headers.range ? 416 : 200, {
          'accept-ranges': 'bytes',
          'content-length': file.length,
        })
        .end(file),
  });
  const seen = await page.evaluate(() =>
    Promise.all(
      ['/length', '/chunked', '/gzip', '/ranges'].map(async (url) => {
        let last;
        const texture = await new MipmapLoader()
          .withOptions({ flipY: false })
          .loadAsync(url, (event) => (last = event));
        return { base: texture.mipmaps[0].data.toBase64(), loaded: last.loaded, total: last.total };
      }),
    ),
  );
  const base = Buffer.from(noise(256, 256).data).toString('base64');
  expect(seen).toEqual(
    [file.length, 0, 0, file.length].map((total) => ({ base, loaded: file.length, total })),
  );
});

test('a baked file with no level that fits is reduced', async () => {
  const page = await open({ '/a.ktx2': await bakeImage(quarters(64), { levels: 2 }) });
  const levels = await page.evaluate(async () =>
    kit.cpuLevels(
      await new MipmapLoader().withOptions({ maxSize: 4, flipY: false }).loadAsync('/a.ktx2'),
    ),
  );
  expect(levels).toEqual(levelsOf(buildMipmaps(quarters(4), { preset: 'color' })));
});

test.each([
  ['/missing.png', /404/],
  ['/page.png', /HTML page/],
  ['/cut.png', /connection was cut/],
  ['/cut.ktx2', /connection was cut/],
  ['/short.ktx2', /cut short/],
  ['/damaged.ktx2', /damaged/],
  ['/damaged.png', /damaged/],
  ['/words.png', /not an image/],
  ['/aborted.png', /aborted/],
  ['/aborted-by-manager.png', /aborted/],
  ['/aborted-in-worker.png', /aborted/],
])('%s fails once, naming the URL and the cause, and leaks nothing', async (url, cause) => {
  const [plain, baked] = [await png(noise(256, 256)), await bakeImage(noise(256, 256))];
  const cut = (file) => (_, response) =>
    response
      .writeHead(200, { 'content-length': file.length })
      .write(file.subarray(0, file.length / 2), () => setTimeout(() => response.destroy(), 50));
  const page = await open({
    '/good.png': plain,
    '/page.png': '<!doctype html><title>App</title>',
    '/cut.png': cut(plain),
    '/cut.ktx2': cut(baked),
    '/short.ktx2': baked.subarray(0, 5000),
    '/damaged.ktx2': baked.map((byte, i) => (i === baked.length - 100 ? ~byte : byte)),
    '/damaged.png': plain.subarray(0, 60),
    '/words.png': 'some words',
    '/aborted.png': () => {},
    '/aborted-by-manager.png': () => {},
    '/aborted-in-worker.png': plain,
  });
  await page.evaluate(countWorkers);
  const seen = await page.evaluate(async (url) => {
    const events = [];
    addEventListener('unhandledrejection', () => events.push('unhandled'));
    const manager = new THREE.LoadingManager(undefined, undefined, (failed) =>
      events.push(`manager error ${failed}`),
    );
    const loader = new MipmapLoader(null, manager);
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (...args) {
      postMessage.apply(this, args);
      if (url === '/aborted-in-worker.png' && events.length === 0)
        queueMicrotask(() => loader.abort());
    };
    let error;
    await new Promise((resolve) => {
      manager.onLoad = resolve;
      loader.withOptions({}).load(
        url,
        () => events.push('loaded'),
        undefined,
        (reason) => {
          events.push('failed');
          error = reason;
        },
      );
      if (url === '/aborted.png') setTimeout(() => loader.abort(), 20);
      if (url === '/aborted-by-manager.png') setTimeout(() => manager.abort(), 20);
    });
    const next = await loader.loadAsync('/good.png');
    loader.dispose();
    await new Promise((resolve) => setTimeout(resolve, 50));
    return {
      events,
      message: error.message,
      isOurs: error instanceof core.MipmapError,
      liveWorkers,
      nextLevels: next.mipmaps.length,
    };
  }, url);
  expect(seen).toEqual({
    events: ['failed', `manager error ${url}`],
    message: expect.stringMatching(cause),
    isOurs: true,
    liveWorkers: 0,
    nextLevels: 9,
  });
  expect(seen.message).toContain(url);
});

describe('uastc', () => {
  const smooth = (width, height) =>
    pixels(width, height, (x, y) => [
      (x * 255) / width,
      (y * 255) / height,
      128 + 90 * Math.sin(x / 40 + y / 25),
      255,
    ]);

  /** Runs in the page. */
  async function setUp() {
    globalThis.renderer = await kit.createRenderer('webgl');
    globalThis.ktx2 = new (await addon('KTX2Loader'))()
      .setTranscoderPath('/repo/node_modules/three/examples/jsm/libs/basis/')
      .detectSupport(renderer);
    globalThis.loader = new MipmapLoader(renderer).setKTX2Loader(ktx2);
  }

  function psnr(got, expected) {
    return (
      10 *
      Math.log10(
        255 ** 2 /
          (got.reduce((sum, value, i) => sum + (value - expected[i]) ** 2, 0) /
            ((got.length * 3) / 4)),
      )
    );
  }

  test(
    "opens in Three's KTX2Loader with our levels at 40 dB, joined from bands, and in ours within maxSize",
    RELEASE,
    async () => {
      const image = smooth(1024, 512);
      const page = await open({ '/a.ktx2': await bakeImage(image, { encode: 'uastc' }) });
      await page.evaluate(setUp);
      const seen = await page.evaluate(async () => {
        const textures = [
          await ktx2.loadAsync('/a.ktx2'),
          await loader.withOptions({ maxSize: 256 }).loadAsync('/a.ktx2'),
        ];
        const levels = [
          await kit.readLevelBytes(renderer, textures[0]),
          await kit.readLevelBytes(renderer, textures[1].clone()),
        ];
        return {
          levels: levels.map((chain) => chain.map((level) => new Uint8Array(level).toBase64())),
          compressed: textures[1].isCompressedTexture,
        };
      });
      const expected = levelsOf(buildMipmaps(image, { preset: 'color', flipY: true }));
      const [theirs, ours] = seen.levels;
      expect(theirs).toHaveLength(11);
      expect(
        psnr(
          theirs.flatMap((level) => [...Buffer.from(level, 'base64')]),
          expected.flat(),
        ),
      ).toBeGreaterThan(40);
      for (const level of [0, 1, 2])
        expect(psnr(Buffer.from(theirs[level], 'base64'), expected[level])).toBeGreaterThan(40);
      expect(ours).toEqual(theirs.slice(2));
      expect(seen.compressed).toBe(true);
      expect(page.problems).toEqual([]);
    },
  );

  test('says how to bake a file that it would have to flip or reduce', async () => {
    const page = await open({
      '/a.ktx2': await bakeImage(flat([9, 9, 9, 99], 16), { encode: 'uastc', levels: 1 }),
    });
    await page.evaluate(setUp);
    const messages = await page.evaluate(() =>
      Promise.all(
        [
          loader.withOptions({ flipY: false }),
          loader.withOptions({ maxSize: 8 }),
          new MipmapLoader(),
        ].map((each) => each.loadAsync('/a.ktx2').catch((error) => error.message)),
      ),
    );
    expect(messages).toEqual(
      [/flipY=false/, /maxSize=8/, /setKTX2Loader/].map((fix) => expect.stringMatching(fix)),
    );
  });
});
