// `compress`: levels become GPU blocks in the worker. The GPU itself decodes them.
import { buildMipmaps } from '@mipwright/core';
import { compressChain } from '@mipwright/core/blocks';
import { describe, expect, test } from 'vitest';
import { bakeImage, levelsOf, png } from '../../../test/support/images.js';
import { quadModel, toGlb } from '../../../test/support/models.js';
import { useBrowser } from '../../../test/support/pages.js';
import { ripples, sunset } from '../../../test/support/smooth-images.js';
import { EVERY_RENDERER, eachRenderer } from '../../../test/support/tiers.js';

const openPage = useBrowser();
const FORMATS = {
  1023: 'rgba8',
  33776: 'bc1',
  36285: 'bc5',
  36492: 'bc7',
  37490: 'eac_rg11',
  37492: 'etc2',
  37808: 'astc',
};
const image = sunset(128);
const veiled = sunset(128, 128, (u) => 255 * u);
const files = {
  '/a.png': await png(image),
  '/veiled.png': await png(veiled),
  '/normal.png': await png(ripples(128)),
  '/inward.png': await png(ripples(128, -1)),
  '/a.ktx2': await bakeImage(image, { encode: 'ktx2' }),
  '/source.mipw': await bakeImage(image, { encode: 'source' }),
  '/webp.mipw': await bakeImage(image, { encode: 'webp', quality: 100 }),
};

async function open({ kind = 'webgl', three, hidden, routes, csp } = {}) {
  const page = await openPage({ ...files, ...routes }, { three, csp });
  await page.evaluate(
    "import('/repo/test/support/gpu-spy.js').then((m) => { globalThis.spy = m; })",
  );
  await page.evaluate(
    async ([kind, hidden, FORMATS]) => {
      if (hidden) spy.hideFormats(hidden);
      globalThis.renderer = await kit.createRenderer(kind);
      globalThis.plain = new MipmapLoader(renderer);
      globalThis.loader = plain.withOptions({ compress: true });
      globalThis.formatOf = ({ format }) => FORMATS[format];
      globalThis.lit = (normalMap) => {
        const light = new THREE.DirectionalLight('white', 2);
        light.position.set(1, 1, 2);
        const material = new THREE.MeshLambertMaterial({ normalMap });
        const mesh = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material);
        const scene = new THREE.Scene().add(mesh, light);
        return async () => kit.toSrgbBytes(await kit.capture(renderer, scene, 64, 64));
      };
    },
    [kind, hidden, FORMATS],
  );
  return page;
}

const FAMILIES = [
  [undefined, ['bc7', 'bc1', 'bc5']],
  ['bc', ['astc', 'etc2', 'eac_rg11']],
  ['all', ['rgba8', 'rgba8', 'rgba8']],
];

eachRenderer(describe, EVERY_RENDERER)('%s, %s', (three, kind) => {
  test.each(FAMILIES)('with %s hidden, it draws as plain levels do', async (hidden, formats) => {
    const page = await open({ kind, three, hidden });
    const seen = await page.evaluate(async () => {
      const drawn = (map) => () => kit.draw(renderer, map, 64);
      const rows = [];
      for (const [url, options, draw] of [
        ['/a.png', {}, drawn],
        ['/a.png', { compress: 'small' }, drawn],
        ['/normal.png', { preset: 'normal' }, lit],
      ]) {
        const right = await plain.withOptions({ ...options, compress: false }).loadAsync(url);
        const ours = await loader.withOptions(options).loadAsync(url);
        rows.push([formatOf(ours), spy.psnr(await draw(right)(), await draw(ours)())]);
      }
      return rows;
    });
    // Three.js 0.180 cannot work out Z.
    const expected = three === 'three' ? formats : formats.with(2, formats[0]);
    expect(seen.map(([format]) => format)).toEqual(expected);
    for (const [i, least] of [42, 33, 42].entries()) expect(seen[i][1]).toBeGreaterThan(least);
    expect(page.problems).toEqual([]);
  });

  test('a later flipY, freed levels and an early frame all end right', async () => {
    const page = await open({ kind, three });
    const scores = await page.evaluate(async () => {
      const scores = [];
      const top = await kit.draw(
        renderer,
        await plain.withOptions({ flipY: false }).loadAsync('/a.png'),
        64,
      );
      for (const keepPixels of [true, false]) {
        let rebuilds = 0;
        const onRebuild = () => rebuilds++;
        const texture = await loader.withOptions({ keepPixels, onRebuild }).loadAsync('/a.png');
        const draw = kit.painter(renderer, texture);
        await draw(64);
        await kit.until(() => keepPixels || texture.image.data === null);
        texture.flipY = false;
        await draw(64);
        await kit.until(() => rebuilds === 1);
        scores.push(spy.psnr(top, await draw(64)));
      }
      const normals = { preset: 'normal' };
      const { promise, resolve } = Promise.withResolvers();
      const draw = lit(loader.withOptions(normals).load('/normal.png', resolve));
      await Promise.all([draw(), promise]);
      const right = await lit(await plain.withOptions(normals).loadAsync('/normal.png'))();
      return [...scores, spy.psnr(right, await draw())];
    });
    for (const score of scores) expect(score).toBeGreaterThan(40);
    expect(page.problems).toEqual([]);
  });

  test.skipIf(three !== 'three' && kind !== 'webgl')('arrays and cubes compress too', async () => {
    const page = await open({ kind, three });
    const seen = await page.evaluate(async () => {
      const urls = ['/a.png', '/normal.png', '/inward.png', '/a.png', '/a.png', '/normal.png'];
      const rows = [];
      for (const method of ['loadArrayAsync', 'loadCubeAsync']) {
        const textures = [];
        for (const each of [plain, loader])
          textures.push(await each.withOptions({ levels: 2 })[method](urls));
        const levels = [];
        for (const texture of textures)
          levels.push((await kit.readLayerBytes(renderer, texture)).flat());
        rows.push([formatOf(textures[1]), spy.psnr(...levels) > 38]);
      }
      return rows;
    });
    expect(seen).toEqual(Array(2).fill(['bc7', true]));
    expect(page.problems).toEqual([]);
  });
});

