// Pages and browsers that lack something. Whatever TextureLoader draws there, we draw too.
import { readFileSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { REPO } from '../../../test/support/browser.js';
import { hidePixels } from '../../../test/support/hide-pixels.js';
import { bakeFile, bakeImage, dataUrl, flat, png } from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { ripples, sunset } from '../../../test/support/smooth-images.js';
import { eachRenderer, KINDS } from '../../../test/support/tiers.js';

const openPage = useBrowser();
const veiled = sunset(32, 32, (u) => 128 + 127 * u);
const turned = await sharp(await png(sunset(32, 16)))
  .jpeg()
  .withMetadata({ orientation: 6 })
  .toBuffer();
const SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="32" height="32">
  <rect width="32" height="32" fill="teal"/><rect width="16" height="8" fill="orange"/></svg>`;
const files = {
  '/a.png': await png(sunset(32)),
  '/veiled.png': await png(veiled),
  '/turned.jpg': turned,
  '/a.svg': SVG,
  '/source.mipw': await bakeImage(sunset(32), { encode: 'source' }),
  '/turned.mipw': (await bakeFile(turned, { encode: 'source' })).bytes,
  '/webp.mipw': await bakeImage(veiled, { encode: 'webp', quality: 100, flipY: true }),
  '/uastc.ktx2': await bakeImage(flat([200, 100, 50, 255]), { encode: 'uastc' }),
};

/** `worstOf` draws pairs of our URL and the stock loader's, and gives the lowest score in dB. */
async function open({ kind = 'webgl', csp, routes } = {}) {
  const page = await openPage({ ...files, ...routes }, { csp });
  await page.evaluate(
    "import('/repo/test/support/gpu-spy.js').then((m) => { globalThis.spy = m; })",
  );
  await page.evaluate(async (kind) => {
    globalThis.renderer = await kit.createRenderer(kind);
    // A worker would not have the page's stand-ins.
    globalThis.loader = new MipmapLoader(renderer).withOptions({ worker: false });
    globalThis.worstOf = async (pairs, fields = {}, side = 32) => {
      const scores = [];
      for (const [url, stockUrl = url] of pairs) {
        const stock = await new THREE.TextureLoader().loadAsync(stockUrl);
        const maps = [stock, await loader.loadAsync(url)];
        const drawings = [];
        for (const map of maps) {
          Object.assign(map, { colorSpace: THREE.SRGBColorSpace, ...fields });
          const material = new THREE.MeshBasicMaterial({ map, transparent: true });
          const mesh = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material);
          drawings.push(kit.toSrgbBytes(await kit.capture(renderer, mesh, side, side)));
        }
        scores.push(spy.psnr(...drawings));
      }
      return Math.min(...scores);
    };
  }, kind);
  return page;
}

const ourWarnings = (page) => page.problems.filter((text) => text.startsWith('mipwright'));

eachRenderer(describe, KINDS)('%s', (kind) => {
  test("where pixels are hidden, images and baked files get the GPU's levels, with one warning", async () => {
    const page = await open({ kind });
    await page.evaluate(hidePixels);
    const { scores, width, cube } = await page.evaluate(async () => {
      const pairs = [
        ['/veiled.png'],
        ['/turned.jpg'],
        ['/a.svg'],
        ['/source.mipw', '/a.png'],
        ['/turned.mipw', '/turned.jpg'],
        ['/webp.mipw', '/veiled.png'],
      ];
      const faces = Array(6).fill('/a.png');
      const view = new THREE.PerspectiveCamera(60);
      const skies = [];
      for (const background of [
        await new THREE.CubeTextureLoader().loadAsync(faces),
        await loader.loadCubeAsync(faces),
      ]) {
        const scene = Object.assign(new THREE.Scene(), { background });
        skies.push(kit.toSrgbBytes(await kit.capture(renderer, scene, 16, 16, view)));
      }
      return {
        scores: [await worstOf(pairs), await worstOf(pairs, { flipY: false }, 4)],
        width: (await loader.withOptions({ maxSize: 8, compress: true }).loadAsync('/a.png')).image
          .width,
        cube: spy.psnr(...skies),
      };
    });
    expect(Math.min(...scores, cube)).toBeGreaterThan(45);
    expect(width).toBe(8);
    expect(page.problems).toEqual([expect.stringMatching(/hides the pixels.*encode=ktx2/)]);
  });
});

test('where fetch is refused, images come through <img>, with one warning', async () => {
  const csp = "connect-src 'none'";
  const page = await open({ csp });
  const seen = await page.evaluate(async (inlined) => {
    const normalMap = '/a.png';
    const others = [
      await loader.loadArrayAsync(['/a.png', '/veiled.png']),
      await loader.withOptions({ normalMap, keepPixels: false }).loadAsync('/a.png'),
    ];
    return {
      score: await worstOf([['/veiled.png'], ['/turned.jpg'], ['/a.svg'], [inlined, '/a.png']]),
      levels: others.map(({ mipmaps }) => mipmaps.length),
      baked: await loader.loadAsync('/source.mipw').catch(({ message }) => message),
    };
  }, dataUrl(files['/source.mipw']));
  expect(seen.score).toBeGreaterThan(50);
  expect(seen).toMatchObject({ levels: [6, 6], baked: expect.stringContaining('connect-src') });
  expect(ourWarnings(page)).toEqual([expect.stringContaining('through <img>')]);
});

test("an SVG draws under default-src 'self'", async () => {
  const page = await open({ csp: "default-src 'self' 'unsafe-inline' 'wasm-unsafe-eval'" });
  expect(await page.evaluate(() => worstOf([['/a.svg']]))).toBeGreaterThan(50);
  expect(ourWarnings(page)).toEqual([expect.stringContaining('img-src')]);
});

const LACKS = {
  'AbortSignal.any': () => delete AbortSignal.any,
  createImageBitmap: () => delete globalThis.createImageBitmap,
  'OffscreenCanvas, VideoFrame and Worker': () => {
    for (const name of ['OffscreenCanvas', 'VideoFrame', 'Worker']) delete globalThis[name];
  },
  'a stream, headers or a status in its responses': () => {
    const real = fetch;
    globalThis.fetch = async (...args) => {
      const response = await real(...args);
      return { status: 0, ok: false, arrayBuffer: () => response.arrayBuffer() };
    };
  },
};

test.each(Object.keys(LACKS))('a page without %s draws all the same', async (name) => {
  const page = await open();
  await page.evaluate(LACKS[name]);
  const [score, depth] = await page.evaluate(async () => [
    await worstOf([
      ['/veiled.png'],
      ['/turned.jpg'],
      ['/turned.mipw', '/turned.jpg'],
      ['/webp.mipw', '/veiled.png'],
    ]),
    (await loader.loadArrayAsync(['/a.png', '/veiled.png'])).image.depth,
  ]);
  expect(score).toBeGreaterThan(50);
  expect([depth, page.problems]).toEqual([2, []]);
});

test('without a renderer a 16-bit image becomes halves, which a phone can filter', async () => {
  const deep = await sharp(files['/a.png']).toColourspace('rgb16').png().toBuffer();
  const page = await open({
    routes: { '/deep.ktx2': (await bakeFile(deep, { encode: 'ktx2' })).bytes },
  });
  const seen = await page.evaluate(async () => {
    const texture = await new MipmapLoader().loadAsync('/deep.ktx2');
    const stock = await new THREE.TextureLoader().loadAsync('/a.png');
    stock.colorSpace = THREE.SRGBColorSpace;
    const score = spy.psnr(
      await kit.draw(renderer, stock, 64),
      await kit.draw(renderer, texture, 64),
    );
    return [texture.type === THREE.HalfFloatType, score > 45];
  });
  expect(seen).toEqual([true, true]);
});

const basis = (name) => readFileSync(`${REPO}/node_modules/three/examples/jsm/libs/basis/${name}`);
const APP_PAGE = '<!doctype html><title>The app</title>';

test.each([
  ['its script is a page', { js: APP_PAGE }, undefined, /script failed.*setTranscoderPath/],
  ['its binary is a page', { wasm: APP_PAGE }, undefined, /no WebAssembly.*setTranscoderPath/],
  [
    'eval is forbidden',
    {},
    "script-src 'self' 'unsafe-inline' 'wasm-unsafe-eval' blob:",
    /unsafe-eval/,
  ],
])('a KTX2Loader that dies because %s fails the load', async (_, served, csp, cause) => {
  const routes = {
    '/basis/basis_transcoder.js': served.js ?? basis('basis_transcoder.js'),
    '/basis/basis_transcoder.wasm': served.wasm ?? basis('basis_transcoder.wasm'),
  };
  const page = await open({ routes, csp });
  const message = await page.evaluate(async () => {
    const ktx2 = (await kit.ktx2Loader(renderer)).setTranscoderPath('/basis/');
    return loader
      .setKTX2Loader(ktx2)
      .loadAsync('/uastc.ktx2')
      .catch(({ message }) => message);
  });
  expect(message).toMatch(cause);
});

test('a default that looks worse than stock is warned of once, and a right use never', async () => {
  const routes = {
    '/normal.png': await png(ripples(64)),
    '/menu.png': await png(sunset(1000, 600)),
    '/photo.jpg': await sharp(await png(sunset(1000, 600)))
      .jpeg()
      .toBuffer(),
    '/hero.png': await png(sunset(24, 40)),
  };
  const page = await open({ routes });
  const load = (loads) =>
    page.evaluate(async (loads) => {
      for (const [url, options, isNearest] of loads) {
        const texture = await new MipmapLoader(renderer).withOptions(options).loadAsync(url);
        if (isNearest)
          renderer.initTexture(Object.assign(texture, { magFilter: THREE.NearestFilter }));
      }
    }, loads);
  await load([
    ['/normal.png', { preset: 'normal' }],
    ['/normal.png', { preset: 'color' }],
    ['/menu.png', { preset: 'sprite' }],
    ['/menu.png', { maxSize: 512 }],
    ['/photo.jpg', {}],
    ['/hero.png', {}],
    ['/hero.png', { preset: 'sprite' }, true],
    ['/a.png', { maxSize: 8 }, true],
  ]);
  expect(page.problems).toEqual([]);
  const wrong = [
    ['/normal.png', {}],
    ['/menu.png', {}],
    ['/hero.png', {}, true],
  ];
  await load([...wrong, ...wrong]);
  expect(page.problems).toEqual(
    [
      /normal\.png.*preset: 'normal'/,
      /1000x600 to 1024x512.*'sprite'/,
      /NearestFilter.*24x40.*sprite/,
    ].map((text) => expect.stringMatching(text)),
  );
});
