import { decodeImage } from '@mipwright/unplugin/bake';
import { describe, expect, test } from 'vitest';
import { baked, expectPicture, expectUnsupported } from './support/baked-texels.js';
import { writeExr } from './support/write-exr.js';

const size = [61, 37];
const red = (x) => (x >> 1) / 32;
const green = (_, y) => y / 64;
const blue = (x, y) => ((x + y) >> 3) / 16;
const alpha = (x) => 1 - (x >> 3) / 16;
const rgb = (x, y) => [red(x), green(x, y), blue(x, y), 1];
const rgba = (x, y) => rgb(x, y).with(3, alpha(x));
const colors = (prefix = '', [r, g, b] = 'RGB') => ({
  [prefix + r]: ['half', red],
  [prefix + g]: ['half', green],
  [prefix + b]: ['half', blue],
});
const flat = (names, value) =>
  Object.fromEntries(names.split(' ').map((name) => [name, ['half', () => value]]));

describe.each([
  ['rows', undefined],
  ['tiles', [48, 32]],
])('in %s', (_, tile) => {
  test.each([
    ...['none', 'zips', 'zip', 'piz', 'pxr24'].map((name) => [name, 0]),
    ...['dwaa', 'dwab'].map((name) => [name, 0.03]),
  ])('%s, with channels of three types', async (compression, within) => {
    const channels = {
      ...colors(),
      A: ['float', alpha],
      Z: ['float', () => 5],
      id: ['uint', (x) => 70_000 + (x >> 4)],
    };
    const file = writeExr({ size, channels, compression, tile });
    if (compression !== 'none') expect(file.length).toBeLessThan(18 * size[0] * size[1]);
    await expectPicture(file, size, rgba, { within });
  });

  // The compressors that these tests have for them shrink only halves.
  test.each([
    ['rle', 0],
    ['b44', 0.03],
    ['b44a', 0.03],
  ])('%s', async (compression, within) => {
    const channels = { ...colors(), ...flat('U V W', 0) };
    const file = writeExr({ size, channels, compression, tile });
    expect(file.length).toBeLessThan(12 * size[0] * size[1]);
    await expectPicture(file, size, rgb, { within });
  });
});

describe('channels', () => {
  const grey = (x) => [red(x), red(x), red(x), 1];
  test.each([
    ['R', { R: ['float', red] }, grey],
    ['Y', { Y: ['half', red] }, grey],
    ['Z', { Z: ['float', red] }, grey],
    ['A', { A: ['half', red] }, grey],
    ['Y and Z', { Y: ['half', red], ...flat('Z', 5) }, grey],
    ['a named height', { 'Layer.height': ['float', red] }, grey],
    ['Y and A', { Y: ['half', red], A: ['half', alpha] }, (x) => grey(x).with(3, alpha(x))],
    ['R and G', { R: ['half', red], G: ['half', green] }, (x, y) => rgb(x, y).with(2, 0)],
    ['X, Y and Z', colors('Normal.', 'XYZ'), rgb],
    ['long names', colors('', ['red', 'green', 'blue']), rgb],
    ['a layer after one without colour', { ...flat('A.Z Z', 5), ...colors('Diffuse.') }, rgb],
    ['the unnamed layer', { ...flat('AO.R AO.G AO.B', 1), ...colors() }, rgb],
    ["Blender's", { ...flat('V.AO.R V.AO.G V.AO.B', 1), ...colors('V.Combined.') }, rgb],
    ['full-size chroma', { Y: ['half', red], ...flat('RY BY', 0) }, grey],
  ])('%s', (_, channels, colorAt) => expectPicture(writeExr({ size, channels }), size, colorAt));

  test('of several layers the first is used, with a warning', async () => {
    const channels = { ...flat('a.R a.G a.B', 0.5), ...colors('b.') };
    const { data, warnings } = await baked(writeExr({ size, channels }));
    expect([...data.subarray(0, 4)]).toEqual([0.5, 0.5, 0.5, 1]);
    expect(warnings).toEqual([expect.stringContaining('the first, "a"')]);
  });

  test('the part with colour is used', () => {
    const depth = { name: 'depth', size, channels: flat('Z', 5) };
    const color = { name: 'color', size, channels: colors(), tile: [16, 16] };
    return expectPicture(writeExr(depth, color), size, rgb);
  });

  test('deep samples are laid over each other by depth', () => {
    const samples = (far, near) => ['float', (x) => (x === 0 ? [] : [far, near])];
    const channels = { Y: samples(1, 0.125), A: samples(1, 0.5), Z: samples(9, 2) };
    const file = writeExr({ size: [2, 2], channels, deep: true, compression: 'none' });
    return expectPicture(file, [2, 2], (x) => [0.625 * x, 0.625 * x, 0.625 * x, x]);
  });
});

