// Slow: waits for decoders to be stopped.
import { decodeImage } from '@mipwright/unplugin/bake';
import { afterEach, expect, test, vi } from 'vitest';
import { RELEASE } from '../../../test/support/tiers.js';
import { manifestIn, project, runAsProcess } from './support/cli.js';
import { writeBmp } from './support/write-simple-files.js';

const filtered = (side, filter) =>
  Buffer.from(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${side}" height="${side}">` +
      `<filter id="f">${filter}</filter>` +
      `<rect width="${side}" height="${side}" fill="red" filter="url(#f)"/></svg>`,
  );
const endless = filtered(2048, '<feMorphology radius="1000"/>');
const STOPPED = {
  code: 'too-large',
  message: expect.stringMatching(/stopped after .*MIPWRIGHT_DECODE_SECONDS/),
};

afterEach(() => vi.unstubAllEnvs());

test('an SVG with a filter is drawn', async () => {
  const image = await decodeImage(filtered(2, '<feFlood flood-color="#1080f0"/>'));
  expect([...image.data]).toEqual(new Array(4).fill([0x10, 0x80, 0xf0, 255]).flat());
});

test('one that is cut or too large is refused as any other is', async () => {
  await expect(decodeImage(endless.subarray(0, -20))).rejects.toMatchObject({
    code: 'invalid-file',
  });
  await expect(decodeImage(filtered(30000, ''))).rejects.toMatchObject({ code: 'too-large' });
});

test('an SVG that would take hours fails alone, and the CLI ends', RELEASE, async () => {
  vi.stubEnv('MIPWRIGHT_DECODE_SECONDS', '3');
  await expect(decodeImage(endless)).rejects.toMatchObject(STOPPED);

  const root = await project(['art/a.png'], { 'art/b.svg': endless });
  const { code, stderr } = await runAsProcess(root, 'bake art --out out');
  expect(code).toBe(1);
  expect(stderr).toMatch(/b\.svg.*stopped after 3 s/);
  expect(Object.keys(manifestIn(root).textures)).toEqual(['a.png']);
});

test('a decoder that never yields is stopped, and works afterwards', async () => {
  const file = writeBmp([4096, 4096], 1, new Uint8Array(2 ** 21), { palette: [[1, 2, 3]] });
  vi.stubEnv('MIPWRIGHT_DECODE_SECONDS', '0.001');
  await expect(decodeImage(file)).rejects.toMatchObject(STOPPED);
  vi.unstubAllEnvs();
  expect([...(await decodeImage(file)).data.subarray(-4)]).toEqual([1, 2, 3, 255]);
});

test('a limit that is no number is refused', async () => {
  vi.stubEnv('MIPWRIGHT_DECODE_SECONDS', 'long');
  await expect(decodeImage(endless)).rejects.toMatchObject({ code: 'invalid-option' });
});
