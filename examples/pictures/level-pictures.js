import path from 'node:path';
import { buildMipmaps } from '@mipwright/core';
import sharp from 'sharp';
import { EXAMPLES } from '../test/support/site.js';

const CROP = 48;
const ZOOM = 4;

async function readTexture(name) {
  const file = sharp(path.join(EXAMPLES, 'generated', name));
  const { data, info } = await file.ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** The top left corner of one level, texel by texel. */
function cornerOf(image, options, level) {
  const { levels, format, type } = buildMipmaps(image, options);
  const rgba8 = { format: 'rgba', type: 'unsigned_byte', levels: 1 };
  const [{ data, width, height }] = buildMipmaps({ ...levels[level], format, type }, rgba8).levels;
  return sharp(data, { raw: { width, height, channels: 4 } })
    .extract({ left: 0, top: 0, width: CROP, height: CROP })
    .resize({ width: CROP * ZOOM, kernel: 'nearest' })
    .webp({ lossless: true });
}

/** Close-ups of single levels, by file name. */
export async function levelPictures() {
  const bricks = await readTexture('bricks.png');
  const tiled = { preset: 'color', wrap: 'repeat' };
  const packed = { ...tiled, type: 'unsigned_short_4_4_4_4' };
  const filters = ['triangle', 'box', 'kaiser', 'lanczos'];
  return {
    ...Object.fromEntries(
      filters.map((filter) => [`filter-${filter}.webp`, cornerOf(bricks, { ...tiled, filter }, 4)]),
    ),
    'type-uint8.webp': cornerOf(bricks, tiled, 2),
    'type-rgba4444.webp': cornerOf(bricks, packed, 2),
    'type-rgba4444-dither.webp': cornerOf(bricks, { ...packed, dither: true }, 2),
  };
}
