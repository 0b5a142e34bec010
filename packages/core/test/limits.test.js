import { execFileSync } from 'node:child_process';
import { crc32 } from 'node:zlib';
import { buildMipmaps } from '@mipwright/core';
import { read, write } from 'ktx-parse';
import { expect, test } from 'vitest';
import { bakeImage, flat, folderWith, noise, png } from '../../../test/support/images.js';
import { eachInTiers } from '../../../test/support/tiers.js';

/**
 * Counts every byte that a typed array is asked for, since untouched pages would not show in memory
 * use.
 */
const REFUSE_ALL = `
  let largest = 0;
  for (const name of ['Uint8Array', 'Uint16Array', 'Float32Array']) {
    globalThis[name] = new Proxy(globalThis[name], { construct(target, args, as) {
      if (typeof args[0] === 'number') largest = Math.max(largest, args[0]);
      return Reflect.construct(target, args, as);
    } });
  }
  const { readdirSync, readFileSync } = await import('node:fs');
  const { buildMipmaps, decodeImage, readMipmaps } = await import('@mipwright/core');
  const codes = {};
  const attempt = async (name, work) => { try { await work(); codes[name] = 'accepted'; } catch (error) { codes[name] = error.code; } };
  const data = new Uint8Array(4);
  for (const width of [0, -1, 1.5, NaN, 65537]) await attempt(width, () => buildMipmaps({ data, width }));
  await attempt('area', () => buildMipmaps({ data, width: 32768, height: 16384 }));
  await attempt('short', () => buildMipmaps({ data, width: 16384, height: 16384 }));
  for (const name of readdirSync(process.argv[1])) {
    await attempt(name, () => (name === 'png' ? decodeImage : readMipmaps)(readFileSync(process.argv[1] + '/' + name)));
  }
  console.log(JSON.stringify({ codes, largest, megabytes: process.memoryUsage.rss() / 2 ** 20 }));`;

function patched(file, at, value) {
  const copy = Buffer.from(file);
  copy.writeUInt32LE(value, at);
  return copy;
}

test('impossible sizes and lying files are refused before anything is allocated for them', async () => {
  const file = await bakeImage(noise(8, 8));
  const header = await png(flat([0, 0, 0, 0]));
  header.writeUInt32BE(100_000, 16);
  header.writeUInt32BE(100_000, 20);
  header.writeUInt32BE(crc32(header.subarray(12, 29)), 29);
  // Consistent in itself, unsigned, and long enough to be plausible; only the zstd frame tells.
  const levelData = Buffer.concat([read(file).levels[0].levelData, Buffer.alloc(40_000)]);
  const bomb = write({
    ...read(file),
    keyValue: {},
    pixelWidth: 16384,
    pixelHeight: 16384,
    levelCount: 1,
    levels: [{ levelData, uncompressedByteLength: 2 ** 30 }],
  });
  const lies = {
    width: patched(file, 20, 16384),
    levels: patched(file, 40, 2 ** 31),
    keys: patched(file, 60, 2 ** 31),
    offset: patched(file, 80, 2 ** 31),
    length: patched(file, 88, 2 ** 31),
    inflated: patched(file, 96, 2 ** 31),
    bomb,
  };

  const node = [
    process.execPath,
    '--input-type=module',
    '-e',
    REFUSE_ALL,
    folderWith({ ...lies, png: header }),
  ];
  // Linux counts every private mapping against this cap.
  const [command, ...args] =
    process.platform === 'linux'
      ? ['sh', '-c', 'ulimit -d 524288 && exec "$@"', 'sh', ...node]
      : node;
  const output = execFileSync(command, args, { cwd: import.meta.dirname });
  const { codes, largest, megabytes } = JSON.parse(output);
  expect(codes).toEqual({
    ...Object.fromEntries(Object.keys(lies).map((name) => [name, 'invalid-file'])),
    ...Object.fromEntries([0, -1, 1.5, Number.NaN].map((width) => [width, 'invalid-size'])),
    65537: 'too-large',
    area: 'too-large',
    short: 'data-too-short',
    png: 'too-large',
  });
  expect(largest).toBeLessThan(2 ** 20);
  expect(megabytes).toBeLessThan(512);
});

const SIZES = [
  [65536, 1, 17],
  [1, 65536, 17],
  [16384, 16384, 15],
];
const isThin = (size) => size.includes(1);

eachInTiers(
  test,
  SIZES,
  isThin,
)('%i x %i works', (width, height, count) => {
  // The first half is white, so the last level tells whether every row was read.
  const data = new Uint8Array(width * height * 4).fill(255);
  new Uint32Array(data.buffer).fill(0xff000000, (width * height) / 2);
  for (const [preset, grey] of [
    ['data', 128],
    ['color', 188],
  ]) {
    const { levels } = buildMipmaps({ data, width, height }, { preset, shareBase: true });
    expect(levels).toHaveLength(count);
    expect([...levels.at(-1).data]).toEqual([grey, grey, grey, 255]);
  }
});