test("images and every baked encoding give compressChain's blocks, on the page too", async () => {
  const page = await open();
  const seen = await page.evaluate(async () => {
    const loads = [
      ...['/a.png', '/a.ktx2', '/source.mipw', '/webp.mipw'].flatMap((url) => [
        [url, {}],
        [url, { progressive: true }],
      ]),
      ['/a.png', { worker: false }],
    ];
    const textures = loads.map(([url, options]) => loader.withOptions(options).loadAsync(url));
    return (await Promise.all(textures)).map((texture) => String(kit.cpuLevels(texture)));
  });
  const blocks = compressChain(buildMipmaps(image, { preset: 'color', flipY: true }), 'bc7');
  expect(seen).toEqual(Array(9).fill(String(levelsOf(blocks))));
  expect(page.problems).toEqual([]);
});

test('sizes are kept or stretched to whole blocks, and what cannot be blocks stays plain', async () => {
  const odd = sunset(301, 70);
  const routes = {
    '/odd.png': await png(odd),
    '/odd.ktx2': await bakeImage(odd, { resize: 'none' }),
    '/normal.ktx2': await bakeImage(ripples(128), { preset: 'normal' }),
    '/small.png': await png(sunset(64)),
    '/101.png': await png(sunset(101, 80)),
    '/100.png': await png(sunset(100, 80)),
  };
  const cases = [
    ['/odd.png', {}, '304x72 bc7'],
    ['/odd.png', { maxSize: 302 }, '300x72 bc7'],
    ['/odd.png', { maxSize: 256 }, '152x36 bc7'],
    ['/odd.png', { resize: 'none' }, '301x70 rgba8'],
    ['/odd.png', { resize: 'nearest' }, '256x64 bc7'],
    ['/odd.png', { type: 'half_float' }, '301x70 rgba8'],
    ['/odd.ktx2', {}, '301x70 rgba8'],
    ['/small.png', {}, '64x64 rgba8'],
    ['/101.png', {}, '101x80 rgba8'],
    ['/100.png', {}, '100x80 bc7'],
    ['/a.ktx2', { maxSize: 64 }, '64x64 rgba8'],
    ['/a.ktx2', { compress: 'small' }, '128x128 bc1'],
    ['/veiled.png', { compress: 'small' }, '128x128 bc7'],
    ['/normal.ktx2', { compress: 'small' }, '128x128 bc7'],
    ['/inward.png', { preset: 'normal' }, '128x128 bc7'],
  ];
  const page = await open({ routes });
  const seen = await page.evaluate(async (cases) => {
    const rows = [];
    for (const [url, options] of cases) {
      const texture = await loader.withOptions(options).loadAsync(url);
      renderer.initTexture(texture);
      rows.push([
        url,
        options,
        `${texture.image.width}x${texture.image.height} ${formatOf(texture)}`,
      ]);
    }
    return rows;
  }, cases);
  expect(seen).toEqual(cases);
  expect(page.problems).toEqual([]);
});

