// The other cases are smaller than one strip.
import { createHash } from 'node:crypto';
import { json } from 'node:stream/consumers';
import { test } from 'vitest';
import { blankPage, serve } from '../support/browser.js';
import { pixels, toSharp } from '../support/images.js';
import { visit } from './launch.js';

const SIDE = 2100;
/** The second time, a browser that used a frame takes its next route. */
const SCRIPT = `import { decodeImage } from '@mipwright/core';
  async function digest() {
    const { data } = await decodeImage(await (await fetch('/a.png')).arrayBuffer());
    return [...new Uint8Array(await crypto.subtle.digest('SHA-1', data))];
  }
  const first = await digest().catch(String);
  globalThis.VideoFrame = undefined;
  fetch('/report', { method: 'POST', body: JSON.stringify([first, await digest().catch(String)]) });`;

test.for(['firefox', 'webkit'])('%s reads strips exactly', async (program, { expect, skip }) => {
  if (!process.env.OTHER_BROWSERS) skip('npm run test:browsers runs it');
  const image = pixels(SIDE, SIDE, (x, y) => [y & 255, y >> 8, x & 255, 255]);
  const routes = {
    '/a.png': await toSharp(image).removeAlpha().png().toBuffer(),
    '/index.html': `${blankPage()}<script type="module">${SCRIPT}</script>`,
  };
  const server = await serve({ routes });
  const report = new Promise((resolve) => {
    routes['/report'] = (request, response) => resolve(json(request).finally(() => response.end()));
  });
  const expected = [...createHash('sha1').update(image.data).digest()];
  const digests = await visit({ program }, `${server.url}/`, report).finally(server.close);
  expect(digests).toEqual([expected, expected]);
});
