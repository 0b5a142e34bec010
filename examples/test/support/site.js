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
    url: server.url,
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

/** Builds only the model page and the image page, which is quick, into `outDir`. */
export async function buildPlayground(outDir) {
  await runScript('textures');
  const [{ build }, { default: config }] = await Promise.all([
    import('vite'),
    import('../../vite.config.js'),
  ]);
  const input = ['.', 'playground'].map((page) => path.join(EXAMPLES, page, 'index.html'));
  await build({
    ...config,
    configFile: false,
    root: EXAMPLES,
    logLevel: 'error',
    // These pages bake nothing, and the plugin's cache takes one build at a time.
    plugins: [],
    build: { ...config.build, outDir, emptyOutDir: true, rolldownOptions: { input } },
  });
}

/** Waits until the playground has shown, or refused, what it was last asked for. */
export const settled = (page) => page.waitForSelector('main[aria-busy=false]');

export async function pickSample(page, label) {
  await page.locator('#samples').getByText(label, { exact: true }).click();
  await settled(page);
}

export const unfoldOptions = (page) => page.getByText('More options').click();

export async function choose(page, name, value) {
  await page.selectOption(`[name=${name}]`, value);
  await settled(page);
}

/** Waits until the truth has all its samples. */
export const converged = (page) =>
  page.waitForSelector('#truth-view[aria-busy=false]', { timeout: 60_000 });

/** Drops files on the page, given as contents by name. */
export async function drop(page, files) {
  const entries = Object.entries(files).map(([name, bytes]) => [
    name,
    Buffer.from(bytes).toString('base64'),
  ]);
  await page.evaluate(async (all) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of all) {
      const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
      dataTransfer.items.add(new File([bytes], name));
    }
    dispatchEvent(new DragEvent('drop', { dataTransfer }));
    await new Promise((resolve) => setTimeout(resolve));
  }, entries);
  await settled(page);
}

/** Counts the textures that a canvas asks for from now on. Gives the bytes that are not yet freed. */
export async function spyOnGpu(page, selector) {
  // As text, because Vitest would rewrite import() in a function.
  const count = await page.evaluateHandle(`import('/repo/test/support/gpu-spy.js').then((spy) =>
    spy.countTextureBytes(document.querySelector('${selector}').getContext('webgl2')))`);
  return () => count.evaluate(({ live }) => live());
}

/** The exact bytes behind the page's figures for the stock side and for ours. */
export const memoryOf = (page) =>
  page.$$eval('#before data, #after data', (all) => all.map(({ value }) => Number(value)));
