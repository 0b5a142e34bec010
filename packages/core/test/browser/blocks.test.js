// The GPU decodes every block here: a wrong bit raises no error, so nothing else would show it.
import { compressChain } from '@mipwright/core/blocks';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { largestDifference, noise } from '../../../../test/support/images.js';
import { seeded } from '../../../../test/support/random.js';
import { colorPsnr, GENERATED, meanAngle } from '../support/block-maps.js';
import { assortedBlocks, chainOfLevel, imageOfBlocks } from '../support/block-samples.js';
import { startGpuDecoder } from '../support/gpu-decoder.js';

let gpu;
beforeAll(async () => {
  gpu = await startGpuDecoder();
});
afterAll(() => gpu?.close());

function roundTrip(image, format, colorSpace = 'linear') {
  return gpu.decode(compressChain(chainOfLevel(image, { colorSpace }), format).levels[0], format);
}

function flatBlocks(count, colorOf) {
  return imageOfBlocks(64, count / 4, (index) => {
    const color = colorOf(index);
    return () => color;
  });
}

async function expectExact(image, format, colorSpace) {
  expect(largestDifference((await roundTrip(image, format, colorSpace)).data, image.data)).toBe(0);
}

/** For each block, the sum of the squares of `differenceAt(byte, block)` in its first channels. */
function squaresByBlock({ data, width }, channels, differenceAt) {
  const sums = new Float64Array(data.length / 64);
  for (let at = 0; at < data.length; at++) {
    const block = (Math.floor(at / 4 / width) >> 2) * (width / 4) + (((at >> 2) % width) >> 2);
    if (at % 4 < channels) sums[block] += differenceAt(at, block) ** 2;
  }
  return sums;
}

describe.each(['bc7', 'astc'])('%s', (format) => {
  test('every flat grey is exact, and so is any flat colour', async () => {
    await expectExact(
      flatBlocks(256, (grey) => [grey, grey, grey, 255]),
      format,
      'srgb',
    );
    const random = seeded(1);
    await expectExact(
      flatBlocks(4096, () => random.bytes(4)),
      format,
      'srgb',
    );
  });

  test('opaque blocks stay opaque beside others', async () => {
    const image = assortedBlocks(256, 256);
    const { data } = await roundTrip(image, format, 'srgb');
    const before = squaresByBlock(image, 4, (at) => (at % 4 === 3 ? 255 - image.data[at] : 0));
    const after = squaresByBlock(image, 4, (at) => (at % 4 === 3 ? 255 - data[at] : 0));
    expect(after.filter((lost, block) => lost > 0 && before[block] === 0)).toHaveLength(0);
  });

  test("pixel art's alpha stays 0 and 255", async () => {
    const random = seeded(2);
    const sprite = imageOfBlocks(64, 64, () => {
      const palette = [
        [0, 0, 0, 0],
        [...random.bytes(3), 255],
        [...random.bytes(3), 255],
      ];
      return () => random.pick(palette);
    });
    const alphaOf = ({ data }) => data.filter((_, at) => at % 4 === 3);
    const decoded = await roundTrip(sprite, format, 'srgb');
    expect(largestDifference(alphaOf(decoded), alphaOf(sprite))).toBe(0);
    expect(colorPsnr(sprite, decoded)).toBeGreaterThan(33);
  });

  test('data keeps its colour under an alpha of 0', async () => {
    const { data: stone, ...size } = await GENERATED.stone(128);
    const data = stone.map((value, at) => (at % 4 === 3 ? 255 * (at % 3 === 0) : value));
    const decoded = await roundTrip({ data, ...size }, format);
    expect(colorPsnr({ data: stone }, decoded)).toBeGreaterThan(40);
  });

  test('three colours that meet are kept apart, however they lie', async () => {
    const random = seeded(3);
    const image = imageOfBlocks(256, 256, () => {
      const [a, b, c] = [0, 1, 2].map(() => [...random.bytes(3), 255]);
      const [across, down] = [random() - 0.5, random() - 0.5];
      return (x, y) => (across * (x - 1.5) + down * (y - 1.5) > 0 ? a : random.pick([b, c]));
    });
    expect(colorPsnr(image, await roundTrip(image, format))).toBeGreaterThan(29);
  });
});

test.each([
  ['bc7', 4],
  ['astc', 4],
  ['bc5', 2],
  ['eac_rg11', 2],
  ['bc1', 3],
  ['etc2', 3],
])('no %s block is worse than its own mean colour, rounding aside', async (format, channels) => {
  const image = assortedBlocks(512, 256);
  const { data } = await roundTrip(image, format);
  const sums = new Float64Array(image.data.length / 16);
  const indexOf = (at, block) => 4 * block + (at % 4);
  squaresByBlock(image, channels, (at, block) => {
    sums[indexOf(at, block)] += image.data[at];
    return 0;
  });
  const spreads = squaresByBlock(
    image,
    channels,
    (at, block) => image.data[at] - sums[indexOf(at, block)] / 16,
  );
  const errors = squaresByBlock(image, channels, (at) => image.data[at] - data[at]);
  const rounding = 16 * channels * (channels === 3 ? 5 : 1) ** 2;
  expect(errors.filter((error, block) => error > spreads[block] + rounding)).toHaveLength(0);
});

test.each(['bc5', 'eac_rg11'])('%s holds every flat value exactly', (format) =>
  expectExact(
    flatBlocks(256, (value) => [value, 255 - value, 0, 255]),
    format,
  ),
);

test.each(['bc5', 'eac_rg11'])('%s makes normals unit length before dropping z', async (format) => {
  const bumps = await GENERATED.bumps(128);
  const shorten = (value, at) => (at % 4 === 3 ? value : 128 + 0.85 * (value - 127.5));
  const short = { ...bumps, data: bumps.data.map(shorten) };
  expect(meanAngle(bumps, await roundTrip(short, format), false)).toBeLessThan(1.5);
});

test('bc1 holds flat colours of 5, 6 and 5 bits exactly, and others within 1', async () => {
  const random = seeded(4);
  const stored = (bits) => {
    const code = random.int(0, 2 ** bits - 1);
    return (code << (8 - bits)) | (code >> (2 * bits - 8));
  };
  await expectExact(
    flatBlocks(1024, () => [stored(5), stored(6), stored(5), 255]),
    'bc1',
  );
  const any = flatBlocks(1024, () => [...random.bytes(3), 255]);
  expect(largestDifference((await roundTrip(any, 'bc1')).data, any.data)).toBe(1);
});

test('etc2 holds exactly any flat colour that some block decodes to', async () => {
  // Random bytes reach every mode. The planar mode's colours vary, but its first texel does not.
  const { data } = await gpu.decode({ data: noise(64, 32).data, width: 4, height: 4096 }, 'etc2');
  await expectExact(
    flatBlocks(1024, (block) => data.subarray(64 * block, 64 * block + 4)),
    'etc2',
  );
});

test.each([
  ['bc7', 49],
  ['astc', 50],
  ['bc1', 40],
  ['etc2', 40],
])('%s keeps a colour map above %i dB, and opaque', async (format, least) => {
  const stone = await GENERATED.stone(128);
  const decoded = await roundTrip(stone, format, 'srgb');
  expect(colorPsnr(stone, decoded)).toBeGreaterThan(least);
  expect(decoded.data.filter((value, at) => at % 4 === 3 && value < 255)).toHaveLength(0);
});
