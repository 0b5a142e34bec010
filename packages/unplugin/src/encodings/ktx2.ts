import { writeKtx2 } from '@mipwright/core';
import type { EncoderInput } from './encoder-input.js';
import { zstdCompressor } from './zstd.js';

export async function encodeKtx2({
  chain,
  countBytes,
}: Pick<EncoderInput, 'chain' | 'countBytes'>): Promise<Uint8Array> {
  const compress = await zstdCompressor();
  const zstd = (level: Uint8Array) => {
    const stored = compress(level);
    countBytes?.(stored.length);
    return stored;
  };
  return writeKtx2(chain, { zstd });
}
