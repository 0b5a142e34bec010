// From the URL to the upload, with `compress`. Alone: node bench/first-frame.mjs [part...]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { bake } from '@mipwright/unplugin/bake';
import { launchBrowser, serve } from '../test/support/browser.js';
import { createLink } from './link.mjs';
import { median, printTable, race } from './measure.mjs';
import { surfaceMap } from './photos.mjs';
import { loadScene, withScenePage } from './scene-page.mjs';

const MAPS = 12;
const ROUNDS = 7;
/** A ratio of two cores to one swings more than the others. */
const WORKER_ROUNDS = 15;
/** UASTC is slow to bake, so the maps are these few under many URLs. */
const PRESETS = ['color', 'data'];
const OURS = { options: { compress: true } };

function row(work, ms, beside, itsMs, limit) {
  return { work, ms, beside, 'its ms': itsMs, ratio: ms / itsMs, 'at most': limit };
}

async function uastcOf(jpeg, preset) {
  const folder = mkdtempSync(path.join(tmpdir(), 'mipwright-bench-'));
  const file = path.join(folder, 'map.jpg');
  writeFileSync(file, jpeg);
  const { bytes } = await bake(file, { preset, encode: 'uastc' });
  rmSync(folder, { recursive: true });
  return bytes;
}

async function scene(chromium, server) {
  const overLink = createLink();
  for (const [i, preset] of PRESETS.entries()) {
    const jpeg = await surfaceMap(1024, i + 1);
    server.routes[`/${preset}.jpg`] = overLink(jpeg);
    server.routes[`/${preset}.ktx2`] = overLink(await uastcOf(jpeg, preset));
  }
  const loading = (extension, route) => async () => {
    const maps = Array.from({ length: MAPS }, (_, i) => {
      const preset = PRESETS[i % PRESETS.length];
      return { url: `/${preset}.${extension}?${i}`, preset };
    });
    const load = (page) => page.evaluate(loadScene, { maps, ...route });
    return withScenePage(chromium, server, undefined, load);
  };
  const contenders = {
    ours: loading('jpg', OURS),
    stock: loading('jpg', { loader: 'TextureLoader' }),
  };
  const { ours, stock } = await race(contenders, ROUNDS, 1);
  // This is all download, so one run tells enough.
  const basis = await loading('ktx2', { loader: 'KTX2Loader' })();
  const work = `${MAPS} JPEGs of 1024x1024 over 25 Mbit/s`;
  return [
    row(work, ours, 'TextureLoader', stock, 1.15),
    row(work, ours, 'KTX2Loader, UASTC', basis, 0.4),
  ];
}

/** By the clock, in Chromium's own trace. */
function longestTask({ traceEvents }) {
  const [start, end] = ['scene-start', 'scene-end'].map((mark) =>
    traceEvents.find(({ name }) => name === mark),
  );
  const tasks = traceEvents
    .filter(({ name, pid, tid }) => name === 'RunTask' && pid === start.pid && tid === start.tid)
    .filter(({ ts, dur }) => ts + dur > start.ts && ts + dur < end.ts);
  return Math.max(...tasks.map(({ dur }) => dur)) / 1000;
}

const LARGE = { maps: [{ url: '/large.jpg' }] };

/** Runs in the page: the milliseconds of a first load, and of one whose workers have started. */
async function loadTwice({ url, options }) {
  const loader = new MipmapLoader(renderer).withOptions({ preset: 'color', ...options });
  const load = async () => {
    const start = performance.now();
    await loader.loadAsync(url);
    return performance.now() - start;
  };
  return { first: await load(), later: await load() };
}

async function workers(chromium, server) {
  server.routes['/large.jpg'] ??= await surfaceMap(4096, 1);
  const load = (page) => page.evaluate(loadTwice, { ...LARGE.maps[0], ...OURS });
  const runs = { 1: [], 2: [] };
  for (let round = 0; round < WORKER_ROUNDS; round++) {
    // The pool leaves one core to the page.
    for (const count of [1, 2])
      runs[count].push(await withScenePage(chromium, server, count + 1, load));
  }
  return Object.entries({ first: "as the page's first load", later: 'as a later load' }).map(
    ([figure, when]) => {
      const [one, two] = [1, 2].map((count) => median(runs[count].map((run) => run[figure])));
      return row(`A JPEG of 4096x4096 on two workers, ${when}`, two, 'one worker', one, 0.75);
    },
  );
}

async function task(chromium, server) {
  server.routes['/large.jpg'] ??= await surfaceMap(4096, 1);
  const traced = (route) => () =>
    withScenePage(chromium, server, 3, async (page) => {
      const categories = ['disabled-by-default-devtools.timeline', 'blink.user_timing'];
      await chromium.startTracing(page, { categories });
      await page.evaluate(loadScene, { ...LARGE, ...route });
      return longestTask(JSON.parse(await chromium.stopTracing()));
    });
  const contenders = { ours: traced(OURS), stock: traced({ loader: 'TextureLoader' }) };
  const { ours, stock } = await race(contenders, ROUNDS, 0);
  return [
    row('The longest task in that first load and its upload', ours, 'TextureLoader', stock, 0.35),
  ];
}

const PARTS = { scene, workers, task };

export async function firstFrame(names = Object.keys(PARTS)) {
  const [chromium, server] = [await launchBrowser(), await serve()];
  try {
    const rows = [];
    for (const name of names) rows.push(...(await PARTS[name](chromium, server)));
    printTable('From the URL to the upload, with compress', rows);
  } finally {
    server.close();
    await chromium.close();
  }
}

if (process.argv[1] === import.meta.filename) {
  await firstFrame(process.argv.length > 2 ? process.argv.slice(2) : undefined);
}
