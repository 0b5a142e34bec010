// What holds for every adapter, each beside its engine's own image loader.
import { loadChain } from '@mipwright/core/runtime';
import { decodeImage } from '@mipwright/unplugin/bake';
import { describe, expect, test } from 'vitest';
import { hidePixels } from '../../../../test/support/hide-pixels.js';
import { CORNERS, dataUrl, largestDifference } from '../../../../test/support/images.js';
import { eachInTiers, RELEASE } from '../../../../test/support/tiers.js';
import { draw, quartersOf, refusalOf } from './engine-page.js';
import { KAISER, RG_NORMALS, TILT } from './files.js';

/** The picture over black. */
export const DRAWN = [200, 40, 40, 40, 200, 40, 128, 128, 128, 128, 128, 128];
export const OPAQUE_DRAWN = Object.values(CORNERS).flatMap((color) => color.slice(0, 3));

const WHITE = Array(12).fill(255);
const WAYS = ['loadTexture', 'loadAsset'];
const BAKED = ['.ktx2', '-webp.mipw', '-source.mipw'];
const LOADS = [
  { way: 'loadTexture', end: '.png', options: KAISER },
  ...WAYS.flatMap((way) => BAKED.map((end) => ({ way, end }))),
];
const SHORT_CHAINS = [
  { url: '/min-size.ktx2' },
  { url: '/two-levels.ktx2' },
  { url: '/one-level.ktx2' },
  { url: '/tiles.ktx2' },
];

export function expectQuarters(drawn, wanted, tolerance = 1) {
  const got = quartersOf(drawn);
  expect(largestDifference(got, wanted), `${got}`).toBeLessThanOrEqual(tolerance);
}

const inEachWay = (rows) => WAYS.flatMap((way) => rows.map((row) => ({ way, ...row })));

