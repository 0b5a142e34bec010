// The memory that a page gains at the peak of a load. Alone: node bench/peak.mjs
import { readFileSync } from 'node:fs';
import { launchBrowser, serve } from '../test/support/browser.js';
import { printTable, race } from './measure.mjs';
import { photo } from './photos.mjs';
import { loadScene, withScenePage } from './scene-page.mjs';

const CORES = 6;
const SAMPLE_MS = 20;
const ROUNDS = 3;
const ROUTES = [
  { count: 4, options: { compress: true }, limit: 1.5 },
  { count: 4, options: { keepPixels: false }, limit: 2.2 },
  { count: 4, options: { maxSize: 1024 }, limit: 1.8 },
  { count: 12, options: { maxSize: 1024 }, limit: 2 },
];

function residentMb(pid) {
  return (readFileSync(`/proc/${pid}/status`, 'utf8').match(/VmRSS:\s*(\d+)/)[1] * 1024) / 1e6;
}

async function rendererIds(session) {
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
}

/** The page's process holds its workers too, but not the GPU's copies. */
async function peakOf(chromium, server, count, route) {
  const session = await chromium.newBrowserCDPSession();
  const others = await rendererIds(session);
  return withScenePage(chromium, server, CORES, async (page) => {
    const pids = (await rendererIds(session)).filter((id) => !others.includes(id));
    if (pids.length !== 1) throw new Error(`A page should be one process, not ${pids.length}.`);
    const samples = [residentMb(pids[0])];
    const timer = setInterval(() => samples.push(residentMb(pids[0])), SAMPLE_MS);
    const maps = Array.from({ length: count }, (_, i) => ({ url: `/a.jpg?${i}` }));
    await page.evaluate(loadScene, { maps, ...route }).finally(() => clearInterval(timer));
    return Math.max(...samples) - samples[0];
  });
}

export async function peak() {
  if (process.platform !== 'linux') return console.log('\nPeak memory is measured on Linux only.');
  const server = await serve({ routes: { '/a.jpg': await photo(4096, 1) } });
  const chromium = await launchBrowser();
  try {
    const stock = {};
    const rows = [];
    for (const { count, options, limit } of ROUTES) {
      stock[count] ??= await peakOf(chromium, server, count, { loader: 'TextureLoader' });
      const run = () => peakOf(chromium, server, count, { options });
      const { ours } = await race({ ours: run }, ROUNDS, 0);
      rows.push({
        images: String(count),
        options: Object.entries(options).flat().join(': '),
        MB: ours,
        'TextureLoader, MB': stock[count],
        '÷ TextureLoader': ours / stock[count],
        'at most': limit,
      });
    }
    printTable(`The page's peak while it loads JPEGs of 4096x4096, as on ${CORES} cores`, rows);
  } finally {
    server.close();
    await chromium.close();
  }
}

if (process.argv[1] === import.meta.filename) await peak();
