// What a baked file says of its own use.
import type { Header } from '../containers/header.js';
import type { MipmapOptions } from '../options/schema.js';
import type { MipChain } from '../types.js';
import { type Usage, usageOfOptions } from './usage.js';

export function recordedUsage({ normal, source }: Header): Usage | undefined {
  if (normal) return { kind: 'normal' };
  return source && usageOfOptions(source.options);
}

/** The chain to write. A loader that widens two channels must know whether to work out a Z. */
export function withUsageRecorded(
  chain: MipChain,
  options: MipmapOptions,
): MipChain & { normal?: true } {
  const isNormalMap = chain.format === 'rg' && usageOfOptions(options).kind === 'normal';
  return isNormalMap ? { ...chain, normal: true } : chain;
}