/** `flipY` is the row order of the engine's images on the GPU, and `wrap` their default. */
export function testAdapter(site, { flipY, wrap }) {
  const levelOf = async (url, index, options) => {
    const chain = await loadChain(dataUrl(site.files[url]), { ...options, flipY, decodeImage });
    const { data, width, height } = chain.levels[index];
    return { bytes: [...data], size: { width, height } };
  };

  async function expectLevel(page, { way, url, options }, index) {
    const { bytes, size } = await levelOf(url, index, options);
    const read = await page.evaluate(
      async ([way, url, options, index, size]) => {
        const texture = await kit[way](url, options);
        await kit.draw(texture);
        return kit.readLevel(texture, index, size);
      },
      [way, url, options, index, size],
    );
    expect(read).toEqual(bytes);
  }

  /** Drawn 2 pixels a side, the last level of a short chain still has its four colours apart. */
  async function expectShortChain(page, load) {
    expectQuarters(await draw(page, load), DRAWN);
    expectQuarters(await draw(page, { ...load, size: 2 }), DRAWN);
  }

  describe.each(LOADS)('$way of $end', ({ way, end, options }) => {
    test('puts our small level on the GPU', () =>
      expectLevel(site.page, { way, url: `/noise${end}`, options }, 3));

    test("is as upright and as bright as the engine's own PNG", async () => {
      const own = await draw(site.page, { way: 'loadAsset', url: '/picture.png' });
      const ours = await draw(site.page, { way, url: `/picture${end}`, options });
      expectQuarters(own, DRAWN, 0);
      expect(ours).toEqual(own);
    });

    test("fails on a 404 in the engine's way", async () => {
      const { message, code } = await refusalOf(site.page, { way, url: `/missing${end}` });
      expect(message).toMatch(way === 'loadAsset' ? /404|Unable to load/ : /missing.*404/);
      if (way === 'loadTexture') expect(code).toBe('not-found');
      await expect.poll(() => site.page.problems.join()).toContain('404');
      site.page.problems.length = 0;
    });
  });

  test('every texture survives a lost context, with our levels and no more', async () => {
    const page = await site.open();
    const loads = LOADS.map(({ end, ...load }) => ({ ...load, url: `/noise${end}` }));
    const pictures = inEachWay([
      { url: '/picture.ktx2?v=1.2', wanted: DRAWN },
      { url: '/stripes.ktx2', wanted: WHITE, size: 2 },
    ]);
    const { levels, before, after } = await page.evaluate(
      async ([loads, pictures]) => {
        kit.register();
        const loadAll = (list) => Promise.all(list.map((it) => kit[it.way](it.url, it.options)));
        const [noises, others] = [await loadAll(loads), await loadAll(pictures)];
        const drawAll = async () => {
          const drawn = [];
          for (const [i, it] of others.entries()) drawn.push(await kit.draw(it, pictures[i].size));
          for (const texture of noises) drawn.push(await kit.draw(texture, 4));
          return drawn;
        };
        const before = await drawAll();
        await kit.loseContext();
        const after = await drawAll();
        const levels = noises.map((it) => kit.readLevel(it, 3, { width: 4, height: 4 }));
        return { levels, before, after };
      },
      [loads, pictures],
    );
    expect(after).toEqual(before);
    for (const [i, { wanted }] of pictures.entries()) expectQuarters(after[i], wanted);
    for (const [i, { url, options }] of loads.entries()) {
      expect(levels[i], url).toEqual((await levelOf(url, 3, options)).bytes);
    }
  });

  test.each(
    inEachWay([
      { url: '/flipped.ktx2' },
      { url: '/premultiplied.ktx2' },
      { url: '/bgra.ktx2' },
      { url: '/data.ktx2' },
      { url: '/rgb.ktx2', wanted: OPAQUE_DRAWN },
      // Red and green lie outside sRGB, and are clipped.
      { url: '/p3.ktx2', wanted: [218, 0, 26, 0, 204, 0, ...DRAWN.slice(6)] },
      { url: '/picture.ktx2?v=1.2' },
      { url: '/picture.ktx2#part' },
      { url: '/picture-webp.mipw?next=a.png#b.c' },
    ]),
  )('$way draws $url rightly', async ({ wanted = DRAWN, ...load }) => {
    expectQuarters(await draw(site.page, load), wanted);
  });

  test('premultiplies an image at run time no brighter than a PNG', async () => {
    const options = { premultiply: true };
    expectQuarters(await draw(site.page, { url: '/picture.png', options }), DRAWN);
  });

  test("a premultiplied image goes to the GPU as the engine's own PNG does", async () => {
    const options = { alphaMode: 'premultiplied-alpha' };
    const own = await draw(site.page, { way: 'loadAsset', url: '/product.png', options });
    for (const load of [
      ...inEachWay([{ url: '/product.ktx2' }]),
      { url: '/product.png', options: { alpha: 'premultiplied' } },
    ]) {
      expect(await draw(site.page, load)).toEqual(own);
    }
    const p3 = await draw(site.page, { url: '/product-p3.ktx2' });
    expectQuarters(p3, [218, 0, 26, 0, 204, 0, ...quartersOf(own).slice(6)]);
  });

  test('alpha: premultiplied means stored values, and warns of a file baked otherwise', async () => {
    const options = { alpha: 'premultiplied' };
    const level = await site.page.evaluate(async (options) => {
      await kit.loadTexture('/columns.ktx2', options);
      const texture = await kit.loadTexture('/columns.png', options);
      await kit.draw(texture);
      return kit.readLevel(texture, 6, { width: 1, height: 1 });
    }, options);
    expect(level).toEqual([128, 128, 128, 128]);
    expect(site.page.problems).toEqual([]);
    await draw(site.page, { url: '/columns-plain.ktx2', options });
    expect(site.page.problems.splice(0)).toEqual([
      expect.stringMatching(/columns-plain.*alpha=premultiplied-srgb/),
    ]);
  });

  test.each(['/picture.ktx2', '/picture-source.mipw'])(
    "the engine's loader takes %s as a data URL",
    async (file) => {
      const url = dataUrl(site.files[file]).replace(':', ':application/octet-stream');
      expectQuarters(await draw(site.page, { way: 'loadAsset', url }), DRAWN);
    },
  );

  test('flipY turns the picture over', async () => {
    const drawn = await draw(site.page, { url: '/picture.ktx2', options: { flipY: !flipY } });
    expectQuarters(drawn, [...DRAWN.slice(6), ...DRAWN.slice(0, 6)]);
  });

  test.each(WAYS)('%s keeps the levels of a size that is no power of two', async (way) => {
    for (const index of [0, 1, 3]) await expectLevel(site.page, { way, url: '/odd.ktx2' }, index);
  });

  test.each(inEachWay(SHORT_CHAINS))('$way draws the short chain $url', (load) =>
    expectShortChain(site.page, load),
  );

  test("stays within maxSize and the GPU's limit", async () => {
    const sizes = await site.page.evaluate(async () => [
      kit.sizeOf(await kit.loadTexture('/picture.ktx2', { maxSize: 8 })),
      kit.sizeOf(await kit.loadTexture('/picture.png', { maxSize: 8 })),
      kit.sizeOf(await kit.loadTexture('/wide.png', { maxSize: 65_536 })),
    ]);
    expect(sizes).toEqual([
      [8, 8],
      [8, 8],
      [8192, 1],
    ]);
  });

  test.each([
    { url: '/tilt.png', options: RG_NORMALS },
    { url: '/tilt-rg.ktx2', options: { preset: 'normal' } },
    { url: '/tilt-rg-half.ktx2', options: { normal: true }, type: 'half' },
    { url: '/tilt-rg.mipw', way: 'loadAsset' },
    { url: '/tilt-rg-noted.ktx2', way: 'loadAsset' },
  ])('a normal map of two channels gets its Z: $url', async ({ type, ...load }) => {
    const inFull = { url: '/tilt.png', options: { preset: 'data', type } };
    for (const size of [32, 2]) {
      const wanted = await draw(site.page, { ...inFull, size });
      expectQuarters(await draw(site.page, { ...load, size }), quartersOf(wanted));
    }
  });

  test('other data of two channels keeps blue 0, with one warning if it may be normals', async () => {
    const url = '/tilt-rg.ktx2';
    const wanted = Array(4).fill([TILT[0], TILT[1], 0]).flat();
    expectQuarters(await draw(site.page, { url, options: { preset: 'data' } }), wanted);
    expect(site.page.problems).toEqual([]);
    for (const way of WAYS) expectQuarters(await draw(site.page, { way, url }), wanted);
    expect(site.page.problems.splice(0)).toEqual([expect.stringContaining("preset: 'normal'")]);
  });

  test("wraps as the chain was filtered, or else as the engine's images do", async () => {
    const wraps = await site.page.evaluate(async () => [
      kit.wrapOf(await kit.loadTexture('/mirror.ktx2')),
      kit.wrapOf(await kit.loadTexture('/picture.png', { wrap: 'clamp' })),
      kit.wrapOf(await kit.loadTexture('/picture.ktx2')),
      kit.wrapOf(await kit.loadAsset('/picture.png')),
    ]);
    expect(wraps).toEqual([
      ['mirror', 'clamp'],
      ['clamp', 'clamp'],
      [wrap, wrap],
      [wrap, wrap],
    ]);
  });

  test.each(
    inEachWay([
      { url: '/array.ktx2', cause: /array texture.*2D textures only/ },
      { url: '/cube.ktx2', cause: /cube map.*2D textures only/ },
      { url: '/volume.ktx2', cause: /volume.*2D textures only/ },
      { url: '/cut.ktx2', cause: /cut short/ },
      { url: '/page.ktx2', cause: /HTML/ },
    ]),
  )('$way refuses $url by name', async ({ cause, ...load }) => {
    const { message } = await refusalOf(site.page, load);
    expect(message).toBeTypeOf('string');
    // Babylon's loaders can only log the cause.
    expect([message, ...site.page.problems.splice(0)].join()).toMatch(cause);
  });

  test.each([
    [{ url: ['/picture.png', '/picture.png'], options: { layout: 'array' } }, /array texture/],
    [{ url: '/uastc.ktx2' }, /your engine's KTX2 loader/],
    [{ url: '/picture.png', options: { maxSize: 'big' } }, /Invalid maxSize/],
    [{ url: '/picture.png', options: { filtre: 'box' } }, /Did you mean.*filter/],
    [{ url: {} }, /Cannot load an object/],
  ])('loadTexture refuses %j', async (load, cause) => {
    expect((await refusalOf(site.page, load)).message).toMatch(cause);
  });

  test("loadTexture takes an import, and loadChain's signal and onLevel", async () => {
    const result = await site.page.evaluate(async () => {
      const widths = [];
      await kit.loadTexture({ url: '/tiles.ktx2' }, { onLevel: ({ width }) => widths.push(width) });
      const stopped = kit.loadTexture('/picture.png', { signal: AbortSignal.abort() });
      return [widths, await stopped.catch(({ code }) => code)];
    });
    expect(result).toEqual([[2, 4, 8, 16, 32], 'aborted']);
  });

  test('colour is converted in the worker, whose very levels go to the engine', async () => {
    const page = await site.open();
    const sent = await page.evaluate(async () => {
      const chains = [];
      globalThis.Worker = class extends Worker {
        constructor(...args) {
          super(...args);
          this.addEventListener('message', ({ data }) => data.chain && chains.push(data.chain));
        }
      };
      await kit.loadTexture('/picture.png', { colorSpace: 'display-p3', premultiply: true });
      return chains.map(({ colorSpace }) => colorSpace);
    });
    expect(sent).toEqual(['srgb']);
  });

  eachInTiers(
    test,
    ['webgl', 'webgpu'],
    (backend) => backend === 'webgl',
  )('where pixels are hidden, it draws all the same on %s, with one warning', async (backend) => {
    const page = await site.open(backend);
    await page.evaluate(hidePixels);
    const drawings = await page.evaluate(async () => {
      await kit.register();
      const textures = [
        await kit.loadTexture('/picture.png'),
        await kit.loadTexture('/picture-webp.mipw'),
        await kit.loadAsset('/picture-source.mipw'),
      ];
      showPixels();
      const drawings = [];
      for (const texture of textures) drawings.push(await kit.draw(texture, 8));
      return drawings;
    });
    for (const drawn of drawings) expectQuarters(drawn, DRAWN, 2);
    expect(page.problems).toEqual([expect.stringContaining('hides the pixels')]);
  });

  test('on WebGPU, draws as on WebGL', RELEASE, async () => {
    const page = await site.open('webgpu');
    await page.evaluate(() => kit.register());
    for (const way of WAYS) {
      for (const url of ['/picture.ktx2', '/premultiplied.ktx2']) {
        expectQuarters(await draw(page, { way, url }), DRAWN);
      }
      for (const { url } of SHORT_CHAINS) await expectShortChain(page, { way, url });
      expectQuarters(await draw(page, { way, url: '/stripes.ktx2', size: 2 }), WHITE);
      for (const url of ['/noise.ktx2', '/odd.ktx2']) {
        const load = { way, url, size: 4 };
        const [got, wanted] = [await draw(page, load), await draw(site.page, load)];
        expect(largestDifference(got, wanted), url).toBeLessThanOrEqual(2);
      }
    }
    expect(page.problems).toEqual([]);
  });
}
