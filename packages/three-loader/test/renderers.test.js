import { buildMipmaps, writeKtx2 } from '@mipwright/core';
import { describe, expect, test } from 'vitest';
import {
  bakeImage,
  CORNERS,
  flat,
  largestDifference,
  levelsOf,
  noise,
  pixels,
  png,
  quarters,
} from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { EVERY_RENDERER, eachInTiers } from '../../../test/support/tiers.js';
import { FORMATS, TYPES } from '../../core/dist/pixels/formats.js';

const open = useBrowser();
const { topLeft, topRight, bottomLeft, bottomRight } = CORNERS;
/** The corners of a drawing of `side` x `side`, the bottom row first. */
const cornersOf = (bytes, side = 8) =>
  [0, side - 1, side * (side - 1), side * side - 1].flatMap((i) => bytes.slice(4 * i, 4 * i + 4));
const UPRIGHT = [bottomLeft, bottomRight, topLeft, topRight].flat();

// These are the basics, so `npm test` also runs them on WebGPU.
const isQuick = ([three, kind]) => three === 'three' && kind !== 'webgpu-gl';

eachInTiers(
  describe,
  EVERY_RENDERER,
  isQuick,
)('%s, %s', (three, kind) => {
  test('every level on the GPU equals the chain, and a short chain draws', async () => {
    const cases = [
      [noise(16, 8), {}],
      [noise(13, 5), { resize: 'none', preset: 'data' }],
    ];
    const routes = { '/short.png': await png(flat(topLeft, 64)) };
    for (const [i, [image, options]] of cases.entries()) {
      routes[`/${i}.png`] = await png(image);
      routes[`/${i}.ktx2`] = await bakeImage(image, { ...options, flipY: true });
    }
    const page = await open(routes, { three });
    const seen = await page.evaluate(
      async ([kind, cases]) => {
        // The loader is given the renderer before its init().
        const renderer = await kit.createRenderer(kind, { init: false });
        const loader = new MipmapLoader(renderer);
        const levels = [];
        for (const [i, options] of cases.entries()) {
          for (const url of [`/${i}.png`, `/${i}.ktx2`])
            levels.push(
              await kit.readLevelBytes(renderer, await loader.withOptions(options).loadAsync(url)),
            );
        }
        const short = await loader.withOptions({ levels: 2 }).loadAsync('/short.png');
        // GLTFLoader does this, and it would turn a short chain black.
        short.generateMipmaps = true;
        return {
          levels,
          short: await kit.draw(renderer, short),
          isWebGpu: Boolean(renderer.backend?.isWebGPUBackend),
        };
      },
      [kind, cases.map(([, options]) => options)],
    );
    expect(seen.isWebGpu).toBe(kind === 'webgpu');
    expect(seen.levels).toEqual(
      cases.flatMap(([image, options]) =>
        Array(2).fill(levelsOf(buildMipmaps(image, { preset: 'color', ...options, flipY: true }))),
      ),
    );
    expect(seen.short).toEqual(topLeft);
    expect(page.problems).toEqual([]);
  });

  test("is the same way up and as bright as TextureLoader's, also past the size limit and for early clones", async () => {
    const wide = quarters(20000, 64);
    const page = await open(
      {
        '/a.png': await png(quarters()),
        '/a.ktx2': await bakeImage(quarters()),
        '/wide.png': await png(wide),
        '/wide.ktx2': await bakeImage(wide),
      },
      { three },
    );
    const seen = await page.evaluate(async (kind) => {
      const renderer = await kit.createRenderer(kind);
      const loader = new MipmapLoader(renderer);
      const stock = Object.assign(await new THREE.TextureLoader().loadAsync('/a.png'), {
        colorSpace: THREE.SRGBColorSpace,
      });
      const textures = await Promise.all(
        ['/a.png', '/a.ktx2', '/wide.png', '/wide.ktx2'].map((url) => loader.loadAsync(url)),
      );
      const drawings = [];
      for (const texture of [stock, ...textures])
        drawings.push(await kit.draw(renderer, texture, 8));
      const magnified = [
        await kit.draw(renderer, textures[2], 8192, 1),
        await kit.draw(renderer, textures[3], 8192, 1),
      ].map((row) => row[3]);

      let original;
      const loaded = new Promise((resolve) => (original = loader.load('/a.png', resolve)));
      const [drawClone, drawOriginal] = [original.clone(), original].map((texture) =>
        kit.painter(renderer, texture),
      );
      await Promise.all([drawClone(8), loaded]);
      drawings.push(await drawClone(8), await drawOriginal(8));
      return {
        drawings,
        magnified,
        widths: textures.map(({ image }) => image.width),
        source: textures[3].userData,
      };
    }, kind);
    for (const drawing of seen.drawings.slice(1, 3))
      expect(largestDifference(drawing, seen.drawings[0])).toBeLessThanOrEqual(1);
    // A strip this thin is sampled from a level one texel high, so only left and right differ.
    for (const drawing of seen.drawings.slice(3, 5))
      expect(
        largestDifference(cornersOf(drawing).slice(0, 8), [148, 40, 148, 255, 97, 169, 97, 255]),
      ).toBeLessThanOrEqual(1);
    for (const drawing of [seen.drawings[0], ...seen.drawings.slice(5)])
      expect(cornersOf(drawing)).toEqual(UPRIGHT);
    expect(seen.widths).toEqual([32, 32, 8192, 8192]);
    expect(seen.source).toEqual({ sourceWidth: 20000, sourceHeight: 64 });
    expect(page.problems).toEqual([]);
  });

  test("assigning flipY to createMipmapTexture's result reverses every level", async () => {
    const page = await open({}, { three });
    const image = noise(8, 4);
    const seen = await page.evaluate(
      async ([kind, bytes]) => {
        const renderer = await kit.createRenderer(kind);
        const pixels = { data: Uint8Array.from(bytes), width: 8, height: 4 };
        const seen = [];
        for (const flipY of [false, true]) {
          const texture = createMipmapTexture(pixels, { renderer, flipY });
          texture.flipY = true;
          seen.push(await kit.readLevelBytes(renderer, texture));
          seen.push(await kit.readLevelBytes(renderer, texture.clone()));
          texture.flipY = false;
          seen.push(await kit.readLevelBytes(renderer, texture));
        }
        return seen;
      },
      [kind, [...image.data]],
    );
    const [same, reversed] = [false, true].map((flipY) => levelsOf(buildMipmaps(image, { flipY })));
    expect(seen).toEqual([reversed, reversed, same, same, same, reversed]);
    expect(page.problems).toEqual([]);
  });

  test('every type and format draws the right colour', async () => {
    const color = [255, 146, 85, 255];
    // Red comes first: on WebGPURenderer, a one-channel map would make every later one lose
    // channels.
    const cases = [
      ...Object.keys(FORMATS).map((format) => ({ format })),
      ...Object.keys(TYPES)
        .filter((type) => type !== 'bitmap')
        .map((type) => ({ type })),
    ]
      .flatMap((options) => ['data', 'color'].map((preset) => ({ ...options, preset })))
      .concat({ type: 'bitmap', preset: 'data' });
    const routes = Object.fromEntries(
      cases.map((options, i) => [
        `/${i}`,
        writeKtx2(buildMipmaps(flat(color, 3), { ...options, resize: 'none' })),
      ]),
    );
    const page = await open(routes, { three });
    const seen = await page.evaluate(
      async ([kind, count]) => {
        const renderer = await kit.createRenderer(kind);
        const drawn = [];
        for (let i = 0; i < count; i++)
          drawn.push(await kit.draw(renderer, await new MipmapLoader(renderer).loadAsync(`/${i}`)));
        return drawn;
      },
      [kind, cases.length],
    );

    const encode = (light) =>
      255 * (light > 0.0031308 ? 1.055 * light ** (1 / 2.4) - 0.055 : 12.92 * light);
    const decode = (value) => ((value + 0.055) / 1.055) ** 2.4;
    for (const [i, { type = 'unsigned_byte', format = 'rgba', preset }] of cases.entries()) {
      const light = color
        .slice(0, 3)
        .map((byte) => (preset === 'color' ? decode(byte / 255) : byte / 255));
      const { channels } = FORMATS[format];
      const luminance = 0.2126 * light[0] + 0.7152 * light[1] + 0.0722 * light[2];
      const expected = light.map((value, c) =>
        channels[0] === 'l'
          ? luminance
          : channels.replace(/[di]/, 'r').includes('rgb'[c])
            ? value
            : 0,
      );
      // Half a step of the narrowest colour field, and one for drawing.
      const tolerance =
        1 +
        (TYPES[type].bits < 8 || type === 'byte'
          ? 128 / (2 ** Math.min(TYPES[type].bits, 5) - 1)
          : 1);
      expect(
        largestDifference(
          seen[i].slice(0, 3),
          (type === 'bitmap' ? [1, 1, 0] : expected).map(encode),
        ),
        JSON.stringify(cases[i]),
      ).toBeLessThanOrEqual(type === 'bitmap' ? 1 : tolerance);
    }
    expect(page.problems).toEqual([]);
  });

  test('progressive levels replace each other on a texture in use', async () => {
    const checker = pixels(64, 64, (x, y) => ((x + y) % 2 ? [255, 255, 255, 255] : [0, 0, 0, 255]));
    const file = writeKtx2(buildMipmaps(checker, { preset: 'color' }));
    let finish;
    const routes = {
      '/a.ktx2': (_, response) => {
        response.write(file.subarray(0, 2000));
        finish = () => response.end(file.subarray(2000));
      },
    };
    const page = await open(routes, { three });
    const early = await page.evaluate(async (kind) => {
      const renderer = await kit.createRenderer(kind);
      let texture;
      globalThis.loaded = new Promise(
        (resolve) =>
          (texture = new MipmapLoader(renderer)
            .withOptions({ progressive: true })
            .load('/a.ktx2', resolve)),
      );
      globalThis.paint = kit.painter(renderer, texture);
      await paint(64);
      while (texture.mipmaps.length < 4) await new Promise((resolve) => setTimeout(resolve, 10));
      return (await paint(64)).slice(0, 8);
    }, kind);
    finish();
    expect(early).toEqual([188, 188, 188, 255, 188, 188, 188, 255]);
    expect(
      await page.evaluate(async () => (await loaded.then(() => paint(64))).slice(0, 8)),
    ).toEqual([255, 255, 255, 255, 0, 0, 0, 255]);
    expect(page.problems).toEqual([]);
  });
});

