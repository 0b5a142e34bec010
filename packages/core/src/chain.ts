// What can be done to a finished chain.
import { buildMipmaps } from './build.js';
import { convertPixels } from './convert-pixels.js';
import type { TexelFormat } from './pixels/formats.js';
import { longestSide } from './sizes/plan.js';
import type { MipChain, MipLevel } from './types.js';

/** All that is known of a chain but its levels. */
export type ChainInfo = Omit<MipChain, 'levels'>;

export function chainOf(info: ChainInfo, levels: MipLevel[]): MipChain {
  const [{ width, height, depth }] = levels;
  return { ...info, width, height, depth, levels };
}

/** Builds a full chain within `maxSize` from a chain's smallest level. */
export function buildFromSmallest(chain: MipChain, maxSize: number): MipChain {
  const { format, type, colorSpace, premultiplied, wrap, layout, tiles } = chain;
  const straightAlpha = colorSpace === 'linear' ? 'independent' : 'weighted';
  const alpha = chain.alpha ?? (premultiplied ? 'premultiplied' : straightAlpha);
  const smallest = { ...chain.levels[chain.levels.length - 1], format, type };
  const options = {
    type,
    colorSpace,
    alpha,
    wrap,
    layout,
    tiles,
    maxSize,
    resize: 'none',
  } as const;
  return chainOf(chain, buildMipmaps(smallest, options).levels);
}

/** A chain within `maxSize`: its leading levels dropped, or its smallest reduced if none fits. */
export function fitChain(chain: MipChain, maxSize: number): MipChain {
  const fitting = chain.levels.filter((level) => longestSide(level, chain.layout) <= maxSize);
  return fitting.length > 0 ? chainOf(chain, fitting) : buildFromSmallest(chain, maxSize);
}

/** The chain in another format, type or row order. Levels that need no change are shared. */
export function convertChain(
  chain: MipChain,
  { format, type }: TexelFormat,
  flipY: boolean,
): MipChain {
  if (format === chain.format && type === chain.type && flipY === chain.flipY) return chain;
  const wanted = { format, type, flipY: flipY !== chain.flipY };
  const levels = chain.levels.map((level) =>
    convertPixels({ ...level, format: chain.format, type: chain.type }, wanted),
  );
  return { ...chain, format, type, flipY, levels };
}
