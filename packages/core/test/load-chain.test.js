import { buildMipmaps } from '@mipwright/core';
import * as internal from '@mipwright/core/internal';
import { loadChain } from '@mipwright/core/runtime';
import { decodeImage } from '@mipwright/unplugin/bake';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { bakeImage, dataUrl, noise, png } from '../../../test/support/images.js';

const image = noise(16, 8);

test('in Node, reads a baked file, and an image with the decoder that it is given', async () => {
  const expected = buildMipmaps(image, { preset: 'color' });
  const widths = [];
  const onLevel = ({ width }) => widths.push(width);
  expect(await loadChain({ url: dataUrl(await bakeImage(image)) }, { onLevel })).toEqual(expected);
  expect(await loadChain(dataUrl(await png(image)), { decodeImage, onLevel })).toEqual(expected);
  expect(widths).toEqual([1, 2, 4, 8, 16, 16]);
});

test('refuses a Basis file and a wrong option by name', async () => {
  await expect(
    loadChain(dataUrl(await bakeImage(image, { encode: 'uastc' }))),
  ).rejects.toMatchObject({
    code: 'unsupported',
    message: expect.stringMatching(/uastc/),
  });
  await expect(loadChain('/a.png', { fliter: 'box' })).rejects.toThrow(/Did you mean "filter"/);
});

test('stops on its own signal, or on the one in fetchOptions', async () => {
  const url = dataUrl(await bakeImage(image));
  for (const optionsWith of [
    (signal) => ({ signal }),
    (signal) => ({ fetchOptions: { signal } }),
  ]) {
    const controller = new AbortController();
    const loading = loadChain(url, {
      ...optionsWith(controller.signal),
      onLevel: () => controller.abort(),
    });
    await expect(loading).rejects.toMatchObject({ code: 'aborted' });
  }
});

test('only the runtime entry pulls in a worker', () => {
  const bundleOf = (entry) =>
    buildSync({
      stdin: { contents: `export * from '${entry}';`, resolveDir: import.meta.dirname },
      bundle: true,
      format: 'esm',
      write: false,
    }).outputFiles[0].text;
  expect(bundleOf('@mipwright/core')).not.toContain('new Worker');
  expect(bundleOf('@mipwright/core/runtime')).toContain('new Worker');
});

test('the internal entry stays small', () => {
  expect(Object.keys(internal).length).toBeLessThanOrEqual(23);
});
