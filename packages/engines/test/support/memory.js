// `compress`, `keepPixels` and `maxSize`, in every adapter.
import { describe, expect, test } from 'vitest';
import { psnr } from '../../../../test/support/gpu-spy.js';
import { eachInTiers, RELEASE } from '../../../../test/support/tiers.js';

/** What the GPU is given, by the family that is hidden: with `true`, and with `'small'`. */
const FORMATS = { none: ['bc7', 'bc1'], bc: ['astc', 'etc2'], all: ['rgba8', 'rgba8'] };
const DEVICES = ['webgl', 'webgpu'].flatMap((backend) =>
  Object.keys(FORMATS).map((hidden) => ({ backend, hidden })),
);
const FREED = { keepPixels: false };

/** Chromium dislikes the format of Pixi 8.16's WebGPU canvas. */
const problemsOf = (page) => page.problems.filter((text) => !text.includes('canvas configured'));

/** Runs in the page: a load's GPU format, and its picture at two sizes. */
async function describeLoad([way, url, options]) {
  const texture = await kit[way](url, options);
  const pictures = [await kit.draw(texture), await kit.draw(texture, 4)];
  return { format: kit.formatOf(texture), size: kit.sizeOf(texture), pictures };
}

/** `isBrief` leaves out the devices that have a family hidden. */
export function testMemory(site, { isBrief = false } = {}) {
  const devices = DEVICES.filter(({ hidden }) => !isBrief || hidden === 'none');
  eachInTiers(
    test,
    devices,
    ({ hidden }) => hidden === 'none',
  )(
    'on $backend with $hidden hidden, blocks draw as plain levels do',
    async ({ backend, hidden }) => {
      const page = await site.open(backend, hidden);
      const [best, small] = FORMATS[hidden];
      const expectLikePlain = async ([way, url, options], format, plainOptions) => {
        const blocks = await page.evaluate(describeLoad, [way, url, options]);
        const plain = await page.evaluate(describeLoad, ['loadTexture', url, plainOptions]);
        expect([blocks.format, plain.format], url).toEqual([format, 'rgba8']);
        const [large, tiny] = blocks.pictures.map((picture, i) => psnr(picture, plain.pictures[i]));
        expect(large, url).toBeGreaterThan(format === small ? 28 : 33);
        // Here one block holds the whole picture, whose colours do not lie on one line.
        expect(tiny, url).toBeGreaterThan(20);
      };
      await page.evaluate(() => kit.register({ compress: true }));
      await expectLikePlain(['loadAsset', '/sunset.ktx2'], best);
      await expectLikePlain(['loadAsset', '/sunset-short.ktx2'], best);
      await expectLikePlain(['loadTexture', '/fading.png', { compress: true }], best, {
        resize: 'none',
      });
      await expectLikePlain(['loadTexture', '/sunset.ktx2', { compress: 'small' }], small);
      // No side is above 64.
      await expectLikePlain(['loadAsset', '/picture.ktx2'], 'rgba8');
      expect(problemsOf(page)).toEqual([]);
    },
  );

  test("register's options last until it is given others, and are checked", async () => {
    const page = await site.open();
    const widthAfter = (options, url) =>
      page.evaluate(
        async ([options, url]) => {
          kit.register(options);
          return kit.sizeOf(await kit.loadAsset(url))[0];
        },
        [options, url],
      );
    expect(await widthAfter({ maxSize: 16 }, '/sunset.ktx2?a')).toBe(16);
    expect(await widthAfter(undefined, '/sunset.ktx2?b')).toBe(16);
    expect(await widthAfter({}, '/sunset.ktx2?c')).toBe(128);
    await expect(widthAfter({ compress: 'tiny' })).rejects.toThrow(/Invalid compress/);
    await expect(widthAfter({ filter: 'box' })).rejects.toThrow(/Unknown option/);
  });

  const LOADS = [
    ['loadTexture', '/fading.png', { ...FREED, compress: true }],
    ['loadTexture', '/sunset-short.ktx2', FREED],
    ['loadTexture', '/half.ktx2', { ...FREED, preset: 'data' }],
    ['loadAsset', '/sunset-short.ktx2'],
  ];

  describe('keepPixels: false', () => {
    /** Loads and draws in a page of its own, whose `heldLevels` counts the workers' live results. */
    async function openWithLoads(backend, hidden) {
      const page = await site.open(backend, hidden);
      await page.evaluate(async (loads) => {
        const sent = [];
        globalThis.heldLevels = () => sent.filter((ref) => ref.deref()).length;
        globalThis.Worker = class extends Worker {
          constructor(...args) {
            super(...args);
            this.addEventListener('message', ({ data }) => {
              if (data.chain) sent.push(new WeakRef(data.chain.levels[0].data));
            });
          }
        };
        kit.register({ compress: true, keepPixels: false });
        globalThis.textures = [];
        for (const [way, url, options] of loads) textures.push(await kit[way](url, options));
        globalThis.drawAll = async () => {
          const pictures = [];
          for (const it of textures) pictures.push(await kit.draw(it), await kit.draw(it, 2));
          return pictures;
        };
      }, LOADS);
      const pictures = await page.evaluate(() => drawAll());
      for (const picture of pictures) expect(Math.max(...picture.slice(0, 3))).toBeGreaterThan(20);
      return { page, pictures };
    }

    const expectHeld = (page, count) =>
      expect
        .poll(() => page.requestGC().then(() => page.evaluate(() => heldLevels())), {
          timeout: 15_000,
        })
        .toBe(count);

    eachInTiers(
      test,
      isBrief ? ['none'] : ['none', 'bc'],
      (hidden) => hidden === 'none',
    )(
      'frees the levels, and has them back after each lost context, with %s hidden',
      async (hidden) => {
        const { page, pictures } = await openWithLoads('webgl', hidden);
        for (let losses = 0; losses < 2; losses++) {
          await expectHeld(page, 0);
          await page.evaluate(() => kit.loseContext());
          await expect
            .poll(() => page.evaluate(() => drawAll()), { timeout: 15_000 })
            .toEqual(pictures);
        }
        await page.evaluate(async () => {
          textures.push(await kit.loadTexture('/fading.png'));
          await drawAll();
        });
        await expectHeld(page, 1);
        expect(page.problems.filter((text) => !/context/i.test(text))).toEqual([]);
      },
    );

    test('on WebGPU, frees the levels and draws on', RELEASE, async () => {
      const { page, pictures } = await openWithLoads('webgpu');
      await expectHeld(page, 0);
      await page.evaluate(() => textures.forEach(kit.uploadAgain));
      await expect
        .poll(() => page.evaluate(() => drawAll()), { timeout: 15_000 })
        .toEqual(pictures);
      expect(problemsOf(page)).toEqual([]);
    });
  });
}
