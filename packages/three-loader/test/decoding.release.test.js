import { readdirSync, readFileSync } from 'node:fs';
import { buildMipmaps, readMipmaps } from '@mipwright/core';
import { bake, decodeImage } from '@mipwright/unplugin/bake';
import { describe, expect, test } from 'vitest';
import {
  bakeImage,
  exr,
  flat,
  largestDifference,
  levelsOf,
  noise,
  png,
  quarters,
  radiance,
  tga,
  toSharp,
} from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { describeShared, shared } from '../../../test/support/shared.js';

const open = useBrowser();

const loadAll = (page, requests) =>
  page.evaluate(
    (requests) =>
      Promise.all(
        requests.map(async ([url, options]) =>
          kit.cpuLevels(await new MipmapLoader().withOptions(options).loadAsync(url)),
        ),
      ),
    requests,
  );

test("runtime levels are the baked ones' bytes, translucent texels too", async () => {
  const image = noise(50, 37);
  const variants = [
    { flipY: true },
    { flipY: false, preset: 'cutout', filter: 'lanczos' },
    { flipY: true, preset: 'normal', resize: 'none' },
    { flipY: false, premultiply: true, type: 'half' },
  ];
  const routes = {
    '/a.png': await png(image),
    '/a.mipw': await bakeImage(image, { flipY: true, encode: 'webp', quality: 100 }),
  };
  const baked = await Promise.all(
    variants.map(async (options) => levelsOf(await readMipmaps(await bakeImage(image, options)))),
  );
  const page = await open(routes);
  for (const worker of [true, false]) {
    expect(
      await loadAll(page, [
        ...variants.map((options) => ['/a.png', { ...options, worker }]),
        ['/a.mipw', { worker }],
      ]),
    ).toEqual([...baked, baked[0]]);
  }
});

describe.each([
  ['as the browser is', ''],
  ['without VideoFrame', 'delete globalThis.VideoFrame'],
  [
    'when VideoFrame premultiplies',
    'const { copyTo } = VideoFrame.prototype; VideoFrame.prototype.copyTo = function (to) { return copyTo.call(this, to, { format: "RGBA" }); }; 0',
  ],
])('decodeImage %s', (_, tamper) => {
  async function decodeAll(files, colorSpace) {
    const page = await open(Object.fromEntries(files.map((file, i) => [`/${i}`, file])));
    await page.evaluate(tamper);
    return page.evaluate(
      ([count, colorSpace]) =>
        Promise.all(
          Array.from({ length: count }, async (_, i) => [
            ...(await core.decodeImage(await (await fetch(`/${i}`)).arrayBuffer(), { colorSpace }))
              .data,
          ]),
        ),
      [files.length, colorSpace],
    );
  }

  test('is exact, also wider than the GPU allows, and upright', async () => {
    const turned = [2, 3, 4, 5, 6, 7, 8].map((orientation) =>
      toSharp(noise(5, 3)).withMetadata({ orientation }).png().toBuffer(),
    );
    const files = await Promise.all([
      png(noise(33, 7)),
      png(noise(9000, 2)),
      toSharp(noise(8, 8)).webp({ lossless: true, exact: true }).toBuffer(),
      ...turned,
    ]);
    const expected = await Promise.all(
      files.map(async (file) => [...(await decodeImage(file, { colorSpace: 'linear' })).data]),
    );
    expect(await decodeAll(files, 'linear')).toEqual(expected);
  });

  test('applies a profile to colour and not to data', async () => {
    const colors = [
      [200, 100, 50, 255],
      [200, 100, 50, 3],
    ];
    const files = await Promise.all(
      colors.map((color) => toSharp(flat(color, 1)).withIccProfile('p3').png().toBuffer()),
    );
    expect(
      largestDifference((await decodeAll(files, 'srgb')).flat(), colors.flat()),
    ).toBeLessThanOrEqual(1);
    const stored = await Promise.all(
      files.map(async (file) => [...(await decodeImage(file, { colorSpace: 'linear' })).data]),
    );
    expect(await decodeAll(files, 'linear')).toEqual(stored);
  });
});

test('an EXIF-rotated JPEG and an SVG load', async () => {
  const jpeg = await toSharp(quarters(32, 16))
    .withMetadata({ orientation: 6 })
    .jpeg({ quality: 100, chromaSubsampling: '4:4:4' })
    .toBuffer();
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"><rect width="2" height="2" fill="#c86432"/></svg>';
  const [turned, drawn] = await loadAll(await open({ '/a.jpg': jpeg, '/a.svg': svg }), [
    ['/a.jpg', { flipY: false }],
    ['/a.svg', {}],
  ]);
  expect(largestDifference(turned[0], (await decodeImage(jpeg)).data)).toBeLessThanOrEqual(2);
  expect(drawn[1]).toEqual([200, 100, 50, 255]);
});

test("createMipmapTexture takes what Three's HDR, EXR and TGA loaders return, and ImageData", async () => {
  const page = await open({
    '/HDRLoader': radiance(2, 2, (_, y) => [y ? 0 : 255, 0, y ? 255 : 0, 128]),
    '/EXRLoader': exr({ data: new Float32Array([1, 0, 0, 1, 0, 0, 1, 1]), width: 1, height: 2 }),
    '/TGALoader': tga({
      data: new Uint8Array([255, 0, 0, 255, 0, 0, 255, 255]),
      width: 1,
      height: 2,
    }),
  });
  const seen = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    const inputs = [new ImageData(new Uint8ClampedArray([0, 0, 255, 255, 255, 0, 0, 255]), 1, 2)];
    for (const name of ['HDRLoader', 'EXRLoader', 'TGALoader']) {
      const loader = new (await addon(name))();
      inputs.push(
        loader.parse(await (await fetch(`/${name}`)).arrayBuffer()),
        await loader.loadAsync(`/${name}`),
      );
    }
    const drawings = [];
    for (const input of inputs) {
      const texture = createMipmapTexture(input, { renderer });
      const bytes = await kit.draw(renderer, texture, texture.image.width, 2);
      drawings.push([texture.mipmaps.length, ...bytes.slice(0, 4), ...bytes.slice(-4)]);
    }
    return drawings;
  });
  expect(seen).toEqual(Array(7).fill([2, 0, 0, 255, 255, 255, 0, 0, 255]));
  expect(page.problems).toEqual([]);
});

test("Three's KTX2Loader opens a baked file with all its levels", async () => {
  const page = await open({ '/a.ktx2': await bakeImage(noise(32, 16)) });
  const seen = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    const texture = await new (await addon('KTX2Loader'))()
      .detectSupport(renderer)
      .loadAsync('/a.ktx2');
    return { colorSpace: texture.colorSpace, levels: await kit.readLevelBytes(renderer, texture) };
  });
  expect(seen).toEqual({
    colorSpace: 'srgb',
    levels: levelsOf(buildMipmaps(noise(32, 16), { preset: 'color' })),
  });
});

describeShared('real photos', () => {
  test('load baked and at runtime, and agree', async () => {
    for (const name of readdirSync(shared('images/colour'))) {
      const file = shared(`images/colour/${name}`);
      const page = await open({ '/plain': readFileSync(file), '/baked': (await bake(file)).bytes });
      const [plain, baked] = await loadAll(page, [
        ['/plain', { maxSize: 128 }],
        ['/baked', { maxSize: 128 }],
      ]);
      expect(plain).toHaveLength(8);
      expect(largestDifference(plain.flat(), baked.flat()), name).toBeLessThanOrEqual(2);
    }
  });
});
