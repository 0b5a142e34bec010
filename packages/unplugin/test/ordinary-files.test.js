import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeShared, shared } from '../../../test/support/shared.js';
import { baked, expectPicture, expectUnsupported } from './support/baked-texels.js';

const file = (name) => readFileSync(shared(`ordinary-files/${name}`));
const texelOf = ({ data, width }, x, y) => [...data.subarray(4 * (y * width + x)).subarray(0, 4)];

describeShared("other programs' files", () => {
  test.each([
    ['grey-float.tif', 'grey', 0.2],
    ['grey-double.tif', 'grey', 0.2],
    ['grey-int16.tif', 'grey', 0.01],
    ['rgb-uint32.tif', 'rgb', 0.01],
    ['rgba-and-mask.tif', 'rgba', 0],
    ['cmyk-16-bit.tif', 'rgb', 0.1],
    ['os2.bmp', 'rgb', 0],
    ['rgb-and-depth-piz.exr', 'rgb', 0.2],
    ['half-rgb-float-alpha.exr', 'rgba', 0.2],
    ['grey-alpha.exr', 'grey-alpha', 0.2],
    ['only-r.exr', 'grey', 0.2],
    ['layered-names.exr', 'rgb', 0.2],
    ['bottom-up.hdr', 'rgb', 1.1],
    ['no-format-line.hdr', 'rgb', 1.1],
    ['trailing-byte.hdr', 'rgb', 1.1],
    ['tiled-dwaa.exr', 'rgb', 6, [61, 31]],
    ['gamma-1.png', 'rgb', 0],
    ['cicp-p3.png', 'rgb', 0],
  ])('%s is as %s', async (name, twin, steps, size = [64, 32]) => {
    const clean = await baked(file(`clean-${twin}.png`));
    await expectPicture(file(name), size, (x, y) => texelOf(clean, x, y), { within: steps / 255 });
  });

  test('those with values of their own', async () => {
    const at = async (name, x, y, options) => texelOf(await baked(file(name), options), x, y);
    expect((await at('height-in-metres.tif', 0, 0, { type: 'float' }))[0]).toBe(1234.5);
    expect(await at('premultiplied.exr', 0, 0, { preset: 'color' })).toEqual([1, 1, 1, 0.5]);
    expect(await at('cropped.exr', 15, 8)).toEqual([0, 0, 0, 0]);
    expect((await at('cropped.exr', 20, 9))[0]).toBeCloseTo(90 / 255);
    expect((await at('argb1555.bmp', 20, 5)).map((value) => Math.round(255 * value))).toEqual([
      90, 49, 57, 255,
    ]);
  });

  test.each(['cropped.exr', 'exif-rotated.webp', 'viewbox-only.svg'])(
    '%s is 64x32',
    async (name) => {
      expect(await baked(file(name))).toMatchObject({ width: 64, height: 32 });
    },
  );

  test('those that cannot be read say why', async () => {
    await expectUnsupported(file('lab.tif'), 'Lab');
    await expectUnsupported(file('zstd.tif'), 'ZSTD');
    await expectUnsupported(file('Rec709_YC.exr'), 'sub-sampled');
    await expect(baked(file('cut-short.hdr'))).rejects.toThrow(/truncated/);
    expect((await baked(file('linked-image.svg'))).warnings).toEqual([
      expect.stringContaining('svg_ref.png'),
    ]);
  });
});
