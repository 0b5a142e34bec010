import { buildMipmaps, writeKtx2 } from '@mipwright/core';
import { read, write } from 'ktx-parse';
import {
  bakeImage,
  flat,
  multiplied,
  noise,
  pixels,
  png,
  quarters,
} from '../../../../test/support/images.js';
import { sunset } from '../../../../test/support/smooth-images.js';

/** Not the engines' filter, so that a level of theirs cannot pass for ours. */
export const KAISER = { filter: 'kaiser' };
/** A normal of length 1. */
export const TILT = [160, 100, 248];
export const RG_NORMALS = { preset: 'normal', format: 'rg' };
export const PREMULTIPLIED = { preset: 'sprite', alpha: 'premultiplied-srgb' };
export const PICTURE = [
  [200, 40, 40, 255],
  [40, 200, 40, 255],
  [128, 128, 128, 255],
  [255, 255, 255, 128],
];

/** Quarters of red and green over grey and half-transparent white. */
export const picture = (width = 32, height = width) =>
  pixels(width, height, (x, y) => PICTURE[2 * Number(y >= height / 2) + Number(x >= width / 2)]);

/** Drawn 2 pixels a side it is white from the level of 8, and grey from any smaller one. */
const stripes = () =>
  pixels(32, 32, (x) => ((x + 4) % 16 >= 8 ? [255, 255, 255, 255] : [0, 0, 0, 255]));

/** Premultiplied, and straight too. Small, over black, it is half of white. */
const columns = () => pixels(64, 64, (x) => (x % 2 ? [255, 255, 255, 255] : [0, 0, 0, 0]));

function opaqueNoise(width, height) {
  const image = noise(width, height);
  return { ...image, data: image.data.map((value, i) => (i % 4 === 3 ? 255 : value)) };
}

function fromAnotherTool(bytes) {
  const container = read(bytes);
  container.keyValue = { KTXwriter: 'another tool' };
  return write(container, { keepWriter: true });
}

async function inEveryEncoding(name, image) {
  return {
    [`/${name}.png`]: await png(image),
    [`/${name}.ktx2`]: await bakeImage(image, KAISER),
    [`/${name}-webp.mipw`]: await bakeImage(image, { ...KAISER, encode: 'webp', quality: 100 }),
    [`/${name}-source.mipw`]: await bakeImage(image, { ...KAISER, encode: 'source' }),
  };
}

/** Every file that the tests load, by its path. */
export async function createFiles() {
  const baked = (options, image = picture()) => bakeImage(image, options);
  const ktx2 = await baked({});
  const tilt = flat([...TILT, 255], 128);
  const slices = { ...flat([9, 9, 9, 255], 4, 24), height: 4, depth: 6 };
  return {
    ...(await inEveryEncoding('picture', picture())),
    ...(await inEveryEncoding('noise', opaqueNoise(32, 32))),
    '/flipped.ktx2': await baked({ flipY: true }),
    '/premultiplied.ktx2': await baked({ premultiply: true }),
    '/p3.ktx2': await baked({ colorSpace: 'display-p3' }),
    '/bgra.ktx2': await baked({ format: 'bgra' }),
    '/rgb.ktx2': await baked({ format: 'rgb' }, quarters()),
    '/half.ktx2': await baked({ type: 'half' }),
    '/float.ktx2': await baked({ type: 'float', premultiply: true }),
    '/data.ktx2': await baked({ preset: 'data' }),
    '/half-data.ktx2': await baked({ preset: 'data', type: 'half' }),
    '/tilt.png': await png(tilt),
    '/tilt-rg.ktx2': writeKtx2(buildMipmaps(tilt, RG_NORMALS)),
    '/tilt-rg-noted.ktx2': await baked(RG_NORMALS, tilt),
    '/tilt-rg-half.ktx2': writeKtx2(buildMipmaps(tilt, { ...RG_NORMALS, type: 'half' })),
    '/tilt-rg.mipw': await baked({ ...RG_NORMALS, encode: 'source' }, tilt),
    '/mirror.ktx2': await baked({ wrap: ['mirror', 'clamp'] }),
    '/odd.ktx2': await baked({ ...KAISER, resize: 'none' }, opaqueNoise(45, 23)),
    '/min-size.ktx2': await baked({ minSize: 8 }),
    '/two-levels.ktx2': await baked({ levels: 2 }),
    '/one-level.ktx2': await baked({ levels: 1 }),
    '/tiles.ktx2': await baked({ tiles: [2, 2] }),
    '/stripes.ktx2': await baked({ minSize: 8 }, stripes()),
    '/array.ktx2': writeKtx2(buildMipmaps(slices, { layout: 'array' })),
    '/cube.ktx2': writeKtx2(buildMipmaps(slices, { layout: 'cube' })),
    '/volume.ktx2': writeKtx2(buildMipmaps(slices)),
    '/uastc.ktx2': await baked({ encode: 'uastc', flipY: false }, quarters()),
    '/etc1s.ktx2': await baked({ encode: 'etc1s', flipY: false }, quarters()),
    '/foreign.ktx2': fromAnotherTool(writeKtx2(buildMipmaps(quarters()))),
    '/cut.ktx2': ktx2.subarray(0, ktx2.length - 9),
    '/page.ktx2': '<!doctype html><title>Not found</title>',
    '/wide.png': await png(flat([128, 128, 128, 255], 16_384, 1)),
    '/sunset.ktx2': await baked({}, sunset(128)),
    '/sunset-short.ktx2': await baked({ minSize: 16 }, sunset(128)),
    '/fading.png': await png(sunset(120, 72, (u) => 255 - 160 * u)),
    '/columns.png': await png(columns()),
    '/columns.ktx2': await baked(PREMULTIPLIED, columns()),
    '/columns.mipw': await baked({ ...PREMULTIPLIED, encode: 'source' }, columns()),
    '/columns-plain.ktx2': await baked({}, columns()),
    '/product.png': await png(multiplied(picture())),
    '/product.ktx2': await baked(PREMULTIPLIED, multiplied(picture())),
    '/product-p3.ktx2': await baked({ ...PREMULTIPLIED, colorSpace: 'p3' }, multiplied(picture())),
    '/sheet.png': await png(opaqueNoise(150, 100)),
    '/sheet.ktx2': await baked({ preset: 'sprite' }, opaqueNoise(150, 100)),
    '/atlas.png': await png(quarters(96, 80)),
    '/atlas.ktx2': await baked({}, quarters(96, 80)),
    '/strip@2x.png': await png(picture(168, 24)),
    '/strip@2x.ktx2': await baked({ maxSize: 64 }, picture(168, 24)),
  };
}
