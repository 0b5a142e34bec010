import type { ResolvedConfig } from 'vite';
import { bufferOf } from '../../buffers.js';

const VITE_DEFAULT = 4096;

/**
 * Whether `build.assetsInlineLimit` inlines the `bytes` that were baked from `file`. Without a limit
 * from the user nothing is inlined, since `fetch` of a `data:` URL needs a policy that allows it.
 */
export function isWithinInlineLimit(
  { assetsInlineLimit: limit, lib }: Pick<ResolvedConfig['build'], 'assetsInlineLimit' | 'lib'>,
  isInConfig: boolean,
  file: string,
  bytes: Uint8Array,
): boolean {
  if (!isInConfig && limit === VITE_DEFAULT) return false;
  const answer = typeof limit === 'function' ? limit(file, bufferOf(bytes)) : undefined;
  const mostBytes = typeof limit === 'function' ? VITE_DEFAULT : Number(limit);
  // In a library, Vite inlines files of any size.
  return answer ?? (lib ? mostBytes > 0 : bytes.length < mostBytes);
}
