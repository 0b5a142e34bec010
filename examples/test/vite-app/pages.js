import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { afterEach, expect, test } from 'vitest';
import {
  difference,
  isBrickRed,
  isLeafGreen,
  meanColor,
  pixelsOf,
  roughness,
  shareOf,
} from '../support/pixels.js';

const SLOW = { timeout: 60_000, interval: 300 };

export function testPages(site) {
  let page;
  afterEach(async () => {
    await page.close();
    // React Three Fiber itself makes a THREE.Clock, which Three.js warns about.
    expect(page.problems.filter((problem) => !problem.startsWith('THREE.Clock:'))).toEqual([]);
  });

  const statusSays = (text) => page.getByRole('status').filter({ hasText: text }).waitFor();
  const canvasPixels = (...areas) => pixelsOf(page.locator('canvas'), ...areas);

  test('the index links to every page', async () => {
    page = await site.open('/');
    const links = await page.$$eval('.pages a', (anchors) =>
      anchors.map((anchor) => anchor.pathname.replaceAll('/', '')),
    );
    const built = (await readdir(site.root)).filter(
      (name) => !['assets', 'index.html'].includes(name),
    );
    expect(links.sort()).toEqual(built.sort());
  });

  test('the baked half of the floor mirrors the runtime half', async () => {
    page = await site.open('/floor/');
    await statusSays('Baked: 11 levels. Runtime: 11 levels.');
    const [baked, runtime, far] = await canvasPixels(
      [0, 0.5, 0.5, 0.9],
      [0.5, 0.5, 1, 0.9],
      [0.1, 0.21, 0.4, 0.23],
    );
    expect(shareOf(baked, isBrickRed)).toBeGreaterThan(0.5);
    const [row] = await canvasPixels([0, 0.8, 1, 0.8025]);
    expect(difference(row, row.toReversed())).toBeLessThan(1);
    expect(roughness(runtime)).toBeGreaterThan(2);
    // Without mipmaps the distance would be noise.
    expect(roughness(far)).toBeLessThan(roughness(baked) / 2);
  });

  test('the panorama is the sky, and the spheres mirror it', async () => {
    page = await site.open('/sky/');
    await statusSays('1920 × 960');
    const areas = await canvasPixels([0, 0, 1, 0.1], [0.48, 0.39, 0.52, 0.43], [0, 0.9, 1, 1]);
    const [sky, sphere, ground] = areas.map(meanColor);
    for (const [red, , blue] of [sky, sphere])
      expect(blue).toBeGreaterThan(Math.max(red + 10, 150));
    expect(ground[1]).toBeGreaterThan(ground[2] + 20);
  });

  test('the baked model keeps the leaves that the plain one loses', async () => {
    page = await site.open('/model/');
    await statusSays('Right: baked');
    const halves = await canvasPixels([0, 0, 0.5, 1], [0.5, 0, 1, 1]);
    const [plain, baked] = halves.map((half) => shareOf(half, isLeafGreen));
    expect(plain).toBeGreaterThan(0.001);
    expect(baked).toBeGreaterThan(3 * plain);
  });

  test('gluBuild2DMipmaps turns the distant checkerboard into its mean', async () => {
    page = await site.open('/glu/');
    await statusSays('returned 0: no error');
    const areas = [
      [0.05, 0.16, 0.95, 0.175],
      [0.05, 0.8, 0.95, 0.95],
    ];
    const [far, near] = await canvasPixels(...areas);
    expect(difference([meanColor(far)], [[135, 150, 160]])).toBeLessThan(2);
    expect(roughness(far)).toBeLessThan(1);
    expect(shareOf(near, (pixel) => String(pixel) === '240,230,210')).toBeGreaterThan(0.3);

    await page.getByRole('checkbox').uncheck();
    const [aliased] = await canvasPixels(...areas);
    expect(roughness(aliased)).toBeGreaterThan(20);
  });

  test('useLoader gives React Three Fiber bricks, and trees that keep their leaves', async () => {
    page = await site.open('/react/');
    const measure = async () => {
      const [crowns, ground] = await canvasPixels([0, 0, 1, 0.49], [0.1, 0.8, 0.9, 0.95]);
      return { leaves: shareOf(crowns, isLeafGreen), bricks: shareOf(ground, isBrickRed) };
    };
    await expect.poll(async () => (await measure()).bricks, SLOW).toBeGreaterThan(0.5);
    const near = await measure();
    expect(near.leaves).toBeGreaterThan(0.02);

    await page.getByRole('slider').fill('30');
    await expect.poll(async () => (await measure()).leaves, SLOW).toBeLessThan(near.leaves / 2);
    // Three times as far is a ninth of the area.
    expect((await measure()).leaves).toBeGreaterThan(near.leaves / 12);
  });

  test('one line compresses all of a drei app', async () => {
    page = await site.open('/');
    await page.addInitScript(() => {
      const { prototype } = WebGL2RenderingContext;
      const { texStorage2D } = prototype;
      globalThis.formats = [];
      prototype.texStorage2D = function (...args) {
        if (args[3] > 64) formats.push(args[2]);
        texStorage2D.apply(this, args);
      };
    });
    await page.goto(new URL('drei/', page.url()).href);
    const measure = async () => {
      const [crowns, ground] = await canvasPixels([0, 0, 1, 0.49], [0.1, 0.8, 0.9, 0.95]);
      return { leaves: shareOf(crowns, isLeafGreen), bricks: shareOf(ground, isBrickRed) };
    };
    await expect.poll(async () => (await measure()).bricks, SLOW).toBeGreaterThan(0.5);
    expect((await measure()).leaves).toBeGreaterThan(0.02);
    const SRGB_BC7 = 0x8e8d;
    expect(await page.evaluate(() => [...new Set(formats)])).toEqual([SRGB_BC7]);
  });

  test('WebGPU draws the wall from the first 1% of the file, then sharpens it', async () => {
    let sendRest;
    for (const name of (await readdir(path.join(site.root, 'assets'))).filter((file) =>
      file.endsWith('.ktx2'),
    )) {
      const bytes = await readFile(path.join(site.root, 'assets', name));
      const split = Math.floor(bytes.length / 100);
      site.routes[`/assets/${name}`] = (_request, response) => {
        delete site.routes[`/assets/${name}`];
        response.write(bytes.subarray(0, split));
        sendRest = () => response.end(bytes.subarray(split));
      };
    }
    page = await site.open('/webgpu/');
    const wall = async () => (await canvasPixels([0.1, 0.1, 0.9, 0.9]))[0];

    await statusSays('7 of 11 levels');
    await expect.poll(async () => shareOf(await wall(), isBrickRed), SLOW).toBeGreaterThan(0.6);
    const blurred = await wall();

    sendRest();
    await statusSays('11 of 11 levels, up to 1024 × 1024');
    await expect
      .poll(async () => roughness(await wall()), SLOW)
      .toBeGreaterThan(roughness(blurred) * 2);
    expect(difference([meanColor(await wall())], [meanColor(blurred)])).toBeLessThan(5);
  });
}
