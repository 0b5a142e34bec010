import { writeKtx2 } from '@mipwright/core';
import type { EncodeJob } from './index.js';
import { zstdCompressor } from './zstd.js';

export async function encodeKtx2({ chain }: EncodeJob): Promise<Uint8Array> {
  return writeKtx2(chain, { zstd: await zstdCompressor() });
}
