import type { BakedMipmaps, MipChain } from '@mipwright/core';
import { optionTypes, parseOptions, SHARED_OPTIONS, urlOf } from '@mipwright/core/internal';
import type { LoadChainOptions } from '@mipwright/core/runtime';

/** What `loadChain` loads. */
export type Source = BakedMipmaps | string | URL | readonly (string | URL)[];

/** One load, with its arguments checked. */
export interface Request {
  url: string;
  layerUrls?: string[];
  options: LoadChainOptions;
  /** The file, if the engine has downloaded it. */
  held?: Uint8Array;
}

const { aFunction, onOrOff, valueWhere } = optionTypes;

const OPTIONS = {
  ...SHARED_OPTIONS,
  shareBase: onOrOff,
  worker: onOrOff,
  createWorker: aFunction<() => Worker>('a function that returns a Worker'),
  decodeImage: aFunction<NonNullable<LoadChainOptions['decodeImage']>>(),
  onLevel: aFunction<(chainSoFar: MipChain) => void>(),
  signal: valueWhere<AbortSignal>((value) => 'aborted' in Object(value), 'an AbortSignal'),
  fetchOptions: valueWhere<RequestInit>(
    (value) => typeof value === 'object' && value !== null,
    "an object of fetch's options",
  ),
};

export function requestFor(source: Source, options: LoadChainOptions | undefined): Request {
  const [first, ...more] = [source].flat();
  return { url: urlOf(first), layerUrls: more.map(urlOf), options: parseOptions(OPTIONS, options) };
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
