import type { Size } from './module.js';

/** The encoder's limit, for all levels together. */
export const MOST_TEXELS = 12 * 2 ** 20;

export function texelsOf(levels: Size[]): number {
  return levels.reduce((sum, { width, height }) => sum + width * height, 0);
}

export function fitsEtc1s(levels: Size[]): boolean {
  return texelsOf(levels) <= MOST_TEXELS;
}
