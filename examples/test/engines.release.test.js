// Slow: builds three engines, and runs them in a browser.
import path from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith } from '../../test/support/images.js';
import { isBrickRed, isLeafGreen, pixelsOf, roughness, shareOf } from './support/pixels.js';
import { EXAMPLES, runScript, visit } from './support/site.js';

let site;
beforeAll(async () => {
  await runScript('textures');
  // Vitest's value would choose the engines' debug builds.
  vi.stubEnv('NODE_ENV', 'production');
  // Another test file builds the whole site into dist.
  const outDir = folderWith();
  const input = ['pixi', 'babylon', 'playcanvas'].map((name) =>
    path.join(EXAMPLES, name, 'index.html'),
  );
  const onlyThese = {
    name: 'only-the-engines',
    options: (options) => ({ ...options, input }),
  };
  await build({ root: EXAMPLES, logLevel: 'error', plugins: [onlyThese], build: { outDir } });
  site = await visit(outDir);
});
afterAll(() => site?.close());

async function canvasOf(name, status) {
  const page = await site.open(`/${name}/`);
  onTestFinished(() => page.close());
  await page.getByRole('status').filter({ hasNotText: 'Loading' }).waitFor();
  expect(await page.getByRole('status').textContent()).toBe(status);
  expect(page.problems).toEqual([]);
  return page.locator('canvas');
}

test("PixiJS draws our bricks smoother than its own PNG's", async () => {
  const canvas = await canvasOf('pixi', 'Levels: 1, 11, 11.');
  const rows = [0.04, 0.365, 0.69].map((top) => [0.21, top, 0.32, top + 0.2]);
  const [own, ...ours] = await pixelsOf(canvas, ...rows);
  for (const wall of ours) {
    expect(shareOf(wall, isBrickRed)).toBeGreaterThan(0.5);
    expect(roughness(wall)).toBeLessThan(roughness(own) * 0.85);
  }
});

test.each(['babylon', 'playcanvas'])('%s draws trees on a brick floor', async (name) => {
  const canvas = await canvasOf(name, 'Floor: 1024 texels. Trees: 1024.');
  const [crowns, floor] = await pixelsOf(canvas, [0, 0.1, 1, 0.49], [0.1, 0.8, 0.9, 0.95]);
  expect(shareOf(crowns, isLeafGreen)).toBeGreaterThan(0.03);
  expect(shareOf(floor, isBrickRed)).toBeGreaterThan(0.5);
});
