// Sheets, Spine atlases and bitmap fonts in PixiJS, each beside its own PNG.
import { expect, test } from 'vitest';
import { expectQuarters } from './every-engine.js';

export function testSheets(site) {
  /** Serves a Spine atlas whose one region is its whole page, and draws it small. */
  function drawSpine(image, { pma = false, side = 64, size = 8 } = {}) {
    const url = `/${Object.keys(site.files).length}.atlas`;
    site.files[url] = [
      image,
      `size: ${side}, ${side}`,
      'filter: MipMapLinearLinear, Linear',
      `pma: ${pma}`,
      'page',
      `bounds: 0, 0, ${side}, ${side}`,
    ].join('\n');
    // Spine passes the query on to the page, so that no two atlases share a texture.
    return site.page.evaluate(
      (load) => kit.drawSkeleton(...load),
      [`${url}?${url.slice(1)}`, size],
    );
  }

  test("a premultiplied Spine atlas is as bright as its PNG's, or gets a warning", async () => {
    const own = await drawSpine('columns.png', { pma: true });
    expectQuarters(own, Array(12).fill(128));
    for (const image of ['columns.ktx2', 'columns.mipw']) {
      expectQuarters(await drawSpine(image, { pma: true }), Array(12).fill(own[0]));
    }
    expectQuarters(await drawSpine('columns-plain.ktx2'), Array(12).fill(own[0]));
    expect(site.page.problems).toEqual([]);
    await drawSpine('columns-plain.ktx2', { pma: true });
    expect(site.page.problems.splice(0)).toEqual([
      expect.stringContaining('alpha=premultiplied-srgb'),
    ]);
  });

  test("Spine's mipmap filter leaves our levels in place", async () => {
    const small = { side: 32, size: 4 };
    const ours = await site.page.evaluate(async () =>
      kit.draw(await kit.loadTexture('/noise.ktx2'), 4),
    );
    expect(await drawSpine('noise.ktx2', small)).toEqual(ours);
    expect(await drawSpine('noise.png', small)).not.toEqual(ours);
  });

  test('a resized page of a Spine atlas gets a warning', async () => {
    await drawSpine('atlas.ktx2');
    expect(site.page.problems.splice(0)).toEqual([expect.stringContaining('preset=sprite')]);
  });

  test("a frame of a sheet baked as a sprite is the PNG's, pixel for pixel", async () => {
    const drawFrame = (image) => {
      const frames = { [image]: { frame: { x: 101, y: 53, w: 32, h: 32 } } };
      site.files[`/${image}.json`] = JSON.stringify({ frames, meta: { image } });
      return site.page.evaluate(
        async (image) => kit.draw((await kit.pixi.Assets.load(`/${image}.json`)).textures[image]),
        image,
      );
    };
    expect(await drawFrame('sheet.ktx2')).toEqual(await drawFrame('sheet.png'));
  });

  test('Assets chooses among baked files by resolution, as among PNGs', async () => {
    const files = { png: '/picture.png', ktx2: '/picture.ktx2', mipw: '/picture-source.mipw' };
    for (const [end, file] of Object.entries(files)) {
      for (const scale of [1, 2, 3]) site.files[`/hero@${scale}x.${end}`] = site.files[file];
    }
    const page = await site.open();
    const widths = await page.evaluate(async (ends) => {
      const { Assets } = kit.pixi;
      kit.register();
      await Assets.init({ texturePreference: { resolution: 2 } });
      const load = (end) => Assets.load({ alias: end, src: `/hero@{1,2,3}x.${end}` });
      return (await Promise.all(ends.map(load))).map(({ width }) => width);
    }, Object.keys(files));
    expect(widths).toEqual([16, 16, 16]);
  });

  test("a distance field font's page has no mipmaps, as its PNG has none", async () => {
    const levelsOf = (image, field) => {
      const url = `/${image}-${field}.fnt`;
      site.files[url] = `<font><info face="${url}" size="16"/><common lineHeight="16" base="16"/>
        <pages><page id="0" file="${image}"/></pages>
        <distanceField fieldType="${field}" distanceRange="4"/>
        <chars><char id="65" x="0" y="0" width="16" height="16" xadvance="16" page="0"/></chars>
      </font>`;
      return site.page.evaluate(async (url) => {
        const [{ texture }] = (await kit.pixi.Assets.load(`${url}?${url.slice(1)}`)).pages;
        kit.draw(texture);
        return texture.source.mipLevelCount;
      }, url);
    };
    expect(await levelsOf('picture.png', 'msdf')).toBe(1);
    expect(await levelsOf('picture.ktx2', 'msdf')).toBe(1);
    expect(await levelsOf('picture.ktx2', 'none')).toBe(6);
  });
}
