// A scene's worth of maps over a modelled link, from the first request to the last upload.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bake } from '@mipwright/unplugin/bake';
import { launchBrowser, serve } from '../test/support/browser.js';
import { openThreePage } from '../test/support/three-page.js';
import { printTable, race } from './measure.mjs';
import { surfaceMap } from './photos.mjs';

const MAPS = 12;
const PRESETS = ['color', 'normal', 'data'];
const BYTES_PER_MS = 25e6 / 8 / 1000;
const PACKET_BYTES = 16 * 1024;

/** Gives request handlers that all share one link. */
function createLink() {
  let freeAt = 0;
  return (file) => async (_, response) => {
    response.writeHead(200, { 'content-length': file.length, 'cache-control': 'no-store' });
    for (let at = 0; at < file.length && !response.destroyed; at += PACKET_BYTES) {
      const packet = file.subarray(at, at + PACKET_BYTES);
      freeAt = Math.max(freeAt, performance.now()) + packet.length / BYTES_PER_MS;
      await sleep(freeAt - performance.now());
      response.write(packet);
    }
    response.end();
  };
}

/** Runs in the page. */
async function timeScene({ maps, isStock }) {
  const renderer = await kit.createRenderer('webgl');
  const texel = { data: new Uint8Array(4), width: 1, colorSpace: 'srgb' };
  const finish = kit.painter(renderer, createMipmapTexture(texel));
  await finish();
  const start = performance.now();
  await Promise.all(
    maps.map(async ({ url, preset }) => {
      const loader = isStock
        ? new THREE.TextureLoader()
        : new MipmapLoader(renderer).withOptions({ preset });
      const texture = await loader.loadAsync(url);
      if (preset === 'color') texture.colorSpace = THREE.SRGBColorSpace;
      renderer.initTexture(texture);
    }),
  );
  await finish();
  return performance.now() - start;
}

async function filesByRoute() {
  const folder = mkdtempSync(path.join(tmpdir(), 'mipwright-bench-'));
  const files = { jpeg: [], auto: [], webp: [], ktx2: [] };
  for (let i = 0; i < MAPS; i++) {
    const preset = PRESETS[i % PRESETS.length];
    const file = path.join(folder, `${i}.jpg`);
    files.jpeg.push(await surfaceMap(1024, i + 1));
    writeFileSync(file, files.jpeg[i]);
    for (const encode of ['auto', 'webp', 'ktx2']) {
      files[encode].push((await bake(file, { preset, encode })).bytes);
    }
  }
  rmSync(folder, { recursive: true });
  return files;
}

export async function downloads() {
  const files = await filesByRoute();
  const [chromium, server, overLink] = [await launchBrowser(), await serve(), createLink()];
  const loading = (kind, isStock) => async () => {
    const maps = files[kind].map((file, i) => {
      server.routes[`/${i}`] = overLink(file);
      return { url: `/${i}`, preset: PRESETS[i % PRESETS.length] };
    });
    const page = await openThreePage(chromium, `${server.url}/blank.html`);
    return page.evaluate(timeScene, { maps, isStock }).finally(() => page.close());
  };
  const routes = [
    ['TextureLoader, JPEG', 'jpeg', true],
    ['MipmapLoader, JPEG', 'jpeg'],
    ...['auto', 'webp', 'ktx2'].map((encode) => [`encode=${encode}`, encode]),
  ];
  try {
    const contenders = routes.map(([name, kind, isStock]) => [name, loading(kind, isStock)]);
    // Lossless ktx2 takes so long that one run tells enough.
    const slowest = Object.fromEntries(contenders.splice(-1));
    const times = {
      ...(await race(Object.fromEntries(contenders), 5, 1)),
      ...(await race(slowest, 1, 0)),
    };
    const bytesOf = (kind) => files[kind].reduce((sum, file) => sum + file.length, 0);
    printTable(
      `${MAPS} maps of 1024x1024 over 25 Mbit/s`,
      routes.map(([route, kind]) => ({
        route,
        KB: bytesOf(kind) / 1000,
        ms: times[route],
        'bytes ÷ TextureLoader': bytesOf(kind) / bytesOf('jpeg'),
        'time ÷ TextureLoader': times[route] / times[routes[0][0]],
      })),
    );
  } finally {
    server.close();
    await chromium.close();
  }
}
