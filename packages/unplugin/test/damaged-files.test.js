// Slow: decodes thousands of damaged files.
import { MipmapError } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { noise, photoLike, radiance, tga } from '../../../test/support/images.js';
import { seeded } from '../../../test/support/random.js';
import { svgWith } from '../../../test/support/tagged-images.js';
import { RELEASE } from '../../../test/support/tiers.js';
import { times } from './support/bytes.js';
import { writeExr } from './support/write-exr.js';
import { hdrRow, writeBmp, writeHdr, writeTga } from './support/write-simple-files.js';
import { writeTiff } from './support/write-tiff.js';

const size = [40, 36];
const photo = (format, options) => () => photoLike(96).toFormat(format, options).toBuffer();
const bytes = (each) => seeded(1).bytes(size[0] * size[1] * each);
const ramp = (x, y) => ((x + y) >> 2) / 32;
const channels = { R: ['half', ramp], G: ['half', ramp], B: ['half', ramp], A: ['float', ramp] };
const exr = (part) => () => writeExr({ size, channels, ...part });
const palette = times(256, (i) => [i, 255 - i, 0]);

const OWN_PARSERS = {
  'TIFF with its directory last': photo('tiff', { compression: 'lzw' }),
  'float TIFF': () => writeTiff(size, (x, y) => [ramp(x, y)], { type: 'float', predictor: 3 }),
  'tiled TIFF': () => writeTiff(size, (x, y) => [x, y, 9, 9], { tile: [16, 16], planar: true }),
  TGA: () => tga(noise(...size)),
  'mapped TGA with runs': () => {
    const map = { first: 0, bits: 24, bytes: palette.flat() };
    return writeTga(size, 9, 8, times(720, (i) => [0x81, i]).flat(), { map });
  },
  'TGA with a footer': () => writeTga(size, 2, 32, bytes(4), { flags: 8, alphaKind: 0 }),
  BMP: () => writeBmp(size, 24, bytes(3)),
  'BMP with bit fields': () =>
    writeBmp(size, 16, bytes(2), { compression: 3, masks: [0xf800, 0x7e0, 0x1f] }),
  'BMP with runs': () => {
    const rows = times(36, (y) => [...times(20, (x) => [2, x + y]).flat(), 0, 0]);
    return writeBmp(size, 8, [...rows.flat(), 0, 1], { compression: 1, palette });
  },
  'flat HDR': () => radiance(...size, (x, y) => [128, x, y, 128]),
  'HDR with runs': () =>
    writeHdr('-Y 36 +X 40', times(36, (y) => hdrRow(times(40, (x) => [128, x, y, 128]))).flat()),
  ...Object.fromEntries(
    ['none', 'rle', 'zip', 'piz', 'pxr24', 'dwaa'].map((compression) => [
      `EXR with ${compression}`,
      exr({ compression }),
    ]),
  ),
  'EXR with b44': exr({ compression: 'b44', channels: { Y: channels.R } }),
  'tiled EXR': exr({ tile: [16, 16] }),
  'EXR in parts': () => writeExr({ name: 'a', size, channels }, { name: 'b', size, channels }),
  'deep EXR': exr({ deep: true, compression: 'none', channels: { Y: ['half', () => [1, 2]] } }),
};

const FILES = {
  ...OWN_PARSERS,
  PNG: photo('png'),
  'interlaced PNG': photo('png', { progressive: true }),
  'baseline JPEG': photo('jpeg'),
  'progressive JPEG': photo('jpeg', { progressive: true }),
  'lossy WebP': photo('webp'),
  'lossless WebP': photo('webp', { lossless: true }),
  AVIF: photo('avif', { effort: 0 }),
  GIF: photo('gif'),
  'JPEG TIFF': photo('tiff'),
  SVG: () => svgWith('width="64" height="32"'),
};

beforeAll(() => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  return () => warn.mockRestore();
});

describe('a cut file is refused as damaged, or gives the whole picture', () => {
  test.each(Object.keys(FILES))('%s', async (name) => {
    const file = await FILES[name]();
    const whole = await decodeImage(file);
    for (const share of [0.3, 0.7, 0.99]) {
      const outcome = await decodeImage(file.subarray(0, file.length * share)).catch((e) => e);
      if (outcome instanceof MipmapError) expect(outcome.code, `${share}`).toBe('invalid-file');
      else expect(outcome, `${share}`).toEqual(whole);
    }
  });
});

describe('a mutated file ends in pixels or a MipmapError', RELEASE, () => {
  const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 150);
  // Of work done, which a busy machine does not add to as it does to the time on the clock.
  const MOST_CPU_MICROSECONDS = 5e6;
  const MOST_KILOBYTES = 1024 ** 2;

  function mutate(file, random) {
    const copy = Buffer.from(file);
    for (let edits = random.int(1, 3); edits > 0; edits--) {
      const near = random.int(0, Math.min(random.pick([32, 400, 400]), copy.length - 1));
      const at = random.pick([near, near, copy.length - 1 - near, random.int(0, copy.length - 1)]);
      const value = random.pick([0, 1, 0x7f, 0x80, 0xff, copy[at] + 1, random.int(0, 255)]);
      copy.fill(value & 255, at, Math.min(copy.length, at + random.pick([1, 1, 1, 2, 4])));
    }
    return copy;
  }

  test.each(Object.keys(OWN_PARSERS))('%s', async (name) => {
    const file = await OWN_PARSERS[name]();
    const whole = await decodeImage(file);
    const random = seeded(file.length);
    let refusals = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const start = process.cpuUsage();
      const outcome = await decodeImage(mutate(file, random)).catch((error) => error);
      const { user, system } = process.cpuUsage(start);
      expect(user + system, `round ${round}`).toBeLessThan(MOST_CPU_MICROSECONDS);
      if (outcome instanceof MipmapError) refusals++;
      else expect(outcome.data?.length, `${outcome}`).toBe(4 * outcome.width * outcome.height);
    }
    expect(refusals).toBeGreaterThan(0);
    expect(process.resourceUsage().maxRSS).toBeLessThan(MOST_KILOBYTES);
    expect(await decodeImage(file)).toEqual(whole);
  });
});
