import { writeKtx2 } from '@mipwright/core';
import type { EncodeJob } from './index.js';
import { zstdCompressor } from './zstd.js';

export async function encodeKtx2({
  chain,
  spend,
}: Pick<EncodeJob, 'chain' | 'spend'>): Promise<Uint8Array> {
  const compress = await zstdCompressor();
  const zstd = (level: Uint8Array) => {
    const stored = compress(level);
    spend?.(stored.length);
    return stored;
  };
  return writeKtx2(chain, { zstd });
}
