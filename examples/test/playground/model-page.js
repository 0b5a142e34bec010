import { afterEach, beforeAll, expect, test } from 'vitest';
import {
  bakeImage,
  CORNERS,
  flat,
  folderWith,
  png,
  quarters,
} from '../../../test/support/images.js';
import { quadModel, toGlb, toGltf } from '../../../test/support/models.js';
import { RELEASE } from '../../../test/support/tiers.js';
import { withDraco, withMeshopt } from '../support/packed-models.js';
import { difference, isLeafGreen, meanColor, pixelsOf, shareOf } from '../support/pixels.js';
import { choose, drop, memoryOf, pickSample, settled, spyOnGpu } from '../support/site.js';

const UNLIT = {
  pbrMetallicRoughness: { baseColorTexture: { index: 0 } },
  extensions: { KHR_materials_unlit: {} },
};
const WHOLE = [0, 0, 1, 1];
/** Inside the quad's top left quarter, on the stock side, and its top right, on ours. */
const QUARTERS = [
  [0.4, 0.3, 0.45, 0.4],
  [0.55, 0.3, 0.6, 0.4],
];

const unlitQuad = (image, more) =>
  quadModel([image], [UNLIT], { extensionsUsed: ['KHR_materials_unlit'], ...more });

export function testModelPage(site) {
  let page;
  let liveBytes;
  const requests = [];
  beforeAll(async () => {
    page = await site.open('');
    await settled(page);
    liveBytes = await spyOnGpu(page, '#upgraded-view');
    page.on('request', (request) => requests.push(request.url()));
  });
  afterEach(() => {
    expect(page.problems.splice(0)).toEqual([]);
    const isOurs = (url) => url.startsWith(site.url) || /^(blob|data):/.test(url);
    expect(requests.filter((url) => !isOurs(url))).toEqual([]);
  });

  const text = (selector) => page.textContent(selector);
  const rows = () =>
    page.$$eval('#textures tr', (all) =>
      all.map(({ cells }) =>
        [...cells].map((cell) => Number(cell.querySelector('data')?.value) || cell.textContent),
      ),
    );
  const picture = async () => (await pixelsOf(page.locator('#views'), WHOLE))[0];

  async function setBudget(mebibytes) {
    await page.fill('[name=budget]', mebibytes);
    await page.keyboard.press('Tab');
    await settled(page);
  }

  async function expectQuarters() {
    expect(await text('#problem')).toBe('');
    const colors = (await pixelsOf(page.locator('#views'), ...QUARTERS)).map(meanColor);
    expect(difference(colors, [CORNERS.topLeft, CORNERS.topRight])).toBeLessThan(2);
  }

  test('the figures of a dropped model are what the GPU was asked for', async () => {
    const images = [quarters(256), flat([128, 128, 255, 255], 128), quarters(300, 258)];
    const material = {
      name: 'wall',
      pbrMetallicRoughness: { baseColorTexture: { index: 0 } },
      normalTexture: { index: 1 },
      occlusionTexture: { index: 2 },
    };
    const model = quadModel(await Promise.all(images.map(png)), [material]);
    await drop(page, { 'wall.glb': toGlb(model) });
    expect(await text('#timing')).toMatch(/^wall\.glb: 3 of 3 textures upgraded in \d+\sms$/);

    // The page holds both sides. Under compress=false they are equal, which gives the stock's.
    await choose(page, 'compress', 'false');
    const stock = (await liveBytes()) / 2;
    const sums = [];
    async function expectFigures() {
      const upgraded = (await liveBytes()) - stock;
      expect(await memoryOf(page)).toEqual([stock, upgraded]);
      const all = await rows();
      const sumOf = (column) => all.reduce((sum, row) => sum + row[column], 0);
      expect([sumOf(4), sumOf(5)]).toEqual([stock, upgraded]);
      sums.push(upgraded);
    }
    await expectFigures();

    await choose(page, 'compress', 'small');
    await expectFigures();
    expect(await text('#code')).toContain("renderer, { compress: 'small' });");

    await choose(page, 'compress', 'true');
    await expectFigures();
    expect((await rows()).map((row) => row.slice(0, 4))).toEqual([
      ['wall map', 'colour', '256×256', 'BC7'],
      ['wall aoMap', 'data', '300×260', 'BC7'],
      ['wall normalMap', 'normal map', '128×128', 'BC5'],
    ]);
    expect(await text('#saving')).toBe('75% less');

    await setBudget('0.125');
    await expectFigures();
    expect(await text('#code')).toContain('renderer, { budget: 0.125 * 2 ** 20 });');
    const [, small, compressed, budgeted] = sums;
    expect(small).toBeLessThan(compressed * 0.6);
    expect(budgeted).toBeLessThanOrEqual(2 ** 17);
    expect(await text('#shortfall')).toBe('');

    await setBudget('0.001');
    expect(await text('#shortfall')).toContain('The budget cannot be met');
    expect(page.problems.splice(0)).toEqual([expect.stringContaining('cannot be met')]);
    await setBudget('');
  });

  test('a texture that is left says why, and names stay text', RELEASE, async () => {
    const textures = [{ source: 0, sampler: 0, name: '<b>pixel art</b>' }];
    const model = unlitQuad(await png(quarters(128)), {
      textures,
      samplers: [{ magFilter: 9728 }],
    });
    await drop(page, { "<b>o'k.glb": toGlb(model) });
    const [[name, , , format, before, after]] = await rows();
    expect(name).toBe('<b>pixel art</b>Left as it was. It is magnified with NEAREST.');
    expect([format, before, after]).toEqual(['RGBA8', await liveBytes(), before]);
    expect(await text('#timing')).toContain("<b>o'k.glb: 0 of 1 texture");
    expect(await text('#code')).toContain(String.raw`loadAsync('/%3Cb%3Eo\'k.glb')`);
    expect(await page.locator('main b').count()).toBe(0);
  });

  test('a .gltf finds its files, loose or in its folder', RELEASE, async () => {
    const model = unlitQuad('../maps/red%20wall.png');
    const [gltf, image] = [toGltf(model, 'quad.bin'), await png(quarters(128))];
    await drop(page, { 'red wall.png': image, 'quad.bin': model.binary, 'loose.gltf': gltf });
    await expectQuarters();

    const folder = folderWith({
      'scene/nested.gltf': gltf,
      'scene/quad.bin': model.binary,
      'maps/red wall.png': image,
      'backup/red wall.png': await png(flat([0, 0, 0, 255])),
    });
    await page.setInputFiles('#folder', folder);
    await page.locator('#timing', { hasText: 'nested.gltf' }).waitFor();
    await expectQuarters();

    // Only a real drag can bring a folder.
    await drop(page, { 'black.glb': toGlb(unlitQuad(await png(flat([0, 0, 0, 255])))) });
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await session.send('Input.dispatchDragEvent', { type, x: 100, y: 300, data });
    await page.locator('#timing', { hasText: 'nested.gltf' }).waitFor();
    await expectQuarters();
  });

  test('Draco, meshopt and Basis are decoded', RELEASE, async () => {
    const image = await png(quarters(128));
    await drop(page, { 'draco.glb': toGlb(await withDraco(unlitQuad(image))) });
    await expectQuarters();
    expect(await text('#code')).toContain('setDRACOLoader');
    await drop(page, { 'meshopt.glb': toGlb(await withMeshopt(unlitQuad(image))) });
    await expectQuarters();

    const basis = unlitQuad('map.ktx2', {
      textures: [{ extensions: { KHR_texture_basisu: { source: 0 } } }],
      extensionsUsed: ['KHR_materials_unlit', 'KHR_texture_basisu'],
    });
    const map = await bakeImage(quarters(), { encode: 'uastc', flipY: false });
    await drop(page, { 'basis.glb': toGlb(basis), 'map.ktx2': map });
    await expectQuarters();
    expect((await rows())[0][0]).toContain('It is already compressed.');
  });

  test('a bad file gets a message, and the last model stays', RELEASE, async () => {
    const model = unlitQuad(await png(quarters(128)));
    const good = toGlb(model);
    await drop(page, { 'good.glb': good });
    const cases = {
      'notes.glb': ['These are words.', 'It is not a glTF model.'],
      'empty.glb': ['', 'It is not a glTF model.'],
      'cut.glb': [good.subarray(0, good.length - 40), 'The file is cut short.'],
      'cut.gltf': ['{"asset":', 'It is damaged, or is not glTF 2.0.'],
      'bare.gltf': ['{"asset":{"version":"2.0"}}', 'Its scene has nothing to draw.'],
      'alone.gltf': [toGltf(model, 'quad.bin'), 'It needs quad.bin.'],
      'wall.png': [await png(quarters()), 'This page takes a .glb'],
    };
    for (const [name, [contents, message]] of Object.entries(cases)) {
      await drop(page, { [name]: contents });
      expect(await text('#problem')).toContain(`Cannot show ${name}. ${message}`);
    }
    await choose(page, 'compress', 'true');
    expect(await text('#timing')).toContain('good.glb');
    await expectQuarters();
  });

  test('an image that is absent or damaged is named, and not downloaded', RELEASE, async () => {
    const url = new URL('/outside/map.png', site.url).href;
    await drop(page, { 'linked.glb': toGlb(unlitQuad(url)) });
    expect(await text('#problem')).toContain(`It is shown without ${url}.`);
    await drop(page, { 'damaged.glb': toGlb(unlitQuad('map.png')), 'map.png': 'No pixels.' });
    expect(await text('#problem')).toBe('It is shown without map.png, which cannot be decoded.');
    expect(page.problems.splice(0)).toEqual([expect.stringContaining("Couldn't load texture")]);
  });

  test('the difference is black where the two sides match', RELEASE, async () => {
    await drop(page, { 'quad.glb': toGlb(unlitQuad(await png(quarters(128)))) });
    await choose(page, 'compress', 'false');
    await page.getByText('Difference', { exact: true }).click();
    const belowLabel = async () => (await pixelsOf(page.locator('#views'), [0, 0.2, 1, 0.95]))[0];
    const isBright = (pixel) => Math.max(...pixel) > 64;
    expect(shareOf(await belowLabel(), isBright)).toBe(0);
    await pickSample(page, 'Garden');
    expect(shareOf(await belowLabel(), isBright)).toBeGreaterThan(0.03);
    await page.getByText('Wipe', { exact: true }).click();
  });

  test('the keyboard works the camera and the wipe, at phone width', RELEASE, async () => {
    await pickSample(page, 'Garden');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    await page.focus('nav a:last-child');
    const reached = [];
    while (reached.length < 9) {
      await page.keyboard.press('Tab');
      const focused = page.locator(':focus');
      reached.push(
        await focused.evaluate(({ name, id, textContent }) => name || id || textContent),
      );
    }
    expect(reached.join()).toBe('sample,file,folder,mode,views,wipe,compress,budget,Copy code');

    const leavesAfter = async (key) => {
      await page.press('#wipe', key);
      const [crowns] = await pixelsOf(page.locator('#views'), [0, 0.16, 1, 0.5]);
      return shareOf(crowns, isLeafGreen);
    };
    expect(await leavesAfter('Home')).toBeGreaterThan(3 * (await leavesAfter('End')));

    await page.focus('#views');
    for (const [key, back] of [
      ['ArrowLeft', 'ArrowRight'],
      ['-', '+'],
    ]) {
      const before = await picture();
      await page.keyboard.press(key);
      expect(difference(before, await picture())).toBeGreaterThan(1);
      await page.keyboard.press(back);
      expect(difference(before, await picture())).toBeLessThan(0.1);
    }
  });
}
