import { runInNewContext } from 'node:vm';
import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { bytesOf, expectSameLevels, label, randomOptions, refusal } from './support/chains.js';
import { KINDS, randomImage, randomSize, TYPES } from './support/kinds.js';
import { laidOut, randomLayout } from './support/layout.js';

test('3x3 RGB with 9-byte rows and with 12-byte rows give the same chain', () => {
  const tight = seeded(1).bytes(27);
  const padded = new Uint8Array(36).fill(255);
  for (let y = 0; y < 3; y++) padded.set(tight.subarray(9 * y, 9 * y + 9), 12 * y);
  const image = { width: 3, height: 3, format: 'rgb' };
  expect(buildMipmaps({ ...image, data: padded, unpack: { alignment: 4 } })).toEqual(
    buildMipmaps({ ...image, data: tight }),
  );
});

test.each(Object.keys(TYPES))(
  'any unpack layout of %s gives the chain of the tight pixels',
  (type) => {
    const random = seeded(Object.keys(TYPES).indexOf(type));
    const kinds = KINDS.filter((kind) => kind.type === type);
    for (let run = 0; run < 52; run++) {
      const image = randomImage(random, kinds[run % kinds.length], randomSize(random));
      const unpack = randomLayout(random, image);
      const options = run % 2 ? randomOptions(random, image) : {};
      const data = laidOut(random, image, unpack);
      expectSameLevels(
        buildMipmaps({ ...image, data, unpack }, options),
        buildMipmaps(image, options),
        label(image, unpack, options),
      );
      expect(refusal(() => buildMipmaps({ ...image, data: data.subarray(1), unpack })).code).toBe(
        'data-too-short',
      );
    }
  },
);

test('views with an offset work, aligned for their type or not', () => {
  const random = seeded(2);
  for (const kind of KINDS) {
    const image = randomImage(random, kind, { width: 8, height: 4 });
    const { array } = TYPES[kind.type];
    const length = image.data.byteLength;
    const views = [
      [8, (buffer) => new array(buffer, 8, image.data.length)],
      [1, (buffer) => new DataView(buffer, 1, length)],
      [3, (buffer) => Buffer.from(buffer, 3, length)],
      [2, (buffer) => new Uint8ClampedArray(buffer, 2, length)],
    ];
    for (const [offset, view] of views) {
      const memory = random.bytes(length + 16);
      memory.set(bytesOf(image.data), offset);
      const chain = buildMipmaps(
        { ...image, data: view(memory.buffer) },
        { shareBase: random() < 0.5 },
      );
      expectSameLevels(chain, buildMipmaps(image), label(kind, offset));
      expect(chain.levels[0].data.constructor).toBe(TYPES[chain.type].array);
    }
  }
});

test("the type defaults to the array's class", () => {
  const typeOf = (data) => buildMipmaps({ data, width: 1 }).type;
  for (const type of [
    'unsigned_byte',
    'byte',
    'unsigned_short',
    'short',
    'unsigned_int',
    'int',
    'float',
  ]) {
    expect(typeOf(new TYPES[type].array(4))).toBe(type);
  }
  const bytes = [
    Buffer.alloc(4),
    new Uint8ClampedArray(4),
    new DataView(new ArrayBuffer(4)),
    new Uint8Array(new SharedArrayBuffer(4)),
  ];
  for (const data of bytes) expect(typeOf(data)).toBe('unsigned_byte');
  expect(typeOf(runInNewContext('new Float32Array(4)'))).toBe('float');
});
