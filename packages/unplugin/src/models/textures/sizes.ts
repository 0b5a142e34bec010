import { type MipmapOptions, planMipmaps } from '@mipwright/core';
import type { ModelOptions } from '../options.js';

export interface Size {
  width: number;
  height: number;
}

export const BLOCK_SIDE = 4;

const toWholeBlocks = (side: number) => side - (side % BLOCK_SIDE);

export function plannedSize(
  source: Size,
  { resize, maxSize }: Pick<MipmapOptions, 'resize' | 'maxSize'>,
): Size {
  const [{ width, height }] = planMipmaps(source, { resize, maxSize, levels: 1 });
  return { width, height };
}

export function isSameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

/**
 * Level 0 of a Basis texture with mipmaps, which glTF wants in whole blocks. Unless `resize` says
 * so, no side grows: that would cost bytes and memory, and add no detail.
 */
export function basisSize(source: Size, options: ModelOptions): Size {
  const planned = plannedSize(source, options);
  const sideOf = (side: keyof Size) =>
    toWholeBlocks(options.resize ? planned[side] : Math.min(planned[side], source[side]));
  return { width: sideOf('width'), height: sideOf('height') };
}
