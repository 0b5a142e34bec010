import path from 'node:path';
import { bakeModel } from '@mipwright/unplugin/bake';
import { expect } from 'vitest';
import { folderWith } from '../../../../test/support/images.js';
import { openGlb, quadModel, toGlb, validationErrors } from '../../../../test/support/models.js';

export const based = (index, more) => ({
  pbrMetallicRoughness: { baseColorTexture: { index } },
  ...more,
});
export const baseOf = (material) => material.pbrMetallicRoughness.baseColorTexture;

/** Bakes the first of the files, has the validator judge the result, and opens it. */
export async function baked(files, options, name = Object.keys(files)[0]) {
  const result = await bakeModel(path.join(folderWith(files), name), {
    cacheDir: false,
    ...options,
  });
  expect(await validationErrors(result.bytes)).toEqual([]);
  return { ...result, ...openGlb(result.bytes) };
}

export const bakedQuad = (images, materials, more, options) =>
  baked({ 'a.glb': toGlb(quadModel(images, materials, more)) }, options);
