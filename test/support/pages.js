import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { blankPage, launchBrowser, openPage, serve } from './browser.js';
import { openThreePage } from './three-page.js';

/**
 * One browser for the test file. The result opens a page on a server of its own, with these routes.
 */
export function useBrowser(openIt = openThreePage) {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());
  return async (routes = {}, { three, csp } = {}) => {
    routes['/blank.html'] = (_, response) =>
      response
        .writeHead(200, {
          'content-type': 'text/html',
          ...(csp && { 'content-security-policy': csp }),
        })
        .end(blankPage(three));
    const server = await serve({ routes });
    const page = await openIt(browser, `${server.url}/blank.html`);
    onTestFinished(() => page.close().then(server.close));
    return page;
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
