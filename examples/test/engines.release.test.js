// Slow: builds three engines, and runs them in a browser.
import path from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith, largestDifference } from '../../test/support/images.js';
import { isBrickRed, isLeafGreen, pixelsOf, roughness, shareOf } from './support/pixels.js';
import { EXAMPLES, runScript, visit } from './support/site.js';

let site;
beforeAll(async () => {
  await runScript('textures');
  // Vitest's value would choose the engines' debug builds.
  vi.stubEnv('NODE_ENV', 'production');
  // Another test file builds the whole site into dist.
  const outDir = folderWith();
  const input = ['pixi', 'pixi-sheet', 'babylon', 'playcanvas'].map((name) =>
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

async function canvasOf(name, status, options) {
  const page = await site.open(`/${name}/`, options);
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

test.each([
  [1, 8],
  [2, 9],
])(
  "a sheet at @%ix is the PNG's at its own size, and has no rim when small",
  async (scale, levels) => {
    const status = `Baked: @${scale}x, ${levels} levels.`;
    const canvas = await canvasOf('pixi-sheet', status, { deviceScaleFactor: scale });
    // One screen pixel for each of the canvas's.
    await canvas.evaluate(({ style }) => {
      style.cssText =
        'position: fixed; left: 0; top: 0; width: 320px; height: 160px; border-radius: 0';
    });
    const [png, baked, small] = await pixelsOf(
      canvas,
      [0, 0, 0.46, 0.5],
      [0, 0.5, 0.46, 1],
      [0.46, 0.5, 1, 1],
    );
    const isPetal = ([r, g]) => r - g > 30;
    expect(shareOf(png, isPetal)).toBeGreaterThan(0.1);
    expect(largestDifference(baked.flat(), png.flat())).toBeLessThanOrEqual(1);
    expect(shareOf(small, isPetal)).toBeGreaterThan(0.02);
    // On white, only the black under the sheet's clear texels could make red darker than a blossom's.
    expect(shareOf(small, ([red]) => red < 210)).toBe(0);
  },
);

test.each(['babylon', 'playcanvas'])('%s draws trees on a brick floor', async (name) => {
  const canvas = await canvasOf(name, 'Floor: 1024 texels. Trees: 1024.');
  const [crowns, floor] = await pixelsOf(canvas, [0, 0.1, 1, 0.49], [0.1, 0.8, 0.9, 0.95]);
  expect(shareOf(crowns, isLeafGreen)).toBeGreaterThan(0.03);
  expect(shareOf(floor, isBrickRed)).toBeGreaterThan(0.5);
});
