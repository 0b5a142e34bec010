import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { bake } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { afterAll } from 'vitest';
import { seeded } from './random.js';

export function pixels(width, height, colorAt) {
  const data = new Uint8Array(width * height * 4);
  for (let i = 0; i < width * height; i++)
    data.set(colorAt(i % width, Math.floor(i / width)), i * 4);
  return { data, width, height };
}

export const flat = (color, width = 8, height = width) => pixels(width, height, () => color);
export const noise = (width, height, seed = 1) => ({
  data: seeded(seed).bytes(width * height * 4),
  width,
  height,
});

export const CORNERS = {
  topLeft: [200, 40, 40, 255],
  topRight: [40, 200, 40, 255],
  bottomLeft: [40, 40, 200, 255],
  bottomRight: [128, 128, 128, 255],
};

/** Four flat quarters, so that any flip or turn shows. */
export const quarters = (width = 32, height = width) =>
  pixels(
    width,
    height,
    (x, y) => Object.values(CORNERS)[2 * Number(y >= height / 2) + Number(x >= width / 2)],
  );

export const toSharp = ({ data, width, height }) =>
  sharp(data, { raw: { width, height, channels: 4 } });
export const png = (image) => toSharp(image).png().toBuffer();

export const dataUrl = (bytes) => `data:;base64,${Buffer.from(bytes).toString('base64')}`;

export const levelsOf = (chain) => chain.levels.map(({ data }) => [...data]);

export function largestDifference(a, b) {
  if (a.length !== b.length) throw new Error(`The lengths differ: ${a.length} and ${b.length}`);
  return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

const folders = [];
afterAll(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** A folder outside the checkout with these files, removed after the test file. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'mipwright-')));
  folders.push(folder);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), contents);
  }
  return folder;
}

/** `bake` for a file that is in memory. */
export function bakeFile(bytes, options, name = 'image') {
  return bake(path.join(folderWith({ [name]: bytes }), name), options);
}

export async function bakeImage(image, options) {
  return (await bakeFile(await png(image), options)).bytes;
}

export function radiance(width, height, rgbeAt) {
  return Buffer.concat([
    Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${height} +X ${width}\n`),
    pixels(width, height, rgbeAt).data,
  ]);
}

/** An uncompressed float OpenEXR; `data` is RGBA with the top row first. */
export function exr({ data, width, height }) {
  const ints = (...values) => Buffer.from(new Int32Array(values).buffer);
  const attribute = (name, type, value) =>
    Buffer.concat([Buffer.from(`${name}\0${type}\0`), ints(value.length), value]);
  const channels = Buffer.concat([
    ...[...'ABGR'].flatMap((name) => [Buffer.from(`${name}\0`), ints(2, 0, 1, 1)]),
    Buffer.alloc(1),
  ]);
  const header = Buffer.concat([
    ints(20000630, 2),
    attribute('channels', 'chlist', channels),
    attribute('compression', 'compression', Buffer.alloc(1)),
    attribute('dataWindow', 'box2i', ints(0, 0, width - 1, height - 1)),
    attribute('displayWindow', 'box2i', ints(0, 0, width - 1, height - 1)),
    attribute('lineOrder', 'lineOrder', Buffer.alloc(1)),
    Buffer.alloc(1),
  ]);
  const rows = Array.from({ length: height }, (_, y) => {
    const planes = Float32Array.from(
      { length: 4 * width },
      (_, i) => data[(y * width + (i % width)) * 4 + 3 - Math.floor(i / width)],
    );
    return Buffer.concat([ints(y, planes.byteLength), Buffer.from(planes.buffer)]);
  });
  return Buffer.concat([
    header,
    ...rows.map((row, y) => ints(header.length + 8 * height + y * row.length, 0)),
    ...rows,
  ]);
}

/** An uncompressed 32-bit TGA, bottom row first as most are. */
export function tga({ data, width, height }) {
  const header = Buffer.from([
    0,
    0,
    2,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    width & 255,
    width >> 8,
    height & 255,
    height >> 8,
    32,
    8,
  ]);
  const bgraAt = (x, y) => [2, 1, 0, 3].map((c) => data[((height - 1 - y) * width + x) * 4 + c]);
  return Buffer.concat([header, pixels(width, height, bgraAt).data]);
}

/** Opaque, with detail at every scale, so that it compresses about as a photo does. */
export function photoLike(width, height = width, seed = 1) {
  const coarse = toSharp(noise(Math.ceil(width / 8), Math.ceil(height / 8), seed)).removeAlpha();
  return coarse.resize(width, height, { fit: 'fill', kernel: 'cubic' });
}

/** In decibels, over red, green and blue. */
export function psnr(a, b) {
  let squares = 0;
  for (let i = 0; i < a.length; i++) if (i % 4 < 3) squares += (a[i] - b[i]) ** 2;
  return 10 * Math.log10((255 ** 2 * 0.75 * a.length) / squares);
}

/** RGBA bytes with the stored colour multiplied by alpha, as a sprite packer writes them. */
export function multiplied({ data, ...size }) {
  const product = (value, i) => (i % 4 === 3 ? value : Math.round((value * data[i | 3]) / 255));
  return { ...size, data: data.map(product) };
}