test('float falls back to half where it cannot be filtered', async () => {
  const page = await open({ '/a.ktx2': await bakeImage(flat(topLeft), { type: 'float' }) });
  const seen = await page.evaluate(async () => {
    const canvas = document.createElement('canvas');
    const context = canvas.getContext('webgl2');
    const getExtension = context.getExtension.bind(context);
    context.getExtension = (name) =>
      name === 'OES_texture_float_linear' ? null : getExtension(name);
    const renderers = [
      new THREE.WebGLRenderer({ canvas, context }),
      await kit.createRenderer('webgl'),
    ];
    const textures = await Promise.all(
      renderers.map((renderer) => new MipmapLoader(renderer).loadAsync('/a.ktx2')),
    );
    return {
      types: textures.map(({ type }) => type),
      expected: [THREE.HalfFloatType, THREE.FloatType],
      color: await kit.draw(renderers[0], textures[0]),
    };
  });
  expect(seen.types).toEqual(seen.expected);
  expect(seen.color).toEqual(topLeft);
});

test('levels come back after a lost context, and after dispose()', async () => {
  const page = await open({ '/a.png': await png(noise(8, 8)) });
  const seen = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    const texture = await new MipmapLoader(renderer).loadAsync('/a.png');
    await kit.readLevels(renderer, texture);
    const after = (event, cause) =>
      new Promise(
        (resolve) =>
          renderer.domElement.addEventListener(event, () => setTimeout(resolve)) ?? cause(),
      );
    await after('webglcontextlost', () => renderer.forceContextLoss());
    await after('webglcontextrestored', () => renderer.forceContextRestore());
    const restored = await kit.readLevelBytes(renderer, texture);
    texture.dispose();
    return [restored, await kit.readLevelBytes(renderer, texture)];
  });
  expect(seen).toEqual(
    Array(2).fill(levelsOf(buildMipmaps(noise(8, 8), { preset: 'color', flipY: true }))),
  );
});
