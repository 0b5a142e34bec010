import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { blankPage, serve } from '../support/browser.js';
import { bakeFile, bakeImage, png, toSharp } from '../support/images.js';
import { sunset } from '../support/smooth-images.js';
import { visit } from './launch.js';

const FIREFOX = { program: 'firefox', prefs: { 'privacy.resistFingerprinting': true } };
/** Our URL, TextureLoader's, and whether they should differ. */
const PAIRS = [
  ['/veiled.png', '/veiled.png', false],
  ['/turned.jpg', '/turned.jpg', false],
  ['/turned.mipw', '/turned.jpg', false],
  ['/planes.mipw', '/veiled.png', false],
  ['/turned.mipw', '/veiled.png', true],
];

test('Firefox that resists fingerprinting draws what TextureLoader does', async ({ skip }) => {
  skip(!process.env.OTHER_BROWSERS, 'npm run test:browsers runs it');
  const veiled = sunset(32, 32, (u) => 128 + 127 * u);
  const turned = await toSharp(sunset(32, 16)).jpeg().withMetadata({ orientation: 6 }).toBuffer();
  const script = '<script type="module" src="/repo/test/browsers/hidden-pixels-page.js"></script>';
  const server = await serve({
    routes: {
      '/veiled.png': await png(veiled),
      '/turned.jpg': turned,
      '/turned.mipw': (await bakeFile(turned, { encode: 'source' })).bytes,
      '/planes.mipw': await bakeImage(veiled, { encode: 'webp', quality: 100 }),
      '/pairs.json': JSON.stringify(PAIRS),
      '/index.html': blankPage() + script,
    },
  });
  const report = new Promise((resolve) => {
    server.routes['/report'] = (request, response) =>
      resolve(json(request).finally(() => response.end()));
  });
  expect(await visit(FIREFOX, `${server.url}/`, report).finally(server.close)).toEqual({
    differences: PAIRS.map(([, , differs]) => differs),
    warnings: [expect.stringContaining('hides the pixels')],
  });
});
