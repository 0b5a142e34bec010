// Atlases in PlayCanvas, each beside its own PNG.
import { expect, test } from 'vitest';
import { CORNERS, largestDifference } from '../../../../test/support/images.js';
import { expectQuarters } from './every-engine.js';

const QUARTER = { rect: [48, 40, 48, 40], pivot: [0.5, 0.5], border: [4, 4, 4, 4] };
const TOP_RIGHT = Array(4).fill(CORNERS.topRight.slice(0, 3)).flat();

export function testSheets(site, { readsPackedSheets = true } = {}) {
  test.each(['webgl', 'webgpu'])("on %s, frames are in the source's pixels", async (backend) => {
    const page = await site.open(backend);
    const [own, ...ours] = await page.evaluate(async (frame) => {
      const { pc } = kit;
      kit.register();
      const load = (url) => kit.loadAsset(url, { srgb: true, frames: { frame } }, 'textureatlas');
      const atlases = [await load('/atlas.png'), await load('/atlas.ktx2'), new pc.TextureAtlas()];
      atlases[2].texture = await kit.loadTexture('/atlas.png', { resize: 'none', maxSize: 48 });
      atlases[2].texture.srgb = true;
      atlases[2].frames = atlases[0].frames;
      return atlases.map((atlas) => ({
        size: [atlas.texture.width, atlas.texture.height],
        simple: kit.drawFrame(atlas, 'frame'),
        sliced: kit.drawFrame(atlas, 'frame', pc.SPRITE_RENDERMODE_SLICED),
      }));
    }, QUARTER);
    expectQuarters(own.simple, TOP_RIGHT, 4);
    for (const { size, simple, sliced } of ours) {
      expect(size).toEqual([96, 80]);
      expect(largestDifference(simple, own.simple)).toBeLessThanOrEqual(1);
      expectQuarters(sliced, TOP_RIGHT, 4);
    }
    // Halving for maxSize was asked for, so only the bake's resize is named.
    expect(page.problems).toEqual([expect.stringMatching(/atlas.ktx2.*96x80.*preset=sprite/)]);
  });

  if (!readsPackedSheets) return;
  test('a packed sheet that gives no size is measured by its source', async () => {
    const drawFrame = (image) => {
      const frames = { frame: { frame: { x: 48, y: 0, w: 48, h: 40 } } };
      site.files[`/${image}.json`] = JSON.stringify({ frames, meta: { image } });
      return site.page.evaluate(
        async (url) =>
          kit.drawFrame(await kit.loadAsset(url, { srgb: true }, 'textureatlas'), 'frame'),
        `/${image}.json`,
      );
    };
    const own = await drawFrame('atlas.png');
    expectQuarters(own, TOP_RIGHT, 4);
    expect(largestDifference(await drawFrame('atlas.ktx2'), own)).toBeLessThanOrEqual(1);
    expect(site.page.problems.splice(0)).toEqual([expect.stringContaining('preset=sprite')]);
  });
}
