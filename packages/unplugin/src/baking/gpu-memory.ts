import { type MipChain, type MipLevel, planMipmaps } from '@mipwright/core';
import { gpu } from '@mipwright/core/internal';
import { read } from 'ktx-parse';
import type { Baked } from './bake-bytes.js';

type Sides = Pick<MipLevel, 'width' | 'height' | 'depth'>;

const DESKTOP_GPU = {
  maxSize: Number.POSITIVE_INFINITY,
  formats: gpu.formatsOffered({ getExtension: () => true }, { needsRgba: false }),
};

/** What a loader uploads of a chain of pixels. */
export function gpuBytesOfChain(chain: MipChain): number {
  const info = { ...chain, levelCount: chain.levels.length };
  return gpu.planUpload(info, { kind: 'data' }, DESKTOP_GPU, {}).bytes;
}

/** What a `uastc` or `etc1s` file takes once it is transcoded to the GPU's nearest format. */
export function gpuBytesOfBlocks(file: Uint8Array, levels: Sides[]): number {
  const [{ bytesPlane }] = read(file).dataFormatDescriptor;
  return gpu.gpuBytesOf(levels, { blockSide: 4, blockBytes: bytesPlane[0] + bytesPlane[1] });
}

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
export function gpuBytesAsBc7(levels: Sides[]): number {
  return gpu.gpuBytesOf(levels, { blockSide: 4, blockBytes: 16 });
}

/** Of a source file, as a stock loader uploads it. Those for HDR and EXR make halves, in one level. */
export function gpuBytesOfSource(
  { sourceWidth: width, sourceHeight: height }: Baked['info'],
  fileType: string | undefined,
): number {
  const isHighRange = fileType === 'hdr' || fileType === 'exr';
  return isHighRange ? 8 * width * height : gpuBytesOfImage({ width, height });
}

export function gpuBytesOfBakedFile({ bytes, info }: Baked): Omit<GpuBytes, 'before'> {
  const unused = { flipY: false, premultiplied: false, wrap: 'clamp' } as const;
  const plan = gpu.planUpload({ ...unused, ...info }, { kind: 'data' }, DESKTOP_GPU, {});
  if (info.encode !== 'etc1s' && info.encode !== 'uastc') return { after: plan.bytes };
  return { after: gpuBytesAsBc7(plan.sizes), withEtc: gpuBytesOfBlocks(bytes, plan.sizes) };
}
