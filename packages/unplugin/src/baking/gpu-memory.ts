import type { MipChain, MipLevel } from '@mipwright/core';
import { adaptChain } from '@mipwright/core/internal';
import { read } from 'ktx-parse';

type Sides = Pick<MipLevel, 'width' | 'height' | 'depth'>;

const DESKTOP_GPU = { filtersFloats: true, needsRgba: false, hasPackedShorts: true };

function sumOver(levels: Sides[], bytesOf: (level: Sides) => number): number {
  return levels.reduce((sum, level) => sum + bytesOf(level), 0);
}

/** What a loader uploads of a chain of pixels. */
export function gpuBytesOfChain(chain: MipChain): number {
  const smallest = { ...chain, levels: chain.levels.slice(-1) };
  const [{ data, width, height, depth }] = adaptChain(smallest, {
    maxSize: Number.POSITIVE_INFINITY,
    gpu: DESKTOP_GPU,
  }).levels;
  const texelBytes = data.byteLength / (width * height * depth);
  return sumOver(chain.levels, (level) => level.width * level.height * level.depth * texelBytes);
}

/** What a `uastc` or `etc1s` file takes once it is transcoded to the GPU's nearest format. */
export function gpuBytesOfBlocks(file: Uint8Array, levels: Sides[]): number {
  const [{ bytesPlane }] = read(file).dataFormatDescriptor;
  const blockBytes = bytesPlane[0] + bytesPlane[1];
  const blocksOf = ({ width, height, depth }: Sides) =>
    Math.ceil(width / 4) * Math.ceil(height / 4) * depth;
  return sumOver(levels, (level) => blocksOf(level) * blockBytes);
}
