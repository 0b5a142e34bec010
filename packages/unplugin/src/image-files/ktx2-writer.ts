import { MipmapError } from '@mipwright/core';
import { identify } from '@mipwright/core/internal';
import { bufferOf } from '../buffers.js';

/** Reaches past a KTX2's level index and format descriptor, into its keys. */
export const KTX2_HEAD_BYTES = 4096;

/** Who a KTX2 file says wrote it. `undefined` if it is no KTX2, or does not say. */
export function ktx2WriterOf(file: Uint8Array): 'mipwright' | 'another tool' | undefined {
  const head = bufferOf(file).toString('latin1', 0, KTX2_HEAD_BYTES);
  if (!head.startsWith('\xabKTX 20') || !head.includes('KTXwriter\0')) return undefined;
  return head.includes('KTXwriter\0mipwright\0') ? 'mipwright' : 'another tool';
}

export function refuseForeignKtx2(file: Uint8Array): void {
  if (identify(file) !== 'ktx2' || ktx2WriterOf(file) === 'mipwright') return;
  throw new MipmapError(
    'invalid-file',
    'It is a KTX2 texture from another tool, which cannot be a source. Bake the image that it ' +
      'was made from, or load it as it is with MipmapLoader.',
  );
}
