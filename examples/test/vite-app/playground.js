import sharp from 'sharp';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import {
  difference,
  isBrickRed,
  isLeafGreen,
  meanColor,
  pixelsOf,
  roughness,
  shareOf,
  smoothed,
} from '../support/pixels.js';
import { choose, converged, pickSample, settled, unfoldOptions } from '../support/site.js';

const ABOVE_HORIZON = [0.02, 0.02, 0.98, 0.65];
const NEAR_FLOOR = [0.5, 0.5, 0.98, 0.98];

export function testPlayground(site) {
  let page;
  afterEach(() => expect(page.problems.splice(0)).toEqual([]));

  async function openPlayground(options) {
    await page?.close();
    page = await site.open('/playground/', options);
    await settled(page);
  }

  async function bothViews(area) {
    const [theirs] = await pixelsOf(page.locator('#gpu-view'), area);
    const [ours] = await pixelsOf(page.locator('#mipwright-view'), area);
    return { theirs, ours };
  }

  async function toggle(name) {
    await page.click(`[name=${name}]`);
    await settled(page);
  }

  async function type(name, text) {
    await page.fill(`[name=${name}]`, text);
    await page.keyboard.press('Enter');
    await settled(page);
  }

  async function truthOf(area) {
    await converged(page);
    return (await pixelsOf(page.locator('#truth-view'), area))[0];
  }

  /** How far each chain's picture is from the truth. */
  async function errorsIn(area, smoothing = 1) {
    const truth = smoothed(await truthOf(area), smoothing);
    const errorOf = (pixels) => difference(smoothed(pixels, smoothing), truth);
    const { theirs, ours } = await bothViews(area);
    return { theirs: errorOf(theirs), ours: errorOf(ours) };
  }

  async function openFile(name, buffer) {
    await page.setInputFiles('#file', { name, mimeType: 'image/png', buffer });
    await page.locator('#timing, #problem').filter({ hasText: name }).waitFor();
    await settled(page);
  }

  function plainPng(width, height, background) {
    return sharp({ create: { width, height, channels: 4, background } })
      .png()
      .toBuffer();
  }

  const plottedCoverages = (side) =>
    page.$$eval(`#coverage .${side} title`, (titles) =>
      titles.map((title) => Number.parseFloat(title.textContent.split(': ')[1])),
    );

  describe('on a desktop', () => {
    beforeAll(async () => {
      await openPlayground({
        viewport: { width: 900, height: 1100 },
        permissions: ['clipboard-read', 'clipboard-write'],
      });
      await unfoldOptions(page);
    });

    test('the trees keep their leaves on our side only, and the plot and strips agree', async () => {
      const { theirs, ours } = await bothViews(ABOVE_HORIZON);
      expect(shareOf(ours, isLeafGreen)).toBeGreaterThan(0.05);
      expect(shareOf(theirs, isLeafGreen)).toBeLessThan(shareOf(ours, isLeafGreen) / 2);

      const [kept, lost] = [await plottedCoverages('ours'), await plottedCoverages('theirs')];
      expect(lost[0]).toBe(kept[0]);
      expect(Math.abs(kept[5] - kept[0])).toBeLessThan(1);
      expect(lost[5]).toBeLessThan(lost[0] / 3);

      const leavesAtLevel5 = async (strip) =>
        shareOf(
          (await pixelsOf(page.locator(`${strip} canvas`).nth(5), [0, 0, 1, 1]))[0],
          isLeafGreen,
        );
      expect(await leavesAtLevel5('#mipwright-levels')).toBeGreaterThan(0.08);
      expect(await leavesAtLevel5('#gpu-levels')).toBeLessThan(0.03);
      expect(await page.textContent('#timing')).toMatch(
        /^foliage\.png, 1024×1024: 8 levels decoded and built in \d+\sms$/,
      );
    });

    test('the truth has the same sky and grass, and leaves as dense as ours', async () => {
      for (const bare of [
        [0.4, 0.02, 0.6, 0.2],
        [0.7, 0.88, 0.95, 0.95],
      ])
        expect((await errorsIn(bare)).ours).toBeLessThan(1);

      const crowns = [0.55, 0.45, 0.95, 0.68];
      const blueLightOf = (pixels) =>
        meanColor(pixels.map((pixel) => pixel.map((value) => (value / 255) ** 2.2)))[2];
      const truth = blueLightOf(await truthOf(crowns));
      const { theirs, ours } = await bothViews(crowns);
      expect(Math.abs(blueLightOf(ours) - truth)).toBeLessThan(
        Math.abs(blueLightOf(theirs) - truth) / 3,
      );
    });

    test('a slow build runs in a worker, and gives way to a later choice', async () => {
      const wasBusy = await page.evaluate(async () => {
        const pick = (name, value) => {
          const menu = document.querySelector(`[name=${name}]`);
          menu.value = value;
          menu.dispatchEvent(new Event('change', { bubbles: true }));
        };
        pick('coverage', 'local');
        await new Promise((resolve) => setTimeout(resolve, 50));
        const { ariaBusy } = document.querySelector('main');
        pick('coverage', 'texels');
        return ariaBusy;
      });
      expect(wasBusy).toBe('true');
      await settled(page);
      expect(page.workers().length).toBeGreaterThan(0);
      expect(await page.textContent('#problem')).toBe('');
      expect(await page.textContent('#import-line')).toContain("preset=foliage&coverage=texels'");
    });

    test('the comparison is fair: told to average plainly, our side draws what theirs does', async () => {
      await pickSample(page, 'Foliage');
      await choose(page, 'preset', 'color');
      await choose(page, 'alpha', 'independent');
      const { theirs, ours } = await bothViews(ABOVE_HORIZON);
      expect(difference(theirs, ours)).toBeLessThan(0.5);
    });

    test('the distant fence survives on our side only', async () => {
      await pickSample(page, 'Fence');
      const { theirs, ours } = await bothViews([0.6, 0.52, 0.95, 0.62]);
      const isWire = ([, , blue]) => blue < 190;
      expect(shareOf(ours, isWire)).toBeGreaterThan(shareOf(theirs, isWire) + 0.05);
    });

    test('the sprites have a grey rim on their side only', async () => {
      await pickSample(page, 'Sprite');
      const { theirs, ours } = await bothViews([0.5, 0.55, 0.98, 0.98]);
      const isRim = ([red, , blue]) => red < 215 && blue > 150;
      expect(shareOf(theirs, isRim)).toBeGreaterThan(0.005);
      expect(shareOf(ours, isRim)).toBe(0);
    });

    test('the normal map brings metal nearer the truth', async () => {
      const ball = [0.1, 0.35, 0.45, 0.7];
      await pickSample(page, 'Metal');
      // On glints the truth has noise of its own, which no chain should match.
      const errors = await errorsIn(ball, 6);
      expect(errors.ours).toBeLessThan(errors.theirs * 0.7);

      await page.fill('[name=roughnessFactor]', '0.5');
      await settled(page);
      expect(await page.textContent('#import-line')).toContain(
        'preset=data&wrap=repeat&normalMap=./metal_normal.png&roughnessFactor=0.5',
      );
      expect(await page.textContent('#material-line')).toContain('material.roughness = 1;');

      await toggle('normalMap');
      const { theirs, ours } = await bothViews(ball);
      expect(difference(theirs, ours)).toBeLessThan(0.5);
    });

    test('distant tiles keep their colour: better as a sheet, and best as an array', async () => {
      const far = [0.02, 0.11, 0.4, 0.16];
      await pickSample(page, 'Tile sheet');
      const sheet = await errorsIn(far);
      expect(sheet.ours).toBeLessThan(sheet.theirs * 0.7);
      expect(await page.locator('#mipwright-levels li').last().textContent()).toBe('9²');

      await choose(page, 'layout', 'array');
      expect((await errorsIn(far)).ours).toBeLessThan(sheet.ours / 2);
      expect(await page.textContent('#loader-line')).toContain(
        "tiles: [3, 3] }).loadArrayAsync('/tiles.png')",
      );
      const firstOf = async (strip) =>
        (await pixelsOf(page.locator(`${strip} canvas`).first(), [0, 0, 1, 1]))[0];
      expect(
        difference(await firstOf('#gpu-levels'), await firstOf('#mipwright-levels')),
      ).toBeLessThan(5);
    });

    test('options that do not fit are refused in words, and put back', async () => {
      await pickSample(page, 'Tile array');
      await type('tiles', '5,5');
      expect(await page.textContent('#problem')).toMatch(
        /^Cannot show tiles\.png\. tiles=5,5 does not divide 144x144/,
      );
      await type('tiles', 'many');
      expect(await page.textContent('#problem')).toContain('columns and rows');
      expect(await page.inputValue('[name=tiles]')).toBe('3,3');
      await choose(page, 'scene', 'floor');
      expect(await page.textContent('#problem')).toContain('Only the tiles scene');
    });

    test('keepBorder stops decals from smearing', async () => {
      const betweenRows = [0.3, 0.24, 0.7, 0.36];
      await pickSample(page, 'Decal');
      const kept = await errorsIn(betweenRows);
      expect(kept.ours).toBeLessThan(kept.theirs / 3);
      await toggle('keepBorder');
      const { ours } = await bothViews(betweenRows);
      expect(difference(ours, await truthOf(betweenRows))).toBeGreaterThan(kept.ours * 2);
    });

    test('the normal map gives the floor relief', async () => {
      await pickSample(page, 'Normal map');
      const { theirs, ours } = await bothViews(NEAR_FLOOR);
      expect(roughness(ours)).toBeGreaterThan(1.5);
      expect(difference(theirs, ours)).toBeLessThan(2);
    });

    test('the controls reach the levels, the picture and the lines to copy', async () => {
      await pickSample(page, 'Bricks');
      await choose(page, 'maxSize', '128');
      expect(await page.locator('#mipwright-levels li').count()).toBe(8);
      for (const type of ['half_float', 'unsigned_short_5_6_5']) {
        await choose(page, 'type', type);
        const { theirs, ours } = await bothViews(NEAR_FLOOR);
        expect(shareOf(ours, isBrickRed)).toBeGreaterThan(0.6);
        expect(roughness(ours)).toBeLessThan(roughness(theirs));
        const lastColorOf = async (strip) =>
          meanColor(
            (await pixelsOf(page.locator(`${strip} canvas`).last(), [0.2, 0.2, 0.8, 0.8]))[0],
          );
        expect(
          difference([await lastColorOf('#gpu-levels')], [await lastColorOf('#mipwright-levels')]),
        ).toBeLessThan(5);
      }

      await page.getByRole('button', { name: 'Copy import' }).click();
      await page.getByRole('button', { name: 'Copied' }).waitFor();
      expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
        "import bricksMap from './bricks.png?mipmaps&preset=color&filter=lanczos&wrap=repeat&maxSize=128&type=unsigned_short_5_6_5';",
      );
      expect(await page.textContent('#loader-line')).toContain(
        "wrap: 'repeat', maxSize: 128, type: 'unsigned_short_5_6_5' })",
      );
    });

    test('a dropped image of any size is drawn on both sides', async () => {
      const dataTransfer = await page.evaluateHandle(
        (bytes) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([new Uint8Array(bytes)], 'blue.png'));
          return transfer;
        },
        [...(await plainPng(57, 23, '#2040c0'))],
      );
      await page.dispatchEvent('main', 'drop', { dataTransfer });
      await page.locator('#timing').filter({ hasText: 'blue.png, 57×23: 7 levels' }).waitFor();
      for (const view of Object.values(await bothViews(NEAR_FLOOR))) {
        expect(difference([meanColor(view)], [[0x20, 0x40, 0xc0]])).toBeLessThan(1);
      }
      expect(await page.locator('#mipwright-levels li').first().textContent()).toBe('64×16');
    });

    test('an image wider than the GPU allows is drawn too', async () => {
      await openFile('wide.png', await plainPng(20_000, 4, '#20c040'));
      for (const view of Object.values(await bothViews(NEAR_FLOOR)))
        expect(shareOf(view, isLeafGreen)).toBe(1);
    });

    test('a file name stays text, in the page and in the import line', async () => {
      await openFile("2 <b>o'k\\.png", await plainPng(4, 4, '#2040c0'));
      expect(await page.locator('main b').count()).toBe(0);
      expect(await page.textContent('#import-line')).toBe(
        String.raw`import bOKMap from './2 <b>o\'k\\.png?mipmaps&preset=color&wrap=repeat';`,
      );
    });

    test('a bad file gives a message, and leaves the last image in use', async () => {
      await pickSample(page, 'Sprite');
      await openFile('notes.png', Buffer.from('These are not pixels.'));
      expect(await page.textContent('#problem')).toMatch(
        /^Cannot show notes\.png\. This is not an image/,
      );
      await openFile('cut.png', (await plainPng(64, 64, 'red')).subarray(0, 50));
      expect(await page.textContent('#problem')).toMatch(/damaged or cut short/);

      await choose(page, 'filter', 'kaiser');
      expect(await page.textContent('#problem')).toBe('');
      expect(await page.textContent('#import-line')).toContain(
        'sprite.png?mipmaps&preset=color&filter=kaiser&bleed',
      );
    });
  });

  describe('at phone width', () => {
    beforeAll(() => openPlayground({ viewport: { width: 340, height: 700 } }));

    test('nothing overflows, and all three views fit on one screen', async () => {
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
      const { width, height } = await page.locator('.views').boundingBox();
      expect(width).toBeGreaterThan(300);
      expect(height).toBeLessThan(700);
      const { theirs, ours } = await bothViews(ABOVE_HORIZON);
      expect(shareOf(ours, isLeafGreen)).toBeGreaterThan(shareOf(theirs, isLeafGreen) * 2);
    });

    test('the keyboard reaches and works every control', async () => {
      const reached = [];
      const tab = async () => {
        await page.keyboard.press('Tab');
        reached.push(
          await page.evaluate(
            () =>
              document.activeElement.name ||
              document.activeElement.id ||
              document.activeElement.textContent,
          ),
        );
      };
      const tabTo = async (name) => {
        while (reached.at(-1) !== name && reached.length < 40) await tab();
      };
      const press = (key) => page.keyboard.press(key).then(() => settled(page));

      await tabTo('sample');
      await press('ArrowRight');
      await tabTo('filter');
      await press('ArrowDown');
      await tabTo('More options');
      await press('Enter');
      await tabTo('cutoff');
      await press('ArrowRight');
      await tabTo('bleed');
      await press('Space');
      await tabTo('Copy call');

      expect(reached.join(' ')).toBe(
        'mipwright Model Image sample file pause scene preset compress filter wrap maxSize ' +
          'More options alpha resize minSize type coverage cutoff tiles layout normalScale ' +
          'roughnessFactor alphaTest bleed keepBorder normal normalMap dither Copy import Copy call',
      );
      expect(await page.textContent('#import-line')).toBe(
        "import fenceMap from './fence.png?mipmaps&preset=foliage&filter=triangle&wrap=repeat&alphaTest=0.55&bleed=false';",
      );
    });

    test('Play moves the scene and Pause holds it', async () => {
      const view = async () => (await pixelsOf(page.locator('#mipwright-view'), ABOVE_HORIZON))[0];
      const before = await view();
      await page.getByRole('button', { name: 'Play' }).press('Enter');
      await expect
        .poll(async () => difference(before, await view()), { timeout: 30_000 })
        .toBeGreaterThan(3);
      await page.getByRole('button', { name: 'Pause' }).press('Enter');
      expect(difference(await view(), await view())).toBe(0);
    });
  });
}
