import { build } from 'esbuild';
import { beforeAll, onTestFinished } from 'vitest';
import { blankPage, ENTRIES, launchBrowser, openPage, REPO, serve } from './browser.js';
import { perWorker } from './per-worker.js';
import { Tabs } from './tabs.js';
import { openThreePage } from './three-page.js';

const BUNDLED = '/bundled';
const EMPTY_PAGE = '<!doctype html><link rel="icon" href="data:,">';

/** Routes for the built entries in a few files. As they are, they take a hundred requests. */
async function bundleEntries() {
  const { outputFiles } = await build({
    absWorkingDir: REPO,
    entryPoints: Object.values(ENTRIES),
    bundle: true,
    splitting: true,
    format: 'esm',
    external: ['three'],
    outbase: '.',
    outdir: `.${BUNDLED}`,
    write: false,
  });
  return Object.fromEntries(
    outputFiles.map((file) => [file.path.slice(REPO.length).replaceAll('\\', '/'), file.text]),
  );
}

/** It ends with the worker. */
export const sharedBrowser = () => perWorker('browser', launchBrowser);

/** The result opens a page until the test ends, on a server of its own with these routes. */
export function useBrowser(openIt = openThreePage) {
  let [bundled, tabs] = [];
  beforeAll(async () => {
    [bundled, tabs] = await Promise.all([
      perWorker('entries', bundleEntries),
      perWorker('tabs', async () => new Tabs(await sharedBrowser())),
    ]);
  });
  return async (routes = {}, { three, csp } = {}) => {
    Object.assign(routes, bundled, { '/empty.html': EMPTY_PAGE });
    routes['/blank.html'] = (_, response) =>
      response
        .writeHead(200, {
          'content-type': 'text/html',
          ...(csp && { 'content-security-policy': csp }),
        })
        .end(blankPage(three, BUNDLED));
    const server = await serve({ routes });
    const { page, giveBack } = await tabs.borrow();
    onTestFinished(({ task }) =>
      giveBack(`${server.url}/empty.html`, task.result.state === 'pass').finally(server.close),
    );
    return openIt({ newPage: () => page }, `${server.url}/blank.html`);
  };
}

/** Runs in the page: counts the workers that have been made and not ended, as `liveWorkers`. */
export function countWorkers() {
  Object.assign(globalThis, { liveWorkers: 0, madeWorkers: 0 });
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      liveWorkers++;
      madeWorkers++;
    }
    terminate() {
      liveWorkers--;
      super.terminate();
    }
  };
}

/** For `useBrowser`: a page without Three.js, with the globals core and loadChain. */
export async function openCorePage(browser, url) {
  const page = await openPage(browser, url);
  // As text, because Vitest would rewrite import() in a function.
  await page.evaluate(`(async () => {
    globalThis.core = await import('@mipwright/core');
    globalThis.loadChain = (await import('@mipwright/core/runtime')).loadChain;
  })()`);
  return page;
}

/** The text of a worker file that runs a function first, to spy on the worker or to hobble it. */
export const workerAfter = (prelude) =>
  `(${prelude})(); importScripts('/repo/packages/core/dist/worker.js');`;
