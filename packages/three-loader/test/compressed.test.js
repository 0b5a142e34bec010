// Files that go through a KTX2Loader: our etc1s, and other tools' ETC1S and BCn.
import { createDefaultContainer, read, write } from 'ktx-parse';
import { NodeBasisEncoder } from 'ktx2-encoder';
import { describe, expect, test } from 'vitest';
import {
  bakeImage,
  largestDifference,
  noise,
  png,
  quarters,
} from '../../../test/support/images.js';
import { useBrowser } from '../../../test/support/pages.js';
import { eachRenderer, KINDS } from '../../../test/support/tiers.js';

const open = useBrowser();
const image = quarters(32);

/** 4x4 of BC1: red above, blue below. */
function bc1() {
  const container = Object.assign(createDefaultContainer(), {
    vkFormat: 131,
    pixelWidth: 4,
    pixelHeight: 4,
    levelCount: 1,
    levels: [
      { levelData: Uint8Array.of(0, 0xf8, 0x1f, 0, 0, 0, 0x55, 0x55), uncompressedByteLength: 8 },
    ],
  });
  Object.assign(container.dataFormatDescriptor[0], {
    colorModel: 128,
    transferFunction: 1,
    texelBlockDimension: [3, 3, 0, 0],
  });
  container.dataFormatDescriptor[0].bytesPlane[0] = 8;
  return write(container);
}

const files = {
  '/a.png': await png(image),
  '/ours.ktx2': await bakeImage(image, { encode: 'etc1s' }),
  '/bc1.ktx2': bc1(),
  '/theirs.ktx2': await new NodeBasisEncoder().encode(image.data, {
    isUASTC: false,
    generateMipmap: true,
    imageDecoder: async () => image,
  }),
};

eachRenderer(describe, KINDS)('%s', (kind) => {
  test("etc1s draws as its PNG does, through our loader and through Three's own", async () => {
    const page = await open({ ...files });
    const seen = await page.evaluate(async (kind) => {
      const renderer = await kit.createRenderer(kind);
      const ktx2 = await kit.ktx2Loader(renderer);
      const loader = new MipmapLoader(renderer).setKTX2Loader(ktx2);
      const textures = await Promise.all([
        loader.loadAsync('/a.png'),
        loader.loadAsync('/ours.ktx2'),
        ktx2.loadAsync('/ours.ktx2'),
        loader.withOptions({ maxSize: 8 }).loadAsync('/ours.ktx2'),
      ]);
      const pictures = [];
      for (const texture of textures) pictures.push(await kit.draw(renderer, texture, 8));
      return { pictures, levels: textures.map(({ mipmaps }) => mipmaps.length) };
    }, kind);
    const [right, ours, stock, limited] = seen.pictures;
    expect(seen.levels).toEqual([6, 6, 6, 4]);
    expect(largestDifference(ours, right)).toBeLessThan(10);
    expect(stock).toEqual(ours);
    expect(limited).toEqual(ours);
    expect(page.problems).toEqual([]);
  });

  test.each(['/theirs.ktx2', '/bc1.ktx2'])('%s draws as through KTX2Loader', async (url) => {
    const page = await open({ ...files });
    const seen = await page.evaluate(
      async ([kind, url]) => {
        const renderer = await kit.createRenderer(kind);
        const ktx2 = await kit.ktx2Loader(renderer);
        const loader = new MipmapLoader(renderer);
        const why = (loading) => loading.catch((error) => error.message);
        const unset = await why(loader.loadAsync(url));
        loader.setKTX2Loader(ktx2);
        const pictures = [];
        for (const each of [ktx2, loader, loader.withOptions({ flipY: false })]) {
          pictures.push(await kit.draw(renderer, await each.loadAsync(url), 32));
        }
        return {
          unset,
          pictures,
          flipped: await why(loader.withOptions({ flipY: true }).loadAsync(url)),
        };
      },
      [kind, url],
    );
    const [stock, ...ours] = seen.pictures;
    expect(stock.slice(0, 4)).not.toEqual(stock.slice(-4));
    expect(ours).toEqual([stock, stock]);
    expect(seen.unset).toMatch(/(ETC1S|BC1).*setKTX2Loader/);
    expect(seen.flipped).toMatch(/cannot be flipped/);
    expect(page.problems).toEqual([expect.stringMatching(/cannot be flipped/)]);
  });
});

test('etc1s levels above the limit are not waited for', async () => {
  const file = await bakeImage(noise(128, 128), { encode: 'etc1s' });
  const front = file.subarray(0, file.length - read(file).levels[0].levelData.length);
  const page = await open({ '/cut.ktx2': (_, response) => response.write(front) });
  const width = await page.evaluate(async () => {
    const renderer = await kit.createRenderer('webgl');
    const loader = new MipmapLoader(renderer).setKTX2Loader(await kit.ktx2Loader(renderer));
    return (await loader.withOptions({ maxSize: 64 }).loadAsync('/cut.ktx2')).image.width;
  });
  expect(width).toBe(64);
});

test("a cached file that Three's KTX2Loader takes away, before or during our load, still loads", async () => {
  const page = await open({ ...files });
  const seen = await page.evaluate(async () => {
    THREE.Cache.enabled = true;
    const renderer = await kit.createRenderer('webgl');
    const ktx2 = await kit.ktx2Loader(renderer);
    const loader = new MipmapLoader(renderer).setKTX2Loader(ktx2);
    const cached = () => THREE.Cache.get('file:/ours.ktx2');
    const stock = await ktx2.loadAsync('/ours.ktx2');
    const wasTaken = cached().byteLength === 0;
    const after = await loader.loadAsync('/ours.ktx2');
    const loading = loader.loadAsync('/ours.ktx2');
    structuredClone(cached(), { transfer: [cached()] });
    return { wasTaken, levels: [stock, after, await loading].map(kit.cpuLevels) };
  });
  expect(seen).toEqual({ wasTaken: true, levels: Array(3).fill(seen.levels[0]) });
  expect(page.problems).toEqual([]);
});
