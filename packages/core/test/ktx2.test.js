// Alone: the compressor's init() works once in a process.
import { compress, init } from '@bokuweb/zstd-wasm';
import { buildMipmaps, readMipmaps, writeKtx2 } from '@mipwright/core';
import * as ktx from 'ktx-parse';
import { beforeAll, describe, expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { bytesOf, label, randomOptions } from './support/chains.js';
import { enumOf } from './support/glu.js';
import {
  CHANNELS,
  flatImage,
  fromHalf,
  KINDS,
  onesOf,
  randomImage,
  randomSize,
  TYPES,
} from './support/kinds.js';

const zstd = (level) => compress(level, 3);
const RGBA8 = { format: 'rgba', type: 'unsigned_byte' };
const IDENTIFIER = 'ab4b5458203230bb0d0a1a0a';
const VK_NAMES = new Map(
  Object.entries(ktx)
    .filter(([name]) => name.startsWith('VK_FORMAT_'))
    .map(([name, value]) => [value, name.slice(10)]),
);
VK_NAMES.set(1000470000, 'A1B5G5R5_UNORM_PACK16');

beforeAll(() => init());

const fileOf = (kind, options, size = { width: 4, height: 2 }) =>
  writeKtx2(buildMipmaps(randomImage(seeded(1), kind, size), { ...kind, ...options }));

test.each(Object.keys(TYPES))(
  'every %s chain survives writing and reading, raw and with zstd',
  async (type) => {
    const random = seeded(Object.keys(TYPES).indexOf(type));
    for (const kind of KINDS.filter((candidate) => candidate.type === type)) {
      for (const dimensions of [1, 2, 3]) {
        const image = {
          ...randomImage(random, kind, randomSize(random, dimensions)),
          colorSpace: random.pick(['srgb', 'display-p3', 'linear']),
        };
        const chain = buildMipmaps(image, {
          ...randomOptions(random, kind),
          ...kind,
          levels: random.pick([1, 2, 99, 99]),
        });
        for (const options of [undefined, { zstd }]) {
          const file = writeKtx2(chain, options);
          const unaligned = Buffer.concat([Buffer.alloc(1), file]).subarray(1);
          expect(await readMipmaps(random.pick([file, unaligned])), label(chain)).toStrictEqual(
            chain,
          );
        }
      }
    }
  },
);

/** The rules of the KTX 2.0 specification for a file's layout. */
function expectLegalLayout(file, chain, compressed) {
  const bytes = bytesOf(file);
  const {
    dataFormatDescriptor: [descriptor],
    keyValue,
    ...header
  } = ktx.read(file);
  expect(bytes.toString('hex', 0, 12)).toBe(IDENTIFIER);
  expect(header).toMatchObject({
    pixelWidth: chain.width,
    pixelHeight: chain.height,
    pixelDepth: chain.depth > 1 ? chain.depth : 0,
    layerCount: 0,
    faceCount: 1,
    levelCount: chain.levels.length,
    supercompressionScheme: compressed ? 2 : 0,
  });
  expect(descriptor).toMatchObject({
    versionNumber: 2,
    colorModel: ktx.KHR_DF_MODEL_RGBSDA,
    texelBlockDimension: [0, 0, 0, 0],
  });
  expect(Object.keys(keyValue)).toEqual(Object.keys(keyValue).sort());
  expect(keyValue.KTXorientation).toMatch(chain.depth > 1 ? /^[rl][du][oi]$/ : /^[rl][du]$/);

  const [texelBytes] = descriptor.bytesPlane;
  const alignment = compressed ? 1 : [1, 2, 4].map((n) => n * texelBytes).find((n) => n % 4 === 0);
  let end = bytes.readUInt32LE(56) + bytes.readUInt32LE(60);
  for (let i = chain.levels.length - 1; i >= 0; i--) {
    const [offset, length, full] = [0, 8, 16].map((at) =>
      Number(bytes.readBigUInt64LE(80 + 24 * i + at)),
    );
    const { width, height, depth } = chain.levels[i];
    expect([offset, full]).toEqual([
      Math.ceil(end / alignment) * alignment,
      width * height * depth * texelBytes,
    ]);
    expect(bytes.subarray(end, offset).some(Boolean)).toBe(false);
    end = offset + length;
  }
  expect(end).toBe(file.length);
}

/**
 * The samples that a Vulkan format's name implies, as [channel, offset, bits], lowest bits first.
 */
function samplesOfName(name) {
  const parts = [...name.split('_')[0].matchAll(/([A-Z])(\d+)/g)];
  let offset = 0;
  return (name.includes('PACK') ? parts.reverse() : parts).map(([, channel, bits]) => {
    offset += Number(bits);
    return [{ R: 0, G: 1, B: 2, D: 14, A: 15 }[channel], offset - bits, Number(bits)];
  });
}

/** Its rules for how the format is declared. */
function expectLegalFormat(file, chain) {
  const {
    vkFormat,
    typeSize,
    pixelDepth,
    dataFormatDescriptor: [descriptor],
    keyValue,
  } = ktx.read(file);
  const { samples, transferFunction, colorPrimaries } = descriptor;
  const srgb = transferFunction === ktx.KHR_DF_TRANSFER_SRGB;
  expect(srgb).toBe(chain.colorSpace !== 'linear');
  for (const { channelType } of samples) {
    expect(Boolean(channelType & ktx.KHR_DF_SAMPLE_DATATYPE_LINEAR)).toBe(
      srgb && (channelType & 15) === 15,
    );
    if ((channelType & 15) === ktx.KHR_DF_CHANNEL_RGBSDA_DEPTH) expect(pixelDepth).toBe(0);
  }
  expect('KTXglFormat' in keyValue).toBe(vkFormat === 0);
  if (vkFormat === 0) return expect(typeSize).toBe(1);

  const name = VK_NAMES.get(vkFormat);
  const implied = samplesOfName(name);
  expect(
    samples.map(({ channelType, bitOffset, bitLength }) => [
      channelType & 15,
      bitOffset,
      bitLength + 1,
    ]),
  ).toEqual(implied);
  expect(typeSize).toBe((name.match(/PACK(\d+)/)?.[1] ?? implied[0][2]) / 8);
  if (/^([RGBA]8)+_/.test(name)) expect(name.endsWith('SRGB')).toBe(srgb);
  if (/^D|INT/.test(name)) expect([transferFunction, colorPrimaries]).toEqual([0, 0]);
  samples.forEach(({ channelType, sampleUpper }, i) => {
    const [signed, float] = [/_S(NORM|INT|FLOAT)/.test(name), name.includes('FLOAT')];
    expect(channelType & 0xc0).toBe(signed * 0x40 + float * 0x80);
    expect(sampleUpper).toBe(
      float ? 0x3f800000 : name.includes('INT') ? 1 : 2 ** (implied[i][2] - signed) - 1,
    );
  });
}

/** The first texel as RGBA, read by the descriptor and the swizzle alone. */
function firstTexel(file) {
  const {
    levels,
    dataFormatDescriptor: [{ samples }],
    keyValue,
  } = ktx.read(file);
  const bytes = bytesOf(levels[0].levelData);
  const word = BigInt(`0x${Buffer.from(bytes.subarray(0, 16)).reverse().toString('hex')}`);
  const lanes = { r: 0, g: 0, b: 0, a: 1, 0: 0, 1: 1 };
  for (const { channelType, bitOffset, bitLength, sampleUpper } of samples) {
    const bits = Number(BigInt.asUintN(bitLength + 1, word >> BigInt(bitOffset)));
    const float = () => (bitLength === 15 ? fromHalf(bits) : bytes.readFloatLE(bitOffset / 8));
    lanes[{ 1: 'g', 2: 'b', 15: 'a' }[channelType & 15] ?? 'r'] =
      channelType & 0x80 ? float() : bits / sampleUpper;
  }
  return [...(keyValue.KTXswizzle ?? 'rgba')].map((lane) => lanes[lane]);
}

describe('by the KTX 2.0 specification', () => {
  test.each(KINDS.map((kind) => [kind.format, kind.type, kind]))(
    '%s %s is declared rightly',
    (_, __, kind) => {
      for (const [preset, depth] of [
        ['data', 1],
        ['color', 1],
        ['data', 3],
      ]) {
        const chain = buildMipmaps(randomImage(seeded(1), kind, { width: 5, height: 3, depth }), {
          ...kind,
          preset,
          resize: 'none',
        });
        expectLegalLayout(writeKtx2(chain), chain, false);
        expectLegalLayout(writeKtx2(chain, { zstd }), chain, true);
        expectLegalFormat(writeKtx2(chain), chain);
      }

      const ones = onesOf(kind);
      const texel = ones.map((one, i) =>
        TYPES[kind.type].float ? (i + 1) / 8 : Math.ceil((one * (i + 1)) / 5),
      );
      const want = { r: 0, g: 0, b: 0, a: 1 };
      [...CHANNELS[kind.format]].forEach((name, i) => {
        for (const lane of { l: 'rgb', d: 'r', i: 'r' }[name] ?? name)
          want[lane] = name === 'i' ? texel[i] : texel[i] / ones[i];
      });
      expect(
        firstTexel(writeKtx2(buildMipmaps(flatImage(texel, { width: 1 }, kind), kind))),
      ).toEqual(Object.values(want));
    },
  );

  test.each([
    ['rgba', 'unsigned_byte', 'color', 'R8G8B8A8_SRGB'],
    ['rgba', 'half_float', 'color', 'R16G16B16A16_SFLOAT'],
    ['rgb', 'unsigned_short_5_6_5', 'color', 'R5G6B5_UNORM_PACK16'],
    ['rgba', 'unsigned_short_1_5_5_5_rev', 'data', 'A1B5G5R5_UNORM_PACK16'],
    ['color_index', 'unsigned_byte', 'data', 'R8_UINT'],
    ['color_index', 'int', 'data', 'R32_SINT'],
    ['depth_component', 'float', 'data', 'D32_SFLOAT'],
    ['rgb', 'unsigned_byte_3_3_2', 'data', 'UNDEFINED'],
  ])('%s %s under %s is %s', (format, type, preset, name) => {
    expect(VK_NAMES.get(ktx.read(fileOf({ format, type }, { preset })).vkFormat)).toBe(name);
  });

  test.each([
    ['rgb', 'unsigned_byte_3_3_2', 'data', ['rgb', 'rgb'], undefined],
    ['bgra', 'unsigned_int', 'data', ['rgba', 'bgra'], undefined],
    ['green', 'unsigned_int', 'data', ['red', 'red'], '0r01'],
    ['luminance_alpha', 'int', 'data', ['rg', 'rg'], 'rrrg'],
    [
      'luminance_alpha',
      'unsigned_byte',
      'color',
      ['sluminance8_alpha8', 'luminance_alpha'],
      'rrra',
    ],
    ['rgba', 'unsigned_int_8_8_8_8', 'color', ['srgb8_alpha8', 'rgba'], undefined],
  ])(
    '%s %s under %s, which Vulkan lacks, has a GL format that agrees with its swizzle',
    (format, type, preset, names, swizzle) => {
      const file = bytesOf(fileOf({ format, type }, { preset }));
      const { KTXswizzle } = ktx.read(file).keyValue;
      // ktx-parse reads this value as text.
      const words = [12, 16, 20].map((at) => file.readUInt32LE(file.indexOf('KTXglFormat') + at));
      expect([words, KTXswizzle]).toEqual([[...names, type].map(enumOf), swizzle]);
    },
  );

  test('premultiplication, orientation and primaries are in the standard fields', () => {
    const plain = ktx.read(fileOf(RGBA8, { preset: 'color' }));
    const marked = ktx.read(
      fileOf(RGBA8, { colorSpace: 'display-p3', premultiply: true, flipY: true }),
    );
    expect([plain.keyValue.KTXorientation, marked.keyValue.KTXorientation]).toEqual(['rd', 'ru']);
    expect(plain.dataFormatDescriptor[0]).toMatchObject({
      flags: 0,
      colorPrimaries: ktx.KHR_DF_PRIMARIES_BT709,
    });
    expect(marked.dataFormatDescriptor[0]).toMatchObject({
      flags: ktx.KHR_DF_FLAG_ALPHA_PREMULTIPLIED,
      colorPrimaries: ktx.KHR_DF_PRIMARIES_DISPLAYP3,
    });
  });
});

test('a file that another tool rewrote is read from its standard fields', async () => {
  for (const kind of [
    RGBA8,
    { format: 'luminance', type: 'half_float' },
    { format: 'bgra', type: 'unsigned_short_4_4_4_4' },
    { format: 'red', type: 'float' },
  ]) {
    const chain = buildMipmaps(randomImage(seeded(1), kind, { width: 8, height: 4 }), {
      preset: 'color',
      flipY: true,
      premultiply: true,
    });
    expect(await readMipmaps(ktx.write(ktx.read(writeKtx2(chain))))).toEqual(chain);
  }
});

/** A file as another tool would write it, with these fields changed. */
function foreignFile(chain, changes) {
  return ktx.write({ ...ktx.read(writeKtx2(chain)), keyValue: {}, ...changes });
}

test('a level count of 0 has the levels built, within maxSize', async () => {
  const image = randomImage(seeded(1), RGBA8, { width: 12, height: 7 });
  const options = { preset: 'color', resize: 'none' };
  const file = foreignFile(buildMipmaps(image, { ...options, levels: 1 }), { levelCount: 0 });
  expect(await readMipmaps(file)).toEqual(buildMipmaps(image, options));
  expect(await readMipmaps(file, { maxSize: 6 })).toEqual(
    buildMipmaps(image, { ...options, maxSize: 6 }),
  );
});

test.each([
  ['zlib', { supercompressionScheme: ktx.KHR_SUPERCOMPRESSION_ZLIB }],
  ['BC7', { vkFormat: ktx.VK_FORMAT_BC7_SRGB_BLOCK }],
  ['BC1', { vkFormat: ktx.VK_FORMAT_BC1_RGB_UNORM_BLOCK }],
  ['ETC2', { vkFormat: ktx.VK_FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK }],
  ['ASTC', { vkFormat: ktx.VK_FORMAT_ASTC_4x4_SRGB_BLOCK }],
  ['E5B9G9R9', { vkFormat: ktx.VK_FORMAT_E5B9G9R9_UFLOAT_PACK32 }],
])("the refusal of another tool's %s file names it", async (name, changes) => {
  const file = foreignFile(
    buildMipmaps(randomImage(seeded(1), RGBA8, { width: 4 }), { levels: 1 }),
    changes,
  );
  await expect(readMipmaps(file)).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringContaining(name),
  });
});
