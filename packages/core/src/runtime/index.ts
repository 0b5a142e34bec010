import type { BakedMipmaps, MipChain } from '../types.js';
import { runtime } from './instance.js';
import type { LoadChainOptions } from './load/load-chain.js';

export type { LoadChainOptions };

/**
 * Loads a baked file, a plain image, or a list of images with a `layout`, as a chain for any
 * engine. The work is done in a shared pool of workers. `flipY` names the final row order, and
 * defaults to the file's.
 *
 * Loads of one URL at one time make one request, and aborting one spares the others. A list's
 * images must have one size; each level's `data` then holds all layers or faces, one after another.
 * They and a `normalMap` URL are fetched with `fetchOptions`.
 *
 * @example
 * const { levels } = await loadChain('/leaf.png', { preset: 'cutout', maxSize: 2048 });
 */
export function loadChain(
  source: BakedMipmaps | string | URL | readonly (string | URL)[],
  options?: LoadChainOptions,
): Promise<MipChain> {
  return runtime.loadChain(source, options);
}