test.each([
  ['inside', [16, 8]],
  ['past the top left of', [-9, -5]],
  ['past the bottom right of', [70, 40]],
  ['outside', [-200, 0]],
])('data %s the display window', (_, origin) => {
  const channels = { ...colors(), A: ['half', alpha] };
  const file = writeExr({ size, origin, display: [2, 1, 96, 64], channels });
  return expectPicture(file, [96, 64], (column, row) => {
    const [x, y] = [column + 2 - origin[0], row + 1 - origin[1]];
    return x >= 0 && y >= 0 && x < size[0] && y < size[1] ? rgba(x, y) : [0, 0, 0, 0];
  });
});

describe('premultiplied alpha', () => {
  const texel = (color, a) =>
    writeExr({ size: [2, 2], channels: { ...flat('R G B', color), ...flat('A', a) } });

  test.each([
    [{ preset: 'color' }, 1, false],
    [{ alpha: 'weighted' }, 1, false],
    [{ preset: 'color', premultiply: true }, 0.5, true],
    [{ preset: 'color', alpha: 'premultiplied' }, 0.5, true],
    [{ preset: 'color', alpha: 'independent' }, 0.5, false],
    [{ preset: 'data' }, 0.5, false],
    [{ preset: undefined }, 0.5, false],
  ])('%j gives %d', async (options, value, premultiplied) => {
    const expected = () => [value, value, value, 0.5];
    const image = await expectPicture(texel(0.5, 0.5), [2, 2], expected, options);
    expect(image.premultiplied).toBe(premultiplied);
  });

  test.each([{ preset: 'data' }, { preset: 'color', premultiply: true }])(
    'light under zero alpha reaches every level with %j',
    async (options) => {
      const { levels } = await baked(texel(2, 0), { ...options, type: 'float' });
      expect([...levels[1].data]).toEqual([2, 2, 2, 0]);
    },
  );

  test('and gets a warning where alpha is straight', async () => {
    const { warnings } = await baked(texel(2, 0), { preset: 'color' });
    expect(warnings).toEqual([expect.stringMatching(/4 texels.*alpha=premultiplied/)]);
  });

  test('decodeImage gives straight colour, and data as stored', async () => {
    const first = async (options) => (await decodeImage(texel(0.5, 0.5), options)).data[0];
    expect([await first(), await first({ colorSpace: 'linear' })]).toEqual([0x3c00, 0x3800]);
  });
});

test('other primaries get a warning, unless the file is data', async () => {
  const primaries = [0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767];
  const file = writeExr({ size, channels: colors(), primaries });
  expect((await baked(file, { preset: 'color' })).warnings).toEqual([
    expect.stringContaining('primaries'),
  ]);
  await expectPicture(file, size, rgb);
});

test.each([
  ['sub-sampled', { channels: { Y: ['half', red], RY: ['half', red, 2], BY: ['half', red, 2] } }],
  ['HTJ2K', { channels: colors(), compression: 'htj2k' }],
  ['channels first, second', { channels: flat('first second', 1) }],
])('%s is unsupported', (what, part) => expectUnsupported(writeExr({ size, ...part }), what));
