import type { MipChain, MipLevel } from '@mipwright/core';
import { gpu } from '@mipwright/core/internal';
import { read } from 'ktx-parse';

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
