import { json } from 'node:stream/consumers';
import { readMipmaps } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import { beforeAll, describe, expect, test } from 'vitest';
import { blankPage, serve } from '../support/browser.js';
import { bakeFile, largestDifference } from '../support/images.js';
import { CASES } from './cases.js';
import { visit } from './launch.js';

/** Every kind of case is exact, and stays in its worker, unless a browser lists it. */
const BROWSERS = [
  { name: 'Firefox', program: 'firefox' },
  { name: 'Firefox without WebGL', program: 'firefox', prefs: { 'webgl.disabled': true } },
  {
    name: 'Firefox that resists fingerprinting',
    program: 'firefox',
    prefs: { 'privacy.resistFingerprinting': true },
    hides: ['opaque', 'svg', 'translucent png', 'translucent webp'],
  },
  {
    name: 'WebKitGTK',
    program: 'webkit',
    needsPage: ['translucent png'],
    damages: ['translucent webp'],
  },
];

const LOADS = CASES.flatMap((entry) => [true, false].map((worker) => ({ ...entry, worker })));

async function levelsInNode(file, { name, options }) {
  const isBaked = name.startsWith('baked');
  const bytes = isBaked ? file : (await bakeFile(file, { ...options, flipY: true })).bytes;
  return (await readMipmaps(bytes, { decodeImage })).levels;
}

async function loadAllIn(browser, files) {
  const loads = LOADS.map(({ options, worker }, i) => ({
    url: `/${i}`,
    options: { ...options, worker },
  }));
  const server = await serve({
    routes: {
      ...Object.fromEntries(files.map((file, i) => [`/${i}`, file])),
      '/loads.json': JSON.stringify(loads),
      '/index.html': `${blankPage()}<script type="module" src="/repo/test/browsers/page.js"></script>`,
    },
  });
  const report = new Promise((resolve) => {
    server.routes['/report'] = (request, response) =>
      resolve(json(request).finally(() => response.end()));
  });
  return visit(browser, `${server.url}/`, report).finally(server.close);
}

const sizesOf = (levels) => levels.map(({ width, height }) => [width, height]);
const alphaOf = (data) => [...data].filter((_, i) => i % 4 === 3);

describe.each(BROWSERS)('$name', (browser) => {
  if (!process.env.OTHER_BROWSERS) {
    test('gives the levels that Node does', ({ skip }) => skip('npm run test:browsers runs it'));
    return;
  }
  const { prefs = {}, hides = [], needsPage = [], damages = [] } = browser;
  let files;
  let report;
  beforeAll(async () => {
    files = await Promise.all(LOADS.map(({ make }) => make()));
    report = await loadAllIn(browser, files);
  });

  test('has WebGL, unless that is turned off', () => {
    expect(report.hasWebGl).toBe(!prefs['webgl.disabled']);
  });

  test('warns once if it damages or hides an image, and never otherwise', () => {
    const warnings = report.results.flatMap((result, i) =>
      result.warnings.map((message) => [LOADS[i].kind, message]),
    );
    const once = (kinds, text) =>
      kinds.slice(0, 1).map((kind) => [kind, expect.stringMatching(text)]);
    expect(warnings).toEqual([
      ...once(damages, /translucent.*encode=ktx2/),
      ...once(hides, /hides the pixels.*encode=ktx2/),
    ]);
  });

  for (const [i, load] of LOADS.entries()) {
    const { name, kind, worker, within = 0 } = load;
    test(`${name}, ${worker ? 'with' : 'without'} workers`, async () => {
      const { error, levels, decodedOnPage } = report.results[i];
      if (kind === 'cut') {
        expect(error).toEqual({
          code: 'invalid-file',
          message: expect.stringMatching(/cut short/),
        });
        return;
      }
      expect(error).toBeUndefined();
      if (hides.includes(kind)) {
        // The GPU makes them. hidden-pixels.test.js checks the picture.
        expect(levels).toEqual([]);
        return;
      }
      if (worker) expect(decodedOnPage).toBe(needsPage.includes(kind));
      const expected = await levelsInNode(files[i], load);
      expect(sizesOf(levels)).toEqual(sizesOf(expected));
      const compared = damages.includes(kind) ? alphaOf : (data) => data;
      for (const [level, { data }] of expected.entries()) {
        const difference = largestDifference(compared(levels[level].data), compared(data));
        expect(difference, `level ${level}`).toBeLessThanOrEqual(within);
      }
    });
  }
});
