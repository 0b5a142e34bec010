// From the URL to the upload, with `compress`. Alone: node bench/first-frame.mjs [scene] [large]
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
const ROUNDS = 3;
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
    return (await withScenePage(chromium, server, undefined, load)).finished;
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

async function large(chromium, server) {
  server.routes['/large.jpg'] = await surfaceMap(4096, 1);
  const maps = [{ url: '/large.jpg' }];
  const traced = (workers, route) =>
    withScenePage(chromium, server, workers + 1, async (page) => {
      const categories = ['disabled-by-default-devtools.timeline', 'blink.user_timing'];
      await chromium.startTracing(page, { categories });
      const times = await page.evaluate(loadScene, { maps, ...route });
      return { ...times, task: longestTask(JSON.parse(await chromium.stopTracing())) };
    });
  const runs = { one: [], two: [], stock: [] };
  for (let round = 0; round < ROUNDS; round++) {
    runs.one.push(await traced(1, OURS));
    runs.two.push(await traced(2, OURS));
    runs.stock.push(await traced(2, { loader: 'TextureLoader' }));
  }
  const of = (name, figure) => median(runs[name].map((run) => run[figure]));
  const [one, two] = [of('one', 'loaded'), of('two', 'loaded')];
  const [ours, stock] = [of('two', 'task'), of('stock', 'task')];
  return [
    row('A JPEG of 4096x4096 until it has loaded, two workers', two, 'one worker', one, 0.75),
    row('The longest task in that load and its upload', ours, 'TextureLoader', stock, 0.35),
  ];
}

const PARTS = { scene, large };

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
