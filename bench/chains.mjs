// Full chains in Node, on one thread, beside the peers.
import { buildMipmaps } from '@mipwright/core';
import { createGlu, GL } from '@mipwright/core/glu';
import { FORMATS, TYPES } from '../packages/core/dist/pixels/formats.js';
import { noiseOf, printTable, race, timed } from './measure.mjs';
import { picaChain, sharpChain, startLibGlu } from './peers.mjs';

export function imageOf({
  width = 2048,
  height = 2048,
  depth = 1,
  format = 'rgba',
  type = 'unsigned_byte',
} = {}) {
  const texelBytes =
    TYPES[type].array.BYTES_PER_ELEMENT *
    (TYPES[type].fields ? 1 : FORMATS[format].channels.length);
  return {
    data: noiseOf(type, width * height * depth * texelBytes),
    width,
    height,
    depth,
    format,
    type,
  };
}

export const ours = (image, options) =>
  timed(() => buildMipmaps(image, { ...options, shareBase: true }));

const ratios = ({ ours: ms, ...peers }) => ({
  ms,
  ...Object.fromEntries(Object.entries(peers).map(([name, time]) => [`÷ ${name}`, ms / time])),
});

export async function rgba8() {
  const libGlu = startLibGlu();
  const [square, photo] = [imageOf(), imageOf({ width: 2000, height: 1500 })];
  const rows = [];
  for (const [work, image, options] of [
    ['data, box', square, { preset: 'data' }],
    ['color, box', square, { preset: 'color' }],
    ['color, mitchell', square, { preset: 'color', filter: 'mitchell' }],
    ['color, 2000x1500 rescaled', photo, { preset: 'color' }],
    ["color, 2000x1500, resize: 'none'", photo, { preset: 'color', resize: 'none' }],
  ]) {
    const contenders = {
      ours: ours(image, options),
      libGLU: !options.filter && !options.resize && libGlu.chain(image),
      sharp: sharpChain(image, options),
      pica: picaChain(image, options),
      copy: timed(() => image.data.slice()),
    };
    rows.push({ work, ...ratios(await race(contenders)) });
  }
  libGlu.stop();
  printTable("RGBA8 noise, 2048x2048 unless said: our time as a share of each peer's", rows);
}

export async function presets() {
  const image = imageOf();
  // Noise has next to no transparent texels. Foliage is mostly those, in patches.
  const leaves = {
    ...image,
    data: image.data.map((byte, i) =>
      i % 4 < 3 ? byte : Math.sin((i % 8192) / 90) * Math.sin(i / 200000) > 0.3 ? 255 : 0,
    ),
  };
  const { color, ...others } = await race({
    color: ours(image, { preset: 'color' }),
    'cutout, noise': ours(image, { preset: 'cutout' }),
    'cutout, 70% transparent': ours(leaves, { preset: 'cutout' }),
    normal: ours(image, { preset: 'normal' }),
  });
  printTable(
    'Presets',
    Object.entries(others).map(([work, ms]) => ({ work, ms, '÷ our color box': ms / color })),
  );
}

export async function kinds() {
  const libGlu = startLibGlu();
  const glu = createGlu({ maxTextureSize: 65536, texImage() {} });
  const viaGlu = ({ data, width, height, depth, format, type }) => {
    const sides = [width, height, depth].filter((side) => side > 1);
    const build = glu[`gluBuild${sides.length}DMipmaps`];
    return timed(() =>
      build(
        GL[`TEXTURE_${sides.length}D`],
        GL.RGBA,
        ...sides,
        GL[format.toUpperCase()],
        GL[type.toUpperCase()],
        data,
      ),
    );
  };
  const cases = [
    ...['red', 'luminance_alpha', 'rgb', 'bgra'].map((format) => ({ format })),
    // libGLU has no halves.
    ...Object.keys(TYPES)
      .filter((type) => !['bitmap', 'half_float'].includes(type))
      .map((type) => ({ type, format: TYPES[type].fields?.length === 3 ? 'rgb' : 'rgba' })),
    { format: 'luminance', type: 'bitmap' },
    { width: 65536, height: 1 },
    { width: 128, height: 128, depth: 128 },
    { width: 2000, height: 1500 },
    { width: 2000, height: 1500, format: 'luminance' },
    { width: 2000, height: 1500, type: 'unsigned_int' },
  ];
  const rows = [];
  for (const kind of cases) {
    const image = imageOf(kind);
    const times = await race(
      { ours: ours(image, {}), glu: viaGlu(image), libGLU: libGlu.chain(image) },
      7,
      2,
    );
    const size = [image.width, image.height, image.depth].filter((side) => side > 1).join('x');
    rows.push({
      image: `${size} ${image.format} ${image.type}`,
      ms: times.ours,
      '÷ libGLU': times.ours / times.libGLU,
      'glu entry ÷ libGLU': times.glu / times.libGLU,
    });
  }
  libGlu.stop();
  printTable('Other formats, types and dimensions, under data', rows);
}
