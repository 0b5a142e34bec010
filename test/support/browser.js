import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import path from 'node:path';
import { findBrowser, loadChromium } from '../../scripts/find-browser.mjs';

export const REPO = path.resolve(import.meta.dirname, '../..');

const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];
// A software GPU for WebGL and WebGPU, so that results do not depend on the machine's own.
const SOFTWARE_GPU = [
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
];
// This replaces Playwright's own list, so it repeats the features that would reach the network.
const UNWANTED_FEATURES = [
  'AimEnabled',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PreconnectToSearch',
  // Each window would load the address bar's pop-ups, at more cost than most tests.
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxPopup',
  'SpareRendererForSitePerProcess',
];
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
};

export function launchBrowser() {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error('No Chrome or Chromium was found. `npm test` installs one.');
  const args = [...OFFLINE, ...SOFTWARE_GPU, `--disable-features=${UNWANTED_FEATURES}`];
  return loadChromium().launch({ executablePath, args });
}

/** The built entries that a page can import, by their paths in the checkout. */
export const ENTRIES = {
  '@mipwright/core': 'packages/core/dist/index.js',
  '@mipwright/core/glu': 'packages/core/dist/glu/index.js',
  '@mipwright/core/runtime': 'packages/core/dist/runtime/index.js',
  '@mipwright/core/internal': 'packages/core/dist/internal.js',
  '@mipwright/three-loader': 'packages/three-loader/dist/index.js',
};

/**
 * An empty page whose import map names `three` (or the package given), and the built entries as
 * they are served under `base`.
 */
export function blankPage(three = 'three', base = '/repo') {
  const entries = Object.entries(ENTRIES).map(([name, file]) => [name, `${base}/${file}`]);
  const imports = {
    three: `/repo/node_modules/${three}/build/three.module.js`,
    'three/webgpu': `/repo/node_modules/${three}/build/three.webgpu.js`,
    'three/tsl': `/repo/node_modules/${three}/build/three.tsl.js`,
    'three/addons/': `/repo/node_modules/${three}/examples/jsm/`,
    ...Object.fromEntries(entries),
    fzstd: '/repo/node_modules/fzstd/esm/index.mjs',
    'ktx-parse': '/repo/node_modules/ktx-parse/dist/index.mjs',
  };
  return `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${JSON.stringify({ imports })}</script>`;
}

/**
 * Serves on loopback: `routes` (a path to a body or a request handler; add more at any time),
 * the checkout under /repo/, files under `root`, and `blankPage()` at /blank.html.
 */
export async function serve({ root, routes = {} } = {}) {
  routes['/blank.html'] ??= blankPage();
  const server = createServer(async (request, response) => {
    const name = decodeURIComponent(new URL(request.url, 'http://127.0.0.1').pathname).replace(
      /\/$/,
      '/index.html',
    );
    if (typeof routes[name] === 'function') return routes[name](request, response);
    const [base, rest] = name.startsWith('/repo/') ? [REPO, name.slice(5)] : [root, name];
    const body =
      routes[name] ??
      (base && (await readFile(path.join(base, path.normalize(rest))).catch(() => undefined)));
    response.writeHead(body ? 200 : 404, {
      'content-type': TYPES[path.extname(name)] ?? 'application/octet-stream',
      'content-length': Buffer.byteLength(body ?? ''),
    });
    response.end(body);
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    routes,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}

/** Opens a URL. `page.problems` collects uncaught errors, and console errors and warnings. */
export async function openPage(browser, url, options) {
  const page = await browser.newPage(options);
  page.problems = [];
  page.on('pageerror', (error) => page.problems.push(error.message));
  page.on('console', (message) => {
    const isProblem =
      ['error', 'warning'].includes(message.type()) &&
      !message.text().includes('GPU stall due to ReadPixels');
    if (isProblem) page.problems.push(message.text());
  });
  await page.goto(url);
  return page;
}
