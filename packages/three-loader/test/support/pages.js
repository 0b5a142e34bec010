import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { blankPage, launchBrowser, serve } from '../../../../test/support/browser.js';
import { openThreePage } from '../../../../test/support/three-page.js';

/**
 * One browser for the test file. The result opens a page on a server of its own, with these routes.
 */
export function useBrowser() {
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
    const page = await openThreePage(browser, `${server.url}/blank.html`);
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