test('a progressive load shows plain levels first, and a restored context gets the blocks', async () => {
  const file = files['/a.ktx2'];
  let finish;
  const slow = (_, response) => {
    response.write(file.subarray(0, -100));
    finish = () => response.end(file.subarray(-100));
  };
  const page = await open({ routes: { '/slow.ktx2': slow } });
  const early = await page.evaluate(async () => {
    globalThis.loaded = new Promise((resolve) => {
      globalThis.texture = loader.withOptions({ progressive: true }).load('/slow.ktx2', resolve);
    });
    await kit.until(() => texture.image.width === 64);
    globalThis.draw = kit.painter(renderer, texture);
    globalThis.preview = await draw(64);
    return formatOf(texture);
  });
  finish();
  const [late, ...scores] = await page.evaluate(async () => {
    await loaded;
    const whole = await draw(64);
    await kit.loseAndRestoreContext(renderer);
    return [formatOf(texture), spy.psnr(preview, whole), spy.psnr(whole, await draw(64))];
  });
  expect([early, late, scores[1]]).toEqual(['rgba8', 'bc7', 99]);
  expect(scores[0]).toBeGreaterThan(40);
});

test('the glTF plugin holds a shared image once, and keeps what blocks would harm', async () => {
  const base = (index, more) => ({
    pbrMetallicRoughness: { baseColorTexture: { index } },
    ...more,
  });
  const coat = {
    KHR_materials_clearcoat: { clearcoatFactor: 1, clearcoatNormalTexture: { index: 3 } },
  };
  const model = quadModel(
    ['/veiled.png', '/a.png', '/normal.png', '/normal.png?coat'],
    [
      base(0, { normalTexture: { index: 2 } }),
      base(0, { alphaMode: 'BLEND', extensions: coat }),
      base(1),
    ],
    { samplers: [{ magFilter: 9728 }], extensionsUsed: Object.keys(coat) },
  );
  model.json.textures[1].sampler = 0;
  const page = await open({ routes: { '/a.glb': toGlb(model) } });
  const seen = await page.evaluate(async () => {
    const gltfLoader = new (await addon('GLTFLoader'))().register(mipmapGltfPlugin(loader));
    const bytes = await (await fetch('/a.glb')).arrayBuffer();
    const { parser } = await gltfLoader.parseAsync(bytes, '');
    const [opaque, blend, palette] = await parser.getDependencies('material');
    const maps = [opaque.map, opaque.normalMap, blend.clearcoatNormalMap, palette.map];
    return [opaque.map === blend.map, ...maps.map(formatOf)];
  });
  expect(seen).toEqual([true, 'bc7', 'bc5', 'bc7', 'rgba8']);
  expect(page.problems).toEqual([]);
});

test('only a load that compresses downloads the encoders, and it draws without them', async () => {
  const page = await open();
  let requests = 0;
  await page.route(/encoders-binary/, (route) => {
    requests++;
    return route.abort();
  });
  await page.evaluate(() => plain.loadAsync('/a.png').then(() => {}));
  expect(requests).toBe(0);
  expect(await page.evaluate(() => loader.loadAsync('/a.png').then(formatOf))).toBe('rgba8');
  await page.unrouteAll();
  expect(page.problems.filter((text) => text.startsWith('mipwright'))).toEqual([
    expect.stringContaining('encoders could not be downloaded'),
  ]);
});

test('without WebAssembly or a renderer, levels stay plain, with one warning each', async () => {
  const page = await open({ csp: "script-src 'self' 'unsafe-inline' blob:" });
  const formats = await page.evaluate(async () => {
    const loaders = [loader, new MipmapLoader().withOptions({ compress: true })];
    const formats = [];
    for (const each of loaders) formats.push(formatOf(await each.loadAsync('/a.png')));
    return formats;
  });
  expect(formats).toEqual(['rgba8', 'rgba8']);
  expect(page.problems.filter((text) => text.startsWith('mipwright'))).toEqual([
    expect.stringContaining('wasm-unsafe-eval'),
    expect.stringContaining('setRenderer'),
  ]);
});

test('the standalone file compresses by itself', async () => {
  const page = await open();
  await page.evaluate(
    "import('/repo/packages/three-loader/dist/standalone.js').then((m) => { globalThis.one = m; })",
  );
  const format = await page.evaluate(() =>
    new one.MipmapLoader(renderer)
      .withOptions({ compress: true })
      .loadAsync('/a.png')
      .then(formatOf),
  );
  expect(format).toBe('bc7');
});
