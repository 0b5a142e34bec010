// Full chains in Node, on one thread, beside the peers.

import { buildMipmaps } from '@mipwright/core';
import { createGlu, GL } from '@mipwright/core/glu';
import { FORMATS, TYPES } from '../packages/core/dist/pixels/formats.js';
import { noiseOf, printTable, raceFully, timed } from './measure.mjs';
import { picaChain, sharpChain, startLibGlu } from './peers.mjs';
import { surface } from './photos.mjs';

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
  timed(() => buildMipmaps(image, { shareBase: true, ...options }));

const msOf = ({ best, median }) => ({ 'best ms': best, 'median ms': median });

/** An opaque picture with detail at every scale. */
async function photoOf(width = 2048, height = 2048) {
  const picture = (await surface(2048, 1)).extract({ left: 0, top: 0, width, height });
  return {
    ...imageOf({ width, height }),
    data: new Uint8Array(await picture.ensureAlpha().raw().toBuffer()),
  };
}

export async function rgba8() {
  const libGlu = startLibGlu();
  const pictures = { noise: imageOf(), photo: await photoOf() };
  const odd = await photoOf(2000, 1500);
  const cases = [
    ...[{ preset: 'data' }, { preset: 'color' }, { preset: 'color', filter: 'mitchell' }].flatMap(
      (options) =>
        Object.entries(pictures).map(([name, image]) => [
          `${options.preset}, ${options.filter ?? 'box'}, ${name}`,
          image,
          options,
        ]),
    ),
    ['color, 2000x1500 photo, rescaled', odd, { preset: 'color' }],
    ["color, 2000x1500 photo, resize: 'none'", odd, { preset: 'color', resize: 'none' }],
  ];
  const rows = [];
  for (const [work, image, options] of cases) {
    const { shared, copied, ...peers } = await raceFully({
      shared: ours(image, options),
      copied: ours(image, { ...options, shareBase: false }),
      libGLU: !options.filter && !options.resize && libGlu.chain(image),
      sharp: sharpChain(image, options),
      pica: picaChain(image, options),
    });
    const speeds = Object.entries(peers).map(([name, { best }]) => [
      `times as fast as ${name}`,
      best / shared.best,
    ]);
    rows.push({
      work,
      ...msOf(shared),
      'best ms, shareBase: false': copied.best,
      ...Object.fromEntries(speeds),
      'time ÷ sharp': shared.best / peers.sharp.best,
    });
  }
  libGlu.stop();
  printTable('RGBA8, 2048x2048 unless said, by the best of 15', rows);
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
  const contenders = {
    'cutout, noise': ours(image, { preset: 'cutout' }),
    'cutout, 70% transparent': ours(leaves, { preset: 'cutout' }),
    'foliage, noise': ours(image, { preset: 'foliage' }),
    'foliage, 70% transparent': ours(leaves, { preset: 'foliage' }),
    'coverage=adaptive, noise': ours(image, { preset: 'foliage', coverage: 'adaptive' }),
    'coverage=adaptive, 70% transparent': ours(leaves, { preset: 'foliage', coverage: 'adaptive' }),
    'coverage=local, 70% transparent': ours(leaves, { preset: 'foliage', coverage: 'local' }),
    normal: ours(image, { preset: 'normal' }),
    normalMap: ours(image, { normalMap: image }),
  };
  const { color, ...others } = await raceFully(
    { color: ours(image, { preset: 'color' }), ...contenders },
    9,
    2,
  );
  printTable(
    'Other options, 2048x2048, by the best of 9',
    Object.entries(others).map(([work, ms]) => ({
      work,
      ...msOf(ms),
      'times as long as color': ms.best / color.best,
    })),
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
    // libGLU has no halves, and RGBA8 has a table of its own.
    ...Object.keys(TYPES)
      .filter((type) => !['bitmap', 'half_float', 'unsigned_byte'].includes(type))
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
    const times = await raceFully(
      { ours: ours(image, {}), glu: viaGlu(image), libGLU: libGlu.chain(image) },
      7,
      2,
    );
    const size = [image.width, image.height, image.depth].filter((side) => side > 1).join('x');
    rows.push({
      image: `${size} ${image.format} ${image.type}`,
      ...msOf(times.ours),
      'times as fast as libGLU': times.libGLU.best / times.ours.best,
      'through the glu entry': times.libGLU.best / times.glu.best,
    });
  }
  libGlu.stop();
  printTable('Other formats, types and dimensions, under data, by the best of 7', rows);
}
