// Files that say something about their pixels which browsers and the bake could take differently.
import { noise, toSharp } from './images.js';
import { exif, pngChunk, pngWith, uint32, webpChunk, webpWith } from './metadata.js';

export const translucent = () => toSharp(noise(32, 16));
export const opaque = () => translucent().removeAlpha();

const taggedPng = async (type, data) =>
  pngWith(await opaque().png().toBuffer(), pngChunk(type, data));

export const gammaPng = () => taggedPng('gAMA', uint32(100_000));
export const displayP3Png = () => taggedPng('cICP', [12, 13, 0, 1]);

export async function turnedWebp(orientation = 6) {
  const file = await opaque().webp({ lossless: true }).toBuffer();
  return webpWith(file, { width: 32, height: 16 }, 0x08, webpChunk('EXIF', exif(orientation)));
}

/** Its edges lie between texels, so every renderer draws it alike. */
export const svgWith = (attributes, prologue = '') =>
  Buffer.from(
    `${prologue}<svg xmlns="http://www.w3.org/2000/svg" ${attributes}><title>Été</title>` +
      '<rect width="64" height="32" fill="#c83"/><rect width="20" height="10" fill="#08f"/></svg>',
  );

export const viewBoxSvg = () => svgWith('viewBox="0 0 64 32"');
