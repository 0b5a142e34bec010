import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchBrowser, openPage, serve } from '../../../../test/support/browser.js';

/**
 * Opens Chromium for a test file, and gives a function like `page.evaluate`. In the page, `kit`
 * holds the exports of core, of its glu entry, of kinds.js and of webgl-page.js.
 */
export function useWebGlPage() {
  let browser;
  let server;
  let page;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchBrowser(), serve()]);
    page = await openPage(browser, `${server.url}/blank.html`);
    const support = '/repo/packages/core/test/support';
    const names = [
      '@mipwright/core',
      '@mipwright/core/glu',
      `${support}/kinds.js`,
      `${support}/webgl-page.js`,
    ];
    // As text, since Vitest rewrites the imports in a function.
    await page.evaluate(`Promise.all(${JSON.stringify(names)}.map((name) => import(name))).then((modules) => {
      globalThis.kit = Object.assign({}, ...modules);
    })`);
  });
  afterEach(() => {
    const problems = page.problems.splice(0).join('\n');
    expect(problems, problems).toBe('');
  });
  afterAll(async () => {
    await browser?.close();
    server?.close();
  });
  return (script, argument) => page.evaluate(script, argument);
}
