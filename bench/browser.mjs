// Chains and loading in Chromium, on its software GPU.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { bake } from '@mipwright/unplugin/bake';
import { launchBrowser, serve } from '../test/support/browser.js';
import { openThreePage } from '../test/support/three-page.js';
import { imageOf, ours } from './chains.mjs';
import { median, printTable, race } from './measure.mjs';
import { photo } from './photos.mjs';

const SCRIPT_EVENTS = ['FunctionCall', 'RunMicrotasks', 'HandlePostMessage'];

/** Runs in the page. */
function timeChain(options) {
  const start = performance.now();
  core.buildMipmaps(image, { ...options, shareBase: true });
  return performance.now() - start;
}

/** Runs in the page: loads a texture and draws it once. */
async function timeLoad({ url, stock, options }) {
  const renderer = await kit.createRenderer('webgl');
  await kit.draw(
    renderer,
    createMipmapTexture({ data: new Uint8Array(4), width: 1, colorSpace: 'srgb' }),
  );
  const loader = stock
    ? new THREE.TextureLoader()
    : new MipmapLoader(renderer).withOptions({ ...options });
  performance.mark('load-start');
  const start = performance.now();
  let texture;
  const loaded = new Promise((resolve, reject) => {
    texture = loader.load(url, resolve, undefined, reject);
  });
  if (options?.progressive)
    while (texture.mipmaps.length === 0) await new Promise((resolve) => setTimeout(resolve, 1));
  else await loaded;
  texture.colorSpace = THREE.SRGBColorSpace;
  performance.mark('upload-start');
  await kit.draw(renderer, texture, 8);
  const firstDraw = performance.now() - start;
  await loaded;
  performance.mark('load-end');
  return firstDraw;
}

/**
 * The longest run of script on the page during the load, by Chromium's own trace, in milliseconds
 * of CPU and of the clock. Whole tasks would also count the test driver's copying of each response.
 */
function longestScript({ traceEvents }) {
  const [start, upload, end] = ['load-start', 'upload-start', 'load-end'].map((mark) =>
    traceEvents.find(({ name }) => name === mark),
  );
  const runs = traceEvents
    .filter(
      ({ name, pid, tid, dur }) =>
        SCRIPT_EVENTS.includes(name) && pid === start.pid && tid === start.tid && dur,
    )
    .filter(({ ts, dur }) => ts + dur > start.ts && ts < end.ts)
    .map(({ ts, dur, tdur = dur }) => {
      // What comes before the load and from the upload on is the benchmark's own.
      const wall =
        (ts <= upload.ts && upload.ts <= ts + dur ? upload.ts : ts + dur) - Math.max(ts, start.ts);
      return { wall, cpu: Math.min(wall, tdur) };
    });
  return {
    cpu: Math.max(...runs.map(({ cpu }) => cpu)) / 1000,
    wall: Math.max(...runs.map(({ wall }) => wall)) / 1000,
  };
}

async function loading(chromium, server) {
  const folder = mkdtempSync(path.join(tmpdir(), 'mipwright-bench-'));
  const file = path.join(folder, 'a.jpg');
  server.routes['/a.jpg'] = await photo(4096, 1);
  writeFileSync(file, server.routes['/a.jpg']);
  server.routes['/a.ktx2'] = (await bake(file)).bytes;
  server.routes['/a.mipw'] = (await bake(file, { encode: 'webp' })).bytes;
  rmSync(folder, { recursive: true });

  const cases = {
    'TextureLoader, JPEG': { url: '/a.jpg', stock: true },
    'MipmapLoader, JPEG': { url: '/a.jpg' },
    'MipmapLoader, ktx2': { url: '/a.ktx2' },
    'MipmapLoader, webp': { url: '/a.mipw' },
    'MipmapLoader, webp, progressive': { url: '/a.mipw', options: { progressive: true } },
  };
  const runs = Object.values(cases).map(() => []);
  for (let round = 0; round < 5; round++) {
    for (const [i, load] of Object.values(cases).entries()) {
      const page = await openThreePage(chromium, `${server.url}/blank.html`);
      await chromium.startTracing(page, {
        categories: ['devtools.timeline', 'v8.execute', 'blink.user_timing'],
      });
      const firstDraw = await page.evaluate(timeLoad, load);
      runs[i].push({ firstDraw, ...longestScript(JSON.parse(await chromium.stopTracing())) });
      await page.close();
    }
  }
  printTable(
    'Loading 4096x4096 over loopback',
    Object.keys(cases).map((load, i) => ({
      load,
      'first draw, ms': median(runs[i].map(({ firstDraw }) => firstDraw)),
      'longest script, CPU ms': median(runs[i].map(({ cpu }) => cpu)),
      'longest script, clock ms': median(runs[i].map(({ wall }) => wall)),
    })),
  );
}

export async function browser() {
  const image = imageOf();
  const [chromium, server] = [
    await launchBrowser(),
    await serve({ routes: { '/noise': image.data } }),
  ];
  try {
    const page = await openThreePage(chromium, `${server.url}/blank.html`);
    await page.evaluate(async () => {
      globalThis.image = {
        data: new Uint8Array(await (await fetch('/noise')).arrayBuffer()),
        width: 2048,
        height: 2048,
      };
    });
    const rows = [];
    for (const options of [
      { preset: 'data' },
      { preset: 'color' },
      { preset: 'color', filter: 'mitchell' },
    ]) {
      const times = await race({
        page: () => page.evaluate(timeChain, options),
        node: ours(image, options),
      });
      rows.push({
        work: `${options.preset}, ${options.filter ?? 'box'}`,
        ms: times.page,
        '÷ ours in Node': times.page / times.node,
      });
    }
    await page.close();
    printTable(`2048x2048 RGBA8 in Chromium ${chromium.version()}`, rows);
    await loading(chromium, server);
  } finally {
    server.close();
    await chromium.close();
  }
}
