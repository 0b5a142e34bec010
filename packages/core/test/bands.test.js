// Slow: builds hundreds of chains twice, and one of 4096x4096 in a fresh process.
import { execFileSync } from 'node:child_process';
import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { PEAK_BYTES } from '../../../bench/measure.mjs';
import { seeded } from '../../../test/support/random.js';
import { RELEASE } from '../../../test/support/tiers.js';
import { withoutSimd } from '../dist/kernels/workspace.js';
import { LIMITS } from '../dist/pipeline/alpha/bands.js';
import { expectSameLevels, label, randomOptions } from './support/chains.js';
import { KINDS, randomImage, WRAPS } from './support/kinds.js';

/** RGBA8 noise, with patches that are clear, solid and of a few alphas. */
function patchy(random, width, height) {
  const data = random.bytes(4 * width * height);
  const [across, down] = [random.int(1, 20), random.int(1, 20)];
  for (let i = 0; i < width * height; i++) {
    const wave = Math.sin((i % width) / across) * Math.cos(i / width / down);
    if (wave < 0.2) data[4 * i + 3] = 0;
    else if (wave > 0.6) data[4 * i + 3] = 255;
    else if (wave > 0.4) data[4 * i + 3] = random.pick([100, 128, 130]);
  }
  return { data, width, height, format: 'rgba', type: 'unsigned_byte' };
}

function inBands(held, work) {
  const usual = { ...LIMITS };
  Object.assign(LIMITS, { held, band: 1 });
  try {
    return work();
  } finally {
    Object.assign(LIMITS, usual);
  }
}

test('a chain made in bands has the bytes of one held whole', RELEASE, () => {
  const random = seeded(1);
  const kinds = KINDS.filter(({ format }) => /^(rgba|bgra|luminance_alpha)$/.test(format));
  for (let run = 0; run < 400; run++) {
    const [width, height] = [random.int(1, 40), random.int(1, 150)];
    const image =
      run % 3
        ? patchy(random, width, height)
        : randomImage(random, random.pick(kinds), { width, height, depth: 1 });
    const options = {
      ...randomOptions(random, image),
      preset: 'cutout',
      bleed: run % 5 > 0,
      ...(run % 4
        ? random.pick(kinds.filter(({ type }) => /\d/.test(type)))
        : { premultiply: true }),
    };
    expectSameLevels(
      inBands(random.pick([1, 60, 500]), () => buildMipmaps(image, options)),
      buildMipmaps(image, options),
      label(image, options),
    );
  }
});

test('the kernels bleed and keep coverage as their twins do, and spare the source', () => {
  const random = seeded(2);
  for (let run = 0; run < 150; run++) {
    const image = patchy(random, random.int(1, 150), random.int(1, 60));
    const before = image.data.slice();
    const options = {
      preset: 'cutout',
      resize: random.pick(['none', 'nearest']),
      wrap: [random.pick(WRAPS), random.pick(WRAPS)],
      bleed: run % 4 > 0,
      shareBase: run % 3 > 0,
    };
    expectSameLevels(
      buildMipmaps(image, options),
      withoutSimd(() => buildMipmaps(image, options)),
      label(image, options),
    );
    expect(Buffer.compare(image.data, before)).toBe(0);
  }
});

test('a packed 4096x4096 cutout needs less memory than level 1 would as floats', () => {
  const code = `import { buildMipmaps } from '@mipwright/core';
    const data = new Uint8Array(2 ** 26).fill(200).fill(0, 2 ** 25);
    const before = process.memoryUsage.rss();
    const options = { preset: 'cutout', type: 'unsigned_short_4_4_4_4' };
    const { levels } = buildMipmaps({ data, width: 4096, height: 4096 }, options);
    const output = levels.reduce((sum, level) => sum + level.data.byteLength, 0);
    console.log(String(${PEAK_BYTES} - before - output));`;
  const peak = execFileSync(process.execPath, ['--input-type=module', '-e', code], {
    cwd: import.meta.dirname,
  });
  expect(Number(peak)).toBeLessThan(2048 * 2048 * 16);
});
