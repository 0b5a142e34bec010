import { MipmapError, show } from './errors.js';
import { parseOptions } from './options/parse.js';
import { BUILD_OPTIONS, type MipmapOptions } from './options/schema.js';
import type { Size } from './types.js';

const LONGEST_SIDE = 65536;
export const MOST_TEXELS = 2 ** 28;

export function showSize({ width, height, depth }: Size): string {
  return depth === 1 ? `${width}x${height}` : `${width}x${height}x${depth}`;
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height && a.depth === b.depth;
}

export function longestSide({ width, height, depth }: Size): number {
  return Math.max(width, height, depth);
}

export function mapSides({ width, height, depth }: Size, map: (side: number) => number): Size {
  return { width: map(width), height: map(height), depth: map(depth) };
}

export function halved(size: Size): Size {
  return mapSides(size, (side) => Math.max(1, Math.floor(side / 2)));
}

export function checkLimits(size: Size, subject: string, fix: string): void {
  if (longestSide(size) <= LONGEST_SIDE && size.width * size.height * size.depth <= MOST_TEXELS)
    return;
  throw new MipmapError(
    'too-large',
    `${subject} is too large at ${showSize(size)}: the limits are 65,536 a side and 2^28 texels. ${fix}`,
  );
}

/** Fills in the sides left out, and refuses a size that is no size or is past the limits. */
export function checkSize(given: { width: number; height?: number; depth?: number }): Size {
  const { width, height = 1, depth = 1 } = given ?? {};
  const size = { width, height, depth };
  for (const name of ['width', 'height', 'depth'] as const) {
    if (!Number.isInteger(size[name]) || size[name] < 1) {
      throw new MipmapError(
        'invalid-size',
        `Invalid ${name}: ${show(size[name])}. Use a whole number of texels, 1 or more.`,
      );
    }
  }
  checkLimits(size, 'The image', 'Scale it down or split it into tiles.');
  return size;
}

export function toPowerOfTwo(side: number, resize: MipmapOptions['resize'] = 'nearest'): number {
  const below = 1 << (31 - Math.clz32(side));
  if (resize === 'none' || side === below) return side;
  return resize === 'up' || (resize === 'nearest' && side >= 1.5 * below) ? 2 * below : below;
}

/** The sizes of a chain from `base` down. */
export function chainSizes(base: Size, levels = Number.POSITIVE_INFINITY): Size[] {
  const sizes = [base];
  for (let size = base; sizes.length < levels && longestSide(size) > 1; ) {
    size = halved(size);
    sizes.push(size);
  }
  return sizes;
}

export function planSizes(
  size: Size,
  { resize, maxSize = LONGEST_SIDE, levels }: MipmapOptions,
): Size[] {
  let base = mapSides(size, (side) => toPowerOfTwo(side, resize));
  while (longestSide(base) > maxSize) base = halved(base);
  checkLimits(base, 'Level 0', "Set maxSize, or resize: 'down'.");
  return chainSizes(base, levels);
}

/**
 * The size of each level that `buildMipmaps` would make, level 0 first.
 *
 * @example
 * planMipmaps({ width: 57, height: 23 })[0]; // { width: 64, height: 16, depth: 1 }
 */
export function planMipmaps(
  size: { width: number; height?: number; depth?: number },
  options?: MipmapOptions,
): Size[] {
  return planSizes(checkSize(size), parseOptions(BUILD_OPTIONS, options));
}
