import { buildMipmaps } from '@mipwright/core';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { photoLike, pixels, png, psnr, quarters } from '../../../test/support/images.js';
import {
  choose,
  drop,
  memoryOf,
  pickSample,
  settled,
  spyOnGpu,
  unfoldOptions,
} from '../support/site.js';

export function testImageFigures(site) {
  let page;
  let liveBytes;
  beforeAll(async () => {
    page = await site.open('playground/');
    await settled(page);
    liveBytes = [await spyOnGpu(page, '#gpu-view'), await spyOnGpu(page, '#mipwright-view')];
  });
  afterEach(() => expect(page.problems.splice(0)).toEqual([]));

  const text = (selector) => page.textContent(selector);
  const decibels = async () => Number(/([\d.]+)\sdB/.exec(await text('#error'))[1]);
  const dropPhoto = async (width, height) =>
    drop(page, { 'photo.png': await photoLike(width, height).png().toBuffer() });

  test('the rarer controls are folded away', async () => {
    expect(await page.locator('#options [name]:visible').count()).toBe(6);
    await unfoldOptions(page);
    expect(await page.locator('#options [name]:visible').count()).toBe(22);
  });

  test('it says when the levels gain nothing, and only then', async () => {
    expect(await text('#gain')).toContain('differ from the GPU’s');
    for (const width of [128, 150]) {
      await dropPhoto(width, 128);
      expect(await text('#gain')).toContain('gain nothing');
    }
    await choose(page, 'filter', 'lanczos');
    expect(await text('#gain')).toContain('differ from the GPU’s');
  });

  test('the memory is what the GPU was asked for', async () => {
    await dropPhoto(150, 128);
    for (const [compress, format] of Object.entries({ false: 'Off', true: 'BC7', small: 'BC1' })) {
      await choose(page, 'compress', compress);
      expect(await memoryOf(page)).toEqual([await liveBytes[0](), await liveBytes[1]()]);
      expect(await text('#error')).toContain(format);
    }
    expect(await text('#loader-line')).toContain("resize: 'nearest', compress: 'small' })");
    await choose(page, 'resize', 'none');
    expect(await text('#error')).toContain('150×128 is not whole blocks');
  });

  test('the error is that of the blocks that were uploaded', async () => {
    await dropPhoto(128, 128);
    await page.evaluate(() => {
      const gl = document.querySelector('#mipwright-view').getContext('webgl2');
      const upload = gl.compressedTexSubImage2D.bind(gl);
      gl.compressedTexSubImage2D = (...given) => {
        if (given[1] === 0) globalThis.blocks = [...given.at(-1)];
        upload(...given);
      };
    });
    await choose(page, 'compress', 'small');
    const decoded = decodeBc1(Buffer.from(await page.evaluate(() => blocks)), 128);
    const data = await photoLike(128).ensureAlpha().raw().toBuffer();
    const [base] = buildMipmaps({ data, width: 128, height: 128 }, { flipY: true }).levels;
    const small = await decibels();
    expect(Math.abs(small - psnr(decoded.data, base.data))).toBeLessThan(0.2);
    await choose(page, 'compress', 'true');
    expect(await decibels()).toBeGreaterThan(small + 1);
  });

  test('an array is compressed too', async () => {
    await drop(page, { 'sheet.png': await png(quarters(256)) });
    await choose(page, 'scene', 'tiles');
    await page.fill('[name=tiles]', '2,2');
    await page.keyboard.press('Enter');
    await settled(page);
    await choose(page, 'layout', 'array');
    await choose(page, 'compress', 'true');
    expect(await text('#problem')).toBe('');
    expect(await text('#error')).toMatch(/^BC7, (with no error|[5-9]\d\.\d\sdB)/);
    await pickSample(page, 'Tile array');
    await choose(page, 'compress', 'true');
    expect(await text('#error')).toContain('no side is above 64');
  });

  test('a normal map is known by its pixels, whatever its name', async () => {
    const ripples = pixels(128, 128, (x, y) => {
      const [nx, ny] = [Math.sin(x / 4) / 2, Math.sin(y / 4) / 2];
      const z = Math.sqrt(1 - nx * nx - ny * ny);
      return [...[nx, ny, z].map((value) => Math.round(127.5 * (value + 1))), 255];
    });
    await drop(page, { 'a.png': await png(ripples) });
    expect(await page.inputValue('[name=preset]')).toBe('normal');
    await choose(page, 'compress', 'true');
    expect(await decibels()).toBeGreaterThan(40);
    await drop(page, { 'normal day.png': await png(quarters()) });
    expect(await page.inputValue('[name=preset]')).toBe('color');
  });
}

/** Of opaque blocks. */
function decodeBc1(blocks, side) {
  const colorOf = (bits) =>
    [(bits >> 11) / 31, ((bits >> 5) & 63) / 63, (bits & 31) / 31].map((value) => value * 255);
  return pixels(side, side, (x, y) => {
    const at = 8 * ((y >> 2) * (side / 4) + (x >> 2));
    const [first, second] = [blocks.readUInt16LE(at), blocks.readUInt16LE(at + 2)];
    const index = (blocks[at + 4 + (y & 3)] >> (2 * (x & 3))) & 3;
    const share = (first > second ? [0, 1, 1 / 3, 2 / 3] : [0, 1, 1 / 2])[index];
    const [from, to] = [colorOf(first), colorOf(second)];
    return [...from.map((value, i) => Math.round(value + (to[i] - value) * share)), 255];
  });
}
