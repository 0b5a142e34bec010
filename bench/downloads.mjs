// A scene's worth of maps over a modelled link, from the first request to the last upload.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { bake } from '@mipwright/unplugin/bake';
import { launchBrowser, serve } from '../test/support/browser.js';
import { createLink } from './link.mjs';
import { printTable, race } from './measure.mjs';
import { surfaceMap } from './photos.mjs';
import { loadScene, withScenePage } from './scene-page.mjs';

const MAPS = 12;
const PRESETS = ['color', 'normal', 'data'];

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
    const scene = { maps, loader: isStock ? 'TextureLoader' : 'MipmapLoader' };
    const load = (page) => page.evaluate(loadScene, scene);
    return withScenePage(chromium, server, undefined, load);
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
