import type { BakedMipmaps, MipChain } from '../types.js';
import { runtime } from './instance.js';
import type { LoadChainOptions } from './load/load-chain.js';

export type { LoadChainOptions };

/**
 * Loads a baked file, a plain image, or a list of images with a `layout`, as a chain for any
 * engine. The work is done in a shared pool of workers. `flipY` names the final row order, and
 * defaults to the file's.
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
