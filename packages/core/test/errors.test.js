import { buildMipmaps, MipmapError, planMipmaps, readMipmaps, writeKtx2 } from '@mipwright/core';
import { expect, test } from 'vitest';
import { refusal } from './support/chains.js';

const image = { data: new Uint8Array(64), width: 4, height: 4 };

function expectRefusal(call, code, message) {
  const error = refusal(call);
  expect(error).toBeInstanceOf(MipmapError);
  expect(error).toMatchObject({
    name: 'MipmapError',
    code,
    message: expect.stringMatching(message),
  });
}

test.each([
  [{ type: 'flaot' }, /type: "flaot".*Did you mean "float"/],
  [{ fliter: 'box' }, /Unknown option "fliter".*Did you mean "filter"/],
  [{ filter: 3 }, /filter: 3.*box, triangle/],
  [{ maxSize: 0 }, /maxSize: 0.*1 or more/],
  [{ maxSize: Number.NaN }, /maxSize: NaN/],
  [{ levels: 1.5 }, /levels: 1.5/],
  [{ alphaTest: 1 }, /alphaTest: 1.*below 1/],
  [{ alphaTest: 0 }, /alphaTest: 0/],
  [{ wrap: ['repeat', 'around'] }, /wrap: \["repeat", "around"\]/],
  [{ wrap: [] }, /wrap/],
  [{ flipY: 'maybe' }, /flipY.*true or false/],
  [{ preset: null }, /preset: null/],
  [{ format: 'rgba', type: 'unsigned_short_5_6_5' }, /cannot hold format rgba.*Use format rgb/],
  [{ normal: true, colorSpace: 'srgb' }, /Normals are not colour/],
  ['color', /must be an object/],
  [null, /must be an object/],
])('the options %j are refused', (options, message) => {
  expectRefusal(() => buildMipmaps(image, options), 'invalid-option', message);
});

test.each([
  [{ height: 5 }, 'data-too-short', /4x5 rgba unsigned_byte needs 80 bytes, but there are 64/],
  [{ type: 'float' }, 'data-too-short', /needs 256 bytes/],
  [{ unpack: { skipPixels: 1 } }, 'data-too-short', /needs 68 bytes/],
  [{ unpack: { alignment: 3 } }, 'invalid-option', /alignment: 3.*1, 2, 4 or 8/],
  [{ unpack: { skipRows: -1 } }, 'invalid-option', /skipRows: -1/],
  [{ width: 0 }, 'invalid-size', /width: 0/],
  [{ width: undefined }, 'invalid-size', /width: undefined/],
  [{ height: 1.5 }, 'invalid-size', /height: 1.5/],
  [{ depth: '2' }, 'invalid-size', /depth: "2"/],
  [{ width: 65537, height: 1 }, 'too-large', /65537x1.*65,536/],
  [{ width: 32768, height: 8193 }, 'too-large', /2\^28/],
  [{ data: [1, 2, 3, 4] }, 'invalid-image', /typed array/],
  [{ data: new Float64Array(64) }, 'invalid-image', /Float64Array/],
  [
    { data: new Float32Array(64), type: 'unsigned_byte' },
    'invalid-image',
    /put type in the options/,
  ],
  [{ format: 'rbga' }, 'invalid-image', /format: "rbga"/],
  [{ colorSpace: 'cmyk' }, 'invalid-image', /colorSpace: "cmyk"/],
  [{ format: 'bgr', type: 'unsigned_byte_3_3_2' }, 'invalid-image', /cannot hold format bgr/],
])('bad image %# is refused', (change, code, message) => {
  expectRefusal(() => buildMipmaps({ ...image, ...change }), code, message);
});

test('a missing image is refused', () => {
  expectRefusal(() => buildMipmaps(), 'invalid-image', /typed array/);
  expectRefusal(() => planMipmaps(), 'invalid-size', /width/);
});

test('a plain array given as data is not spelled out in the message', () => {
  const { message } = refusal(() =>
    buildMipmaps({ data: new Array(65536).fill(255), width: 128, height: 128 }),
  );
  expect(message.length).toBeLessThan(300);
});

test('data that was transferred away is too short', () => {
  const data = new Uint8Array(64);
  structuredClone(data, { transfer: [data.buffer] });
  expectRefusal(() => buildMipmaps({ ...image, data }), 'data-too-short', /there are 0/);
});

test('the limits apply to level 0 too, and maxSize is the way out', () => {
  const size = { width: 16385, height: 16383 };
  expectRefusal(() => planMipmaps(size, { resize: 'up' }), 'too-large', /Level 0.*maxSize/);
  expect(planMipmaps(size, { resize: 'up', maxSize: 16384 })[0]).toEqual({
    width: 16384,
    height: 8192,
    depth: 1,
  });
  expect(planMipmaps({ width: 16384, height: 16384 })).toHaveLength(15);
});

test('a format with fewer than two colours cannot hold normals', () => {
  expectRefusal(
    () => buildMipmaps({ ...image, format: 'red' }, { preset: 'normal' }),
    'invalid-option',
    /red cannot/,
  );
});

test('writeKtx2 refuses what is no chain, and a compressor that gives no bytes', () => {
  const chain = buildMipmaps(image);
  expectRefusal(() => writeKtx2(image), 'invalid-image', /no levels/);
  expectRefusal(
    () => writeKtx2({ ...chain, levels: chain.levels.slice(1) }),
    'invalid-image',
    /Level 0/,
  );
  expectRefusal(() => writeKtx2(chain, { zstd: true }), 'invalid-option', /must be a function/);
  expectRefusal(
    () => writeKtx2(chain, { zstd: async (level) => level }),
    'invalid-option',
    /at once/,
  );
});

test('readMipmaps refuses what is no baked file', async () => {
  const text = new TextEncoder().encode('Neither a texture nor an image, only words. '.repeat(4));
  await expect(readMipmaps(text)).rejects.toMatchObject({ code: 'invalid-file' });
});
