// TextureLoader and MipmapLoader through one table of uses.
import { describe, expect, test } from 'vitest';
import { largestDifference, pixels, png } from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { QUICK_ENVIRONMENTS } from '../../../test/support/quick-environments.js';
import { KINDS } from '../../../test/support/tiers.js';

const open = useBrowser();

// Even slopes, so that the GPU's own levels round as ours do, and unlike itself under any flip.
const picture = pixels(128, 64, (x, y) => [2 * x, 252 - 4 * y, 255 - 2 * y, 255]);

/** Runs in the page. Gives two drawings for each use: loaded before the first frame, and after. */
async function drawAll([isOurs, only]) {
  const drawings = {};
  for (const [preset, table] of [
    ['color', uses.COLOR_USES],
    ['data', uses.DATA_USES],
  ]) {
    const colorSpace = preset === 'color' ? THREE.SRGBColorSpace : THREE.NoColorSpace;
    const loader = isOurs
      ? new MipmapLoader(renderer).withOptions({ preset })
      : new THREE.TextureLoader();
    const load = (onLoad, onError) =>
      Object.assign(loader.load('/a.png', onLoad, undefined, onError), { colorSpace });
    for (const [name, use] of Object.entries(table)) {
      if (!new RegExp(only).test(name)) continue;
      drawings[name] = [];
      // On WebGPURenderer, an early clone of TextureLoader's texture throws.
      const canBeEarly = isOurs || renderer.isWebGLRenderer || !name.includes('clone');
      for (const early of [false, canBeEarly]) {
        drawings[name].push(kit.toSrgbBytes(await uses.drawUse(renderer, use, load, early)));
      }
    }
  }
  return drawings;
}

describe.each(KINDS)('%s', (kind) => {
  test.each([
    ['three', '.', 27],
    ['three-oldest', 'background|env|clone', 8],
  ])(
    'every use draws as with TextureLoader (%s)',
    { timeout: 600_000 },
    async (three, only, count) => {
      const page = await open({ '/a.png': await png(picture), ...QUICK_ENVIRONMENTS }, { three });
      await page.evaluate(`(async () => {
      globalThis.uses = await import('/repo/test/support/texture-uses.js');
      globalThis.renderer = await kit.createRenderer('${kind}');
    })()`);
      const stock = await page.evaluate(drawAll, [false, only]);
      // Some uses make Three complain of any texture that has not arrived.
      const gistOf = (problem) => problem.replace(/\d+/g, '').split('\n')[0];
      const stockProblems = page.problems.splice(0).map(gistOf);
      const ours = await page.evaluate(drawAll, [true, only]);

      expect(Object.keys(ours)).toHaveLength(count);
      for (const [name, [late, early]] of Object.entries(ours)) {
        expect.soft(new Set(late).size, `${name} shows something`).toBeGreaterThan(10);
        expect.soft(largestDifference(late, stock[name][0]), name).toBeLessThanOrEqual(2);
        expect
          .soft(largestDifference(early, stock[name][1]), `${name}, early`)
          .toBeLessThanOrEqual(2);
      }
      expect(page.problems.filter((problem) => !stockProblems.includes(gistOf(problem)))).toEqual(
        [],
      );
    },
  );
});
