import type { BakedMipmaps, MipChain } from '@mipwright/core';
import { loading, parseOptions, type TextureRequest } from '@mipwright/core/internal';
import type { LoadChainOptions } from '@mipwright/core/runtime';

/** What `loadChain` loads. */
export type Source = BakedMipmaps | string | URL | readonly (string | URL)[];

/** One load, with its arguments checked. */
export type Load = Omit<TextureRequest, 'destination'>;

export function loadFor(source: Source, options: LoadChainOptions | undefined): Load {
  return loading.requestOf(source, parseOptions(loading.CHAIN_OPTIONS, options));
}

type WrapMode = Extract<MipChain['wrap'], string>;

/**
 * The engine's names for the wrap modes of x and y. A chain says `clamp` where nobody chose, so
 * that gives nothing, and the engine's own default stays.
 */
export function wrapModes<T>(
  names: Record<WrapMode, T>,
  chain: MipChain,
  options: LoadChainOptions,
): [T, T] | undefined {
  if (options.wrap === undefined && chain.wrap === 'clamp') return undefined;
  const wrap = options.wrap ?? chain.wrap;
  const [x = 'clamp', y = 'clamp'] = typeof wrap === 'string' ? [wrap, wrap] : wrap;
  return [names[x], names[y]];
}
