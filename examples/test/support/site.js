import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { launchBrowser, openPage, REPO, serve } from '../../../test/support/browser.js';

export const EXAMPLES = path.join(REPO, 'examples');

/**
 * Runs one of the examples' npm scripts. Vitest sets NODE_ENV to "test", which would change the
 * build.
 */
export function runScript(name) {
  const env = { ...process.env, NODE_ENV: 'production' };
  return promisify(execFile)('npm', ['run', name], { cwd: EXAMPLES, env });
}

/** Serves a folder and opens its pages, with animation off: a software GPU has no time to spare. */
export async function visit(root) {
  const [server, browser] = await Promise.all([serve({ root }), launchBrowser()]);
  return {
    root,
    routes: server.routes,
    open: (page, options) =>
      openPage(browser, server.url + page, {
        viewport: { width: 800, height: 600 },
        reducedMotion: 'reduce',
        ...options,
      }),
    async close() {
      await browser.close();
      server.close();
    },
  };
}

export async function buildAndVisitSite() {
  await runScript('build:vite');
  return visit(path.join(EXAMPLES, 'dist'));
}

/** Waits until the playground has shown, or refused, what it was last asked for. */
export const settled = (page) => page.waitForSelector('main[aria-busy=false]');

export async function pickSample(page, label) {
  await page.locator('#samples').getByText(label, { exact: true }).click();
  await settled(page);
}

export async function choose(page, name, value) {
  await page.selectOption(`[name=${name}]`, value);
  await settled(page);
}

/** Waits until the truth has all its samples. */
export const converged = (page) =>
  page.waitForSelector('#truth-view[aria-busy=false]', { timeout: 60_000 });
