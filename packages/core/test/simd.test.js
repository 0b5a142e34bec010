import { execFileSync } from 'node:child_process';
import { buildMipmaps } from '@mipwright/core';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/support/random.js';
import { heap } from '../dist/kernels/heap.js';
import * as scalarKernels from '../dist/kernels/scalar/index.js';
import { storeBytes, withKernels, withoutSimd } from '../dist/kernels/workspace.js';
import { expectSameLevels, label, randomOptions } from './support/chains.js';
import { build } from './support/glu.js';
import {
  FILTERS,
  KINDS,
  pack,
  randomImage,
  randomSize,
  randomValues,
  TYPES,
  texelsOf,
} from './support/kinds.js';

function expectTwins(image, options) {
  expectSameLevels(
    buildMipmaps(image, options),
    withoutSimd(() => buildMipmaps(image, options)),
    label(image, options),
  );
}

test('every kernel is WebAssembly, and withoutSimd swaps in its twin', () => {
  const simd = withKernels(false, (kernels) => kernels);
  expect(simd.memory).toBeInstanceOf(WebAssembly.Memory);
  for (const name of Object.keys(scalarKernels))
    expect(String(simd[name]), name).toContain('[native code]');
  expect(withoutSimd(() => withKernels(false, (kernels) => kernels.halve))).toBe(
    scalarKernels.halve,
  );
});

test.each([
  [false, false],
  [false, true],
  [true, false],
])('a pass inside a pass throws, and spares the outer one (double: %s, %s)', (outer, inner) => {
  withKernels(outer, () => {
    const first = storeBytes([1, 2, 3]);
    const nest = () => withKernels(inner, () => storeBytes([7, 7, 7]));
    expect(nest).toThrow(/heap is in use/);
    expect(nest, 'a refusal must not free the heap').toThrow(/heap is in use/);
    expect(storeBytes([4, 5, 6])).toBeGreaterThan(first);
    expect([...heap.bytes.subarray(first, first + 3)]).toEqual([1, 2, 3]);
  });
});

test('a pass that throws frees the heap', () => {
  expect(() => withKernels(false, () => storeBytes({ length: 2 ** 31 }))).toThrow(/more memory/);
  expect(withKernels(false, () => 'ran')).toBe('ran');
});

test.each(Object.keys(TYPES))('SIMD and scalar give the same bytes from %s', (type) => {
  const random = seeded(type.length + Object.keys(TYPES).indexOf(type) * 100);
  const kinds = KINDS.filter((kind) => kind.type === type);
  for (let run = 0; run < 130; run++) {
    const image = randomImage(random, kinds[run % kinds.length], randomSize(random));
    expectTwins(
      image,
      run < 26 ? { resize: random.pick(['nearest', 'none']) } : randomOptions(random, image),
    );
  }
});

test.each(FILTERS)(
  'SIMD and scalar give the same bytes on larger RGBA8 pictures under %s',
  (filter) => {
    const random = seeded(FILTERS.indexOf(filter));
    for (const preset of ['data', 'color', 'cutout', 'normal']) {
      const size = { width: random.int(30, 150), height: random.int(30, 90) };
      expectTwins({ data: random.bytes(texelsOf(size) * 4), ...size }, { preset, filter });
    }
  },
);

test.each(['half_float', 'float'])(
  'SIMD and scalar agree on %s that is tiny, huge, infinite or NaN',
  (type) => {
    const random = seeded(type.length);
    const odd = [Number.NaN, Infinity, -Infinity, 3e38, -3e38, 65504, 1e-7, 6e-5, 1e-42, -0];
    for (let run = 0; run < 400; run++) {
      const kind = random.pick(KINDS.filter((candidate) => candidate.type === type));
      const size = randomSize(random);
      const rate = random.pick([0.02, 0.3, 1]);
      const values = randomValues(random, kind, texelsOf(size)).map((value) =>
        random() < rate ? random.pick(odd) : value,
      );
      expectTwins(pack(values, size, kind), run % 4 ? randomOptions(random, kind) : {});
    }
  },
);

test("SIMD and scalar agree on the glu entry's truncated means", () => {
  const random = seeded(2);
  for (const kind of KINDS.filter(({ type }) => type !== 'bitmap')) {
    for (const sides of [[16], [1, 8], [16, 2], [4, 2, 8]]) {
      const values = randomValues(
        random,
        kind,
        sides.reduce((a, b) => a * b),
      );
      expect(build(sides, values, kind).values, label(kind, sides)).toEqual(
        withoutSimd(() => build(sides, values, kind)).values,
      );
    }
  }
});

test('a chain does not depend on what was built before it', () => {
  const random = seeded(3);
  const jobs = Array.from({ length: 200 }, () => {
    const image = randomImage(random, random.pick(KINDS), randomSize(random));
    return [image, randomOptions(random, image)];
  });
  const first = jobs.map((job) => buildMipmaps(...job));
  const keptMemory = () => withKernels(false, (kernels) => kernels.memory);
  const before = keptMemory();
  // This one outgrows the memory that is kept between calls, so the rest start on a new one.
  buildMipmaps(
    { data: random.bytes(65535 * 16 * 4), width: 65535, height: 16, depth: 4, format: 'red' },
    { filter: 'lanczos', wrap: 'repeat' },
  );
  expect(before.buffer.byteLength).toBeGreaterThan(32 << 20);
  expect(keptMemory()).not.toBe(before);
  for (let i = jobs.length - 1; i >= 0; i--)
    expectSameLevels(buildMipmaps(...jobs[i]), first[i], label(jobs[i]));
});

test.each([
  ['is missing', 'delete globalThis.WebAssembly;'],
  [
    'is forbidden',
    "WebAssembly.Module = function () { throw new WebAssembly.CompileError('Refused by policy'); };",
  ],
])('a process where WebAssembly %s gives the same bytes', (_, prelude) => {
  const script = `
    const { buildMipmaps } = await import('@mipwright/core');
    const data = Uint8Array.from({ length: 57 * 23 * 4 }, (_, i) => (i * i) % 251);
    for (const options of [{}, { preset: 'cutout', filter: 'kaiser' }]) {
      console.log(buildMipmaps({ data, width: 57, height: 23 }, options).levels.map((level) => level.data).join());
    }`;
  const run = (code) =>
    execFileSync(process.execPath, ['--input-type=module', '-e', code], {
      cwd: import.meta.dirname,
      encoding: 'utf8',
    });
  const usual = run(script);
  expect(usual.length).toBeGreaterThan(10000);
  expect(run(prelude + script)).toBe(usual);
});
