import { planMipmaps } from '@mipwright/core';
import type { Baked } from '../baking/bake-bytes.js';
import { gpuBytesOfBlocks } from '../baking/gpu-memory.js';

export interface GpuBytes {
  before: number;
  /** As a desktop GPU holds it: RGBA8 for a plain image, and BC7 for Basis. */
  after: number;
  /** For `etc1s`, which takes less on a GPU with ETC. */
  withEtc?: number;
}

/** As RGBA8 with mipmaps, which is what engines make of a PNG, a JPEG or a WebP. */
export function gpuBytesOfImage({ width, height }: { width: number; height: number }): number {
  const sizes = planMipmaps({ width, height }, { resize: 'none' });
  return sizes.reduce((sum, size) => sum + 4 * size.width * size.height, 0);
}

/** BC7 takes 16 bytes for each 4x4 block, whatever it was transcoded from. */
export function gpuBytesAsBc7(levels: { width: number; height: number }[]): number {
  return levels.reduce(
    (sum, { width, height }) => sum + 16 * Math.ceil(width / 4) * Math.ceil(height / 4),
    0,
  );
}

export function gpuBytesOfBaked({ bytes, info }: Baked): Omit<GpuBytes, 'before'> {
  if (info.encode === 'webp') return { after: gpuBytesOfImage(info) };
  const sizes = planMipmaps(info, { resize: 'none', levels: info.levelCount });
  return { after: gpuBytesAsBc7(sizes), withEtc: gpuBytesOfBlocks(bytes, sizes) };
}
