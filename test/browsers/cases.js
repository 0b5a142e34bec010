import { bakeFile, noise, pixels, quarters, toSharp } from '../support/images.js';
import {
  displayP3Png,
  gammaPng,
  opaque,
  svgWith,
  translucent,
  turnedWebp,
  viewBoxSvg,
} from '../support/tagged-images.js';

const DATA = { preset: 'data' };

const SOURCE = { encode: 'source' };

const baked =
  (image, options, format = 'png') =>
  async () =>
    (await bakeFile(await image().toFormat(format).toBuffer(), { ...options, flipY: true })).bytes;
const large = () => toSharp(noise(64, 32));
const saved = (image, format, options) => () => image().toFormat(format, options).toBuffer();
const inP3 = (image) => () => image().withIccProfile('p3');
const turned = (image) => () => image().withMetadata({ orientation: 6 });
const wide = () => toSharp(noise(17_000, 2));
const grey = () => translucent().toColourspace('b-w');
const flats = () => toSharp(quarters(32, 16)).removeAlpha();
const faint = () => toSharp(pixels(32, 16, (x) => [200, 100, 50, x]));
const cut = (make) => async () => {
  const file = await make();
  return file.subarray(0, Math.floor(file.length * 0.8));
};

/**
 * `make` gives the file, and `options` are the loader's. `kind` is what the browser must decode,
 * which decides what each browser is held to. `within` is for colour profiles alone: each browser
 * converts with a library of its own.
 */
export const CASES = [
  { name: 'baked ktx2', kind: 'nothing', make: baked(translucent, { encode: 'ktx2' }) },
  { name: 'baked opaque webp', kind: 'opaque', make: baked(opaque, { encode: 'webp' }) },
  { name: 'baked translucent webp', kind: 'opaque', make: baked(large, { encode: 'webp' }) },
  { name: 'baked webp planes', kind: 'opaque', make: baked(large, { encode: 'webp', ...DATA }) },
  { name: 'baked source JPEG', kind: 'opaque', make: baked(turned(opaque), SOURCE, 'jpeg') },
  { name: 'baked source WebP', kind: 'opaque', make: baked(opaque, SOURCE, 'webp') },
  { name: 'baked source PNG', kind: 'translucent png', make: baked(translucent, SOURCE) },
  { name: 'PNG', kind: 'opaque', make: saved(opaque, 'png') },
  { name: 'JPEG', kind: 'opaque', make: saved(opaque, 'jpeg') },
  { name: 'progressive JPEG', kind: 'opaque', make: saved(opaque, 'jpeg', { progressive: true }) },
  { name: 'GIF', kind: 'opaque', make: saved(opaque, 'gif') },
  { name: 'turned JPEG', kind: 'opaque', make: saved(turned(opaque), 'jpeg'), options: DATA },
  { name: 'turned WebP', kind: 'opaque', make: turnedWebp },
  { name: 'PNG with gAMA', kind: 'opaque', make: gammaPng },
  { name: 'PNG with cICP', kind: 'opaque', make: displayP3Png },
  {
    name: 'PNG data with a profile',
    kind: 'opaque',
    make: saved(inP3(opaque), 'png'),
    options: DATA,
  },
  {
    name: 'JPEG data with a profile',
    kind: 'opaque',
    make: saved(inP3(opaque), 'jpeg'),
    options: DATA,
  },
  { name: 'colour with a profile', kind: 'opaque', make: saved(inP3(flats), 'png'), within: 2 },
  { name: 'SVG with only a viewBox', kind: 'svg', make: viewBoxSvg },
  {
    name: 'SVG with a viewBox and a width',
    kind: 'svg',
    make: () => svgWith('viewBox="0 0 64 32" width="128" height="100%"'),
  },
  {
    name: 'translucent PNG wider than the GPU allows',
    kind: 'translucent png',
    make: saved(wide, 'png'),
    options: { maxSize: 512 },
  },
  { name: 'translucent PNG', kind: 'translucent png', make: saved(translucent, 'png') },
  { name: 'translucent grey PNG', kind: 'translucent png', make: saved(grey, 'png') },
  {
    name: 'translucent palette PNG',
    kind: 'translucent png',
    make: saved(translucent, 'png', { palette: true }),
  },
  {
    name: 'translucent turned PNG',
    kind: 'translucent png',
    make: saved(turned(translucent), 'png'),
    options: DATA,
  },
  {
    name: 'translucent data with a profile',
    kind: 'translucent png',
    make: saved(inP3(translucent), 'png'),
    options: DATA,
  },
  {
    name: 'translucent colour with a profile',
    kind: 'translucent png',
    make: saved(inP3(faint), 'png'),
    within: 2,
  },
  {
    name: 'translucent WebP',
    kind: 'translucent webp',
    make: saved(translucent, 'webp', { lossless: true, exact: true }),
    options: DATA,
  },
  ...['png', 'jpeg', 'webp', 'gif', 'avif'].map((format) => ({
    name: `cut ${format}`,
    kind: 'cut',
    make: cut(saved(opaque, format)),
  })),
];
