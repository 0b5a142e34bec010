import path from 'node:path';
import { buildMipmaps } from '@mipwright/core';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { EXAMPLES, runScript, visit } from './support/site.js';

let site;
beforeAll(async () => {
  site = await visit(EXAMPLES);
});
afterAll(() => site?.close());

test.each(['rollup', 'webpack'])('the %s app draws every baked level', async (bundler) => {
  const { stdout, stderr } = await runScript(`build:${bundler}`);
  expect(stdout + stderr).not.toMatch(/warning|\(!\)/i);

  const page = await site.open(`/${bundler}/`);
  await page.waitForSelector('canvas');
  const drawn = await page.$$eval('canvas', (canvases) =>
    canvases.map((canvas) =>
      canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.join(),
    ),
  );

  const data = await sharp(path.join(EXAMPLES, 'generated/bricks.png'))
    .ensureAlpha()
    .raw()
    .toBuffer();
  const { levels } = buildMipmaps(
    { data, width: 1024, height: 1024 },
    { preset: 'color', maxSize: 256 },
  );
  expect(drawn.map((texels, i) => texels === levels[i].data.join())).toEqual(Array(9).fill(true));
  expect(page.problems).toEqual([]);
});
