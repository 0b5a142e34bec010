import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { bake, decodeImage } from '@mipwright/unplugin/bake';
import { expect, test } from 'vitest';
import { flat, folderWith, png, radiance, tga, toSharp } from '../../../test/support/images.js';
import { BIN, project } from './support/cli.js';

test.runIf(process.platform === 'linux').each([
  ['ktx2', 8],
  ['etc1s', 8],
  ['uastc', 300],
])('%s ends with an error where WebAssembly gets no address space', async (encode, side) => {
  const cwd = await project(['a.png'], {}, side);
  const command = [process.execPath, BIN, 'bake', 'a.png', '-o', 'out', '--encode', encode];
  const limited = ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', ...command];
  await expect(
    promisify(execFile)('sh', limited, { cwd, timeout: 60_000, killSignal: 'SIGKILL' }),
  ).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/error: a\.png: The bake ran out of memory.*ulimit -v/),
  });
});

// Each of these is cut short after its header, so a bake that decoded it would call it damaged.
const blank = toSharp(flat([0, 0, 0, 255])).resize(4096, 4096, { kernel: 'nearest' });
const hugeTga = tga(flat([0, 0, 0, 255]));
hugeTga.writeUInt32LE(0x1000_1000, 12);
const HEADERS = {
  png: (await blank.png({ compressionLevel: 1 }).toBuffer()).subarray(0, 1000),
  tga: hugeTga,
  hdr: Buffer.from(
    radiance(1, 1, () => [0, 0, 0, 0])
      .toString()
      .replace('-Y 1 +X 1', '-Y 4096 +X 4096'),
  ),
};

test.each(Object.keys(HEADERS))(
  'what is too large is refused from the header of a %s',
  async (type) => {
    const file = path.join(folderWith({ image: HEADERS[type] }), 'image');
    await expect(bake(Array(17).fill(file), { layout: 'array' })).rejects.toMatchObject({
      code: 'too-large',
      message: expect.stringContaining('17 images of 4096x4096'),
    });
    await expect(bake(file, { encode: 'etc1s' })).rejects.toThrow(/holds 12 Mtexels/);
    await expect(bake(file, { encode: 'etc1s', maxSize: 64 })).rejects.toThrow(/damaged/);
  },
);

test.each(['', '<!DOCTYPE svg [<!ENTITY ns "http://example.com/ns">]>'])(
  'an SVG may embed an image of over 10 MB %s',
  async (doctype) => {
    const photo = Buffer.concat([await png(flat([200, 40, 40, 255])), Buffer.alloc(8e6)]);
    const svg = `${doctype}<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8">
    <image width="8" height="8" href="data:image/png;base64,${photo.toString('base64')}"/></svg>`;
    const { data } = await decodeImage(Buffer.from(svg));
    expect([...data.subarray(4 * 36, 4 * 37)]).toEqual([200, 40, 40, 255]);
  },
);
