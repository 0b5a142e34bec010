// Slow: it runs the command, which tries every encoder.
import path from 'node:path';
import { buildMipmaps, readMipmaps } from '@mipwright/core';
import { decodeImage } from '@mipwright/unplugin/bake';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { bakeFile, folderWith, photoLike, psnr, radiance } from '../../../test/support/images.js';
import { RELEASE } from '../../../test/support/tiers.js';
import { run } from './support/cli.js';

const photo = await photoLike(256).jpeg().toBuffer();
const cwd = folderWith({
  'wall.jpg': photo,
  'sky.hdr': radiance(8, 8, (x) => [128, 16 * x, 64, 128]),
  'wall.mipw': (await bakeFile(photo, { encode: 'source' })).bytes,
  'wall.ktx2': (await bakeFile(photo, { encode: 'etc1s' })).bytes,
});
const inspect = (...args) => run(cwd, `inspect ${args.join(' ')}`);
const rowsOf = ({ stdout }) =>
  Object.fromEntries(
    stdout
      .split('\n')
      .map((line) => line.split(/ {2,}/))
      .map(([name, ...cells]) => [name, cells]),
  );

test('--compare gives what each encoding costs and loses', RELEASE, async () => {
  const rows = rowsOf(await inspect('wall.jpg', '--compare', '--quality', '60'));
  const { bytes } = await bakeFile(photo, { encode: 'webp', quality: 60 });
  const right = buildMipmaps(await decodeImage(photo));
  const { levels } = await readMipmaps(bytes, { decodeImage });
  const worst = Math.min(...levels.map(({ data }, i) => psnr(data, right.levels[i].data)));
  expect(rows.webp).toEqual([
    `${(bytes.length / 1024).toFixed(1)} KiB`,
    (bytes.length / photo.length).toFixed(2),
    '341.3 KiB',
    expect.stringContaining(`${worst.toFixed(1)} dB`),
  ]);
  for (const exact of ['auto (source)', 'source', 'ktx2']) expect(rows[exact][3]).toBe('exact');
  expect([rows.etc1s[2], rows.uastc[2]]).toEqual(['42.7 KiB', '85.4 KiB']);
  // Upside down, it would be near 10.
  expect(Number.parseFloat(rows.uastc[3])).toBeGreaterThan(15);
});

test('--compare says why an encoding does not apply, and where bits are lost', async () => {
  const rows = rowsOf(await inspect('sky.hdr', '--compare'));
  expect(rows.source[0]).toMatch(/cannot store this image/);
  expect(rows.webp[4]).toMatch(/8 bits/);
  expect((await inspect('wall.mipw', '--compare')).stderr).toMatch(/already baked/);
  expect((await inspect('wall.jpg', '--compare', '--encode', 'webp')).code).toBe(2);
});

test('a source file says which levels are built, and an etc1s file can be drawn', async () => {
  expect((await inspect('wall.mipw')).stdout).toMatch(
    /9 levels, source,.*256x256 .*source image.*128x128 +built\n.*64x64 +\d/s,
  );
  expect((await inspect('wall.ktx2', '--sheet', 'sheet.png')).stdout).toMatch(/etc1s/);
  const base = sharp(path.join(cwd, 'sheet.png')).extract({
    left: 0,
    top: 0,
    width: 256,
    height: 256,
  });
  expect(psnr(await base.raw().toBuffer(), (await decodeImage(photo)).data)).toBeGreaterThan(18);
});
