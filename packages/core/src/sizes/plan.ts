import { MipmapError, show } from '../errors.js';
import { parseOptions } from '../options/parse.js';
import { BUILD_OPTIONS, type MipmapOptions } from '../options/schema.js';
import { sizeSettings } from '../options/settings.js';
import type { Layout, Size } from '../types.js';
import { cellsOf } from './cells.js';

const LONGEST_SIDE = 65536;
export const MOST_TEXELS = 2 ** 28;

export function showSize({ width, height, depth }: Size): string {
  return depth === 1 ? `${width}x${height}` : `${width}x${height}x${depth}`;
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height && a.depth === b.depth;
}

/** Layers and faces are no side. */
export function longestSide({ width, height, depth }: Size, layout?: Layout): number {
  return Math.max(width, height, layout ? 1 : depth);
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

/** The sizes that a chain's levels must have. */
export function levelSizes(
  { width, height, depth, layout }: Size & { layout?: Layout },
  levels?: number,
): Size[] {
  if (!layout) return chainSizes({ width, height, depth }, levels);
  return chainSizes({ width, height, depth: 1 }, levels).map((size) => ({ ...size, depth }));
}

/** A grid's levels end where halving would mix its cells. */
function gridSizes(cell: Size, [columns, rows]: readonly number[], maxSize: number): Size[] {
  const cells = chainSizes(cell);
  const last = cells.findIndex(({ width, height }) => width % 2 === 1 || height % 2 === 1);
  const sizes = cells
    .slice(0, last + 1)
    .map(({ width, height }) => ({ width: width * columns, height: height * rows, depth: 1 }));
  const fitting = sizes.filter((size) => longestSide(size) <= maxSize);
  if (fitting.length > 0) return fitting;
  throw new MipmapError(
    'too-large',
    `With tiles=${columns},${rows} the smallest level is ${showSize(sizes[last])}, since a ` +
      `smaller one would mix the cells, and the size limit is ${maxSize}. Raise maxSize, build ` +
      "with resize: 'down', or use layout=array.",
  );
}

function shortestSide({ width, height, depth }: Size, isVolume: boolean): number {
  return isVolume ? Math.min(width, height, depth) : Math.min(width, height);
}

export function planSizes(
  size: Size,
  options: MipmapOptions,
  resizeBase = (base: Size, _cell: Size) => base,
): Size[] {
  const { maxSize = LONGEST_SIDE, levels } = options;
  const { resize, minSize, measuresCells, layout, tiles } = sizeSettings(options);
  const cells = cellsOf(size, options);
  let base = mapSides(cells.size, (side) => toPowerOfTwo(side, resize));
  while (!tiles && longestSide(base) > maxSize) base = halved(base);
  const { width, height } = resizeBase(base, cells.size);
  base = { width, height, depth: base.depth };
  const sizes = tiles
    ? gridSizes(base, tiles, maxSize)
    : levelSizes(layout ? { ...base, depth: cells.origins.length, layout } : base);
  checkLimits(sizes[0], 'Level 0', "Set maxSize, or resize: 'down'.");
  const isVolume = base.depth > 1;
  const [columns, rows] = tiles && measuresCells ? tiles : [1, 1];
  const isLargeEnough = ({ width, height, depth }: Size) =>
    shortestSide({ width: width / columns, height: height / rows, depth }, isVolume) >= minSize;
  return sizes.slice(0, levels).filter((level, i) => !i || isLargeEnough(level));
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
