import { readMipmaps } from '@mipwright/core';
import { convertPixels } from '@mipwright/core/internal';
import { expect, vi } from 'vitest';
import { bakeFile, largestDifference } from '../../../../test/support/images.js';
import { times } from './bytes.js';

/** Level 0 of a baked file as floats, with the chain and the warnings. */
export async function baked(file, options) {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  try {
    const { bytes } = await bakeFile(file, { preset: 'data', resize: 'none', ...options });
    const chain = await readMipmaps(bytes);
    const { data } = convertPixels({ ...chain.levels[0], type: chain.type }, { type: 'float' });
    return { ...chain, data, warnings: warn.mock.calls.flat() };
  } finally {
    warn.mockRestore();
  }
}

/** The file bakes, without a warning, to `colorAt(x, y)` at this size. */
export async function expectPicture(
  file,
  [width, height],
  colorAt,
  { within = 1e-6, ...options } = {},
) {
  const image = await baked(file, options);
  expect(image).toMatchObject({ width, height, warnings: [] });
  const expected = times(width * height, (i) => colorAt(i % width, Math.floor(i / width)));
  expect(largestDifference(image.data, expected.flat())).toBeLessThanOrEqual(within);
  return image;
}

export async function expectUnsupported(file, what) {
  await expect(bakeFile(file)).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringMatching(new RegExp(`${what}.*Export it`)),
  });
}
