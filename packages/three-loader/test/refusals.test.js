import { describe, expect, test } from 'vitest';
import { bakeImage, dataUrl, flat, largestDifference, png } from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { eachRenderer, KINDS } from '../../../test/support/tiers.js';

const open = useBrowser();
const ORANGE = [200, 100, 50, 255];

eachRenderer(describe, KINDS)('%s', (kind) => {
  test('a compressed level draws rightly, or is refused for not being whole blocks', async () => {
    const baked = (width, height) =>
      bakeImage(flat(ORANGE, width, height), { encode: 'uastc', resize: 'none' });
    const page = await open({
      '/100.ktx2': await baked(100, 60),
      '/50.ktx2': await baked(50, 30),
      '/64.ktx2': await baked(64, 64),
    });
    const seen = await page.evaluate(async (kind) => {
      const renderer = await kit.createRenderer(kind);
      const loader = new MipmapLoader(renderer).setKTX2Loader(await kit.ktx2Loader(renderer));
      const results = [];
      for (const [url, maxSize] of [
        ['/100.ktx2', 128],
        ['/64.ktx2', 4],
        ['/100.ktx2', 64],
        ['/50.ktx2', 64],
        ['/64.ktx2', 2],
      ]) {
        results.push(
          await loader
            .withOptions({ maxSize })
            .loadAsync(url)
            .then(
              (texture) => kit.draw(renderer, texture),
              (error) => error.message,
            ),
        );
      }
      return results;
    }, kind);
    for (const [i, result] of seen.entries()) {
      // Whether the last three can be drawn depends on the format that the GPU chose.
      if (i >= 2 && typeof result === 'string')
        expect(result).toMatch(/multiples of 4.*(50x30|2x2)/);
      else expect(largestDifference(result, ORANGE)).toBeLessThanOrEqual(2);
    }
    // Three's own advice comes before the format is known.
    expect(page.problems.filter((text) => !text.includes('multiple-of-four'))).toEqual([]);
  });
});

test('a data: URL loads under any policy; a blob: URL that fails names the policy, or its revoking', async () => {
  const failures = async (csp) =>
    (await open({}, { csp })).evaluate(
      async (data) => {
        const blob = URL.createObjectURL(new Blob());
        URL.revokeObjectURL(blob);
        const load = (url) =>
          new MipmapLoader().loadAsync(url).then(
            () => 'loaded',
            (error) => error.message,
          );
        return [await load(data), await load(blob)];
      },
      dataUrl(await png(flat(ORANGE))),
    );
  expect(await failures("connect-src 'self'")).toEqual([
    'loaded',
    expect.stringMatching(/Content Security Policy.*add blob: to connect-src/),
  ]);
  expect(await failures()).toEqual(['loaded', expect.stringMatching(/revoked/)]);
});

test('an import that no plugin handled says that the plugin is not set up', async () => {
  const page = await open({ '/a.png': await png(flat(ORANGE)) });
  const messages = await page.evaluate(async () => {
    const why = (loading) => loading.catch((error) => error.message);
    // Next.js gives an object of its own, and Vite the image's URL.
    await new MipmapLoader().loadAsync('/a.png?mipmaps&preset=cutout');
    return [
      await why(new MipmapLoader().loadAsync({ src: '/a.png', width: 8 })),
      await why(core.loadMipmaps('/a.png?mipmaps')),
    ];
  });
  expect([...messages, ...page.problems]).toEqual(
    Array(3).fill(expect.stringMatching(/plugin is not set up/)),
  );
});

test("what is not the file's fault is not blamed on it", async () => {
  const page = await open({
    '/a.png': await png(flat(ORANGE)),
    '/a.ktx2': await bakeImage(flat(ORANGE), { encode: 'uastc' }),
  });
  const errors = await page.evaluate(async () => {
    const fail = () => {
      throw new TypeError('a slip of the app');
    };
    const loads = [
      new MipmapLoader().loadAsync('/a.png', fail),
      new MipmapLoader().setKTX2Loader({ parse: fail }).loadAsync('/a.ktx2'),
      new MipmapLoader({ backend: {}, hasInitialized: () => false, init: fail }).loadAsync(
        '/a.png',
      ),
    ];
    return Promise.all(loads.map((load) => load.catch(({ code, cause }) => [code, cause.message])));
  });
  expect(errors).toEqual(Array(3).fill(['failed', 'a slip of the app']));
});
