import type { BakedMipmaps, MipChain } from '@mipwright/core';
import {
  gpu,
  loading,
  optionTypes,
  parseOptions,
  SHARED_OPTIONS,
  type TextureRequest,
} from '@mipwright/core/internal';
import type { LoadChainOptions } from '@mipwright/core/runtime';

/** What `loadChain` loads. */
export type Source = BakedMipmaps | string | URL | readonly (string | URL)[];

/** How much memory a texture may take. */
export interface MemoryOptions {
  /**
   * Encode the levels as GPU blocks, in the worker: a quarter of the memory. `'small'` takes an
   * eighth for opaque colour and data, at a lower quality. An image then keeps its size unless
   * `resize` is set. Levels stay plain where the device has no such format, the type is wider than
   * bytes, no side is above 64, or level 0 is not whole blocks of 4x4. Default: false.
   */
  compress?: boolean | 'small';
  /**
   * False frees the levels once they are on the GPU, and rebuilds them from the file's bytes when
   * they are needed again, as after a lost context. Until then the texture is blank. Default: true.
   */
  keepPixels?: boolean;
  /** Halve every side until all fit. Default: the GPU's limit. */
  maxSize?: number;
}

/** `loadChain`'s options, and those of memory. */
export interface TextureOptions extends LoadChainOptions, MemoryOptions {}

/** One load, with its arguments checked. */
export interface Load extends Omit<TextureRequest, 'destination'> {
  keepPixels?: boolean;
}

const MEMORY_OPTIONS = {
  compress: gpu.COMPRESSION,
  keepPixels: optionTypes.onOrOff,
  maxSize: SHARED_OPTIONS.maxSize,
};

export function parseMemoryOptions(given: unknown): MemoryOptions {
  return parseOptions(MEMORY_OPTIONS, given);
}

export function loadFor(source: Source, given: TextureOptions | undefined): Load {
  const schema = { ...loading.CHAIN_OPTIONS, ...MEMORY_OPTIONS };
  const { compress, keepPixels, ...options } = parseOptions(schema, given);
  return { ...loading.requestOf(source, options), compress, keepPixels };
}

/** The load of a file that the engine's own loader has downloaded. */
export function loadOfBytes(
  url: string,
  bytes: Uint8Array,
  { maxSize, ...memory }: MemoryOptions,
): Load {
  return { url, bytes, ...memory, options: { maxSize } };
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
