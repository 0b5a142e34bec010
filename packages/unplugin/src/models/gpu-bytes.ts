import type { Baked } from '../baking/bake-bytes.js';
import { type GpuBytes, gpuBytesOfBakedFile, gpuBytesOfImage } from '../baking/gpu-memory.js';

/** A model's WebP holds one level, and the engine makes the rest. */
export function gpuBytesOfBaked(baked: Baked): Omit<GpuBytes, 'before'> {
  const { info } = baked;
  return info.encode === 'webp' ? { after: gpuBytesOfImage(info) } : gpuBytesOfBakedFile(baked);
}
