import { buildMipmaps, readMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { bakeImage, levelsOf, noise, png } from '../../../../test/support/images.js';
import { countWorkers, openCorePage, useBrowser } from '../../../../test/support/pages.js';

const open = useBrowser(openCorePage);
const image = noise(100, 70);

test('gives the baked bytes from a PNG and from its baked file, off the main thread', async () => {
  const baked = await bakeImage(image, { preset: 'cutout' });
  const page = await open({ '/a.png': await png(image), '/a.ktx2': baked });
  const seen = await page.evaluate(async () => {
    const fromWorkers = new Set();
    globalThis.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        this.addEventListener('message', ({ data }) => {
          for (const level of data.chain?.levels ?? []) fromWorkers.add(level.data);
        });
      }
    };
    const chains = [await loadChain('/a.png', { preset: 'cutout' }), await loadChain('/a.ktx2')];
    return {
      chains: chains.map((chain) => ({
        ...chain,
        levels: chain.levels.map(({ data }) => [...data]),
      })),
      offThePage: chains.map(({ levels }) => fromWorkers.has(levels[0].data)),
      requested: performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .join(),
    };
  });
  const expected = await readMipmaps(baked);
  expect(seen.chains).toEqual(Array(2).fill({ ...expected, levels: levelsOf(expected) }));
  expect(seen.offThePage).toEqual([true, true]);
  expect(seen.requested).toContain('/core/');
  expect(seen.requested).not.toMatch(/\/three/);
  expect(page.problems).toEqual([]);
});

test('flipY names the final row order, and maxSize applies to both kinds of file', async () => {
  const square = noise(64, 64);
  const page = await open({
    '/a.png': await png(square),
    '/flipped.ktx2': await bakeImage(square, { flipY: true }),
  });
  const seen = await page.evaluate(async () => {
    const loads = [
      loadChain('/a.png', { flipY: true }),
      loadChain('/flipped.ktx2'),
      loadChain('/flipped.ktx2', { flipY: true, preset: 'data' }),
      loadChain('/flipped.ktx2', { flipY: false, levels: 1 }),
      loadChain('/a.png', { maxSize: 32 }),
      loadChain('/flipped.ktx2', { maxSize: 32 }),
    ];
    return (await Promise.all(loads)).map(({ flipY, levels }) => [flipY, [...levels[0].data]]);
  });
  const [flipped, half] = levelsOf(buildMipmaps(square, { preset: 'color', flipY: true }));
  expect(seen).toEqual([
    ...Array(3).fill([true, flipped]),
    [false, [...square.data]],
    [false, levelsOf(buildMipmaps(square, { preset: 'color', maxSize: 32 }))[0]],
    [true, half],
  ]);
});

test('takes fetchOptions, and the worker file under a strict CSP; each caller owns its levels', async () => {
  const file = await png(image);
  const tokens = [];
  const page = await open(
    {
      '/a.png': (request, response) =>
        tokens.push(request.headers['x-token']) && response.end(file),
    },
    { csp: "worker-src 'self'" },
  );
  await page.evaluate(countWorkers);
  const seen = await page.evaluate(async () => {
    const createWorker = () => new Worker('/repo/packages/core/dist/worker.js');
    const load = (token) =>
      loadChain('/a.png', { createWorker, fetchOptions: { headers: { 'X-Token': token } } });
    const [first, second] = await Promise.all([load('a'), load('a'), load('b')]);
    return {
      areShared: first.levels[0].data === second.levels[0].data,
      hasWorkers: liveWorkers > 0,
    };
  });
  expect(seen).toEqual({ areShared: false, hasWorkers: true });
  expect(tokens.sort()).toEqual(['a', 'b']);
  expect(page.problems).toEqual([]);
});
