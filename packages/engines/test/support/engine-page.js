import path from 'node:path';
import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { openPage, serve } from '../../../../test/support/browser.js';
import { sharedBrowser } from '../../../../test/support/pages.js';
import { perWorker } from '../../../../test/support/per-worker.js';
import { createFiles } from './files.js';

/** `alias` replaces packages, as with an older engine. */
async function bundleKit(engine, alias) {
  const { outputFiles } = await build({
    entryPoints: [path.join(import.meta.dirname, `kits/${engine}.js`)],
    alias,
    bundle: true,
    format: 'iife',
    globalName: 'engineKit',
    external: ['node:*'],
    logLevel: 'error',
    write: false,
  });
  return outputFiles[0].text;
}

/**
 * One server for a test file. `page` is shared, is on WebGL and has registered the
 * adapter. `open` gives a test a page of its own that has not. Each has the global `kit`.
 */
export function useEngine(engine, alias) {
  let [browser, server] = [];
  const start = async (backend, hidden = 'none') => {
    const page = await openPage(browser, server.url);
    await page.evaluate(
      async ([backend, hidden]) => {
        if (hidden !== 'none') engineKit.hideFormats(hidden);
        globalThis.kit = await engineKit.start(backend);
      },
      [backend, hidden],
    );
    expect(await page.evaluate(() => kit.backend)).toBe(backend);
    return page;
  };
  const site = {
    async open(backend = 'webgl', hidden = undefined) {
      const page = await start(backend, hidden);
      onTestFinished(() => page.close());
      return page;
    },
  };

  beforeAll(async () => {
    site.files = { ...(await perWorker('engine files', createFiles)) };
    site.files['/kit.js'] = await bundleKit(engine, alias);
    // The engines fetch their transcoders from a CDN unless told otherwise.
    site.files['/index.html'] = `<!doctype html><link rel="icon" href="data:,">
      <meta http-equiv="Content-Security-Policy"
        content="default-src 'self' blob: data: 'unsafe-eval' 'unsafe-inline'">
      <body><script src="/kit.js"></script>`;
    [browser, server] = await Promise.all([sharedBrowser(), serve({ routes: site.files })]);
    site.page = await start('webgl');
    await site.page.evaluate(() => kit.register());
  });
  // A test takes the problems that it expects out of the list.
  afterEach(() => expect(site.page.problems.splice(0)).toEqual([]));
  afterAll(async () => {
    await site.page?.close();
    server?.close();
  });
  return site;
}

/** The colours in the middle of each quarter of a square picture, row by row. */
export function quartersOf(drawn) {
  const side = Math.sqrt(drawn.length / 4);
  const [near, far] = [Math.floor(side / 4), Math.floor((3 * side) / 4)];
  const at = (x, y) => drawn.slice((y * side + x) * 4, (y * side + x) * 4 + 3);
  return [at(near, near), at(far, near), at(near, far), at(far, far)].flat();
}

/** Loads a file by `loadTexture` or `loadAsset`, and draws it `size` pixels a side. */
export function draw(page, { way = 'loadTexture', url, options, size }) {
  return page.evaluate(
    async ([way, url, options, size]) => kit.draw(await kit[way](url, options), size),
    [way, url, options, size],
  );
}

/** The message and code that a load is refused with. */
export function refusalOf(page, { way = 'loadTexture', url, options }) {
  return page.evaluate(
    ([way, url, options]) =>
      kit[way](url, options).then(
        () => 'It loaded.',
        ({ message, code }) => ({ message, code }),
      ),
    [way, url, options],
  );
}
