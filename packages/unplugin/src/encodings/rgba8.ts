import { type MipChain, type MipLevel, MipmapError } from '@mipwright/core';
import { convertPixels } from '@mipwright/core/internal';
import { bufferOf } from '../buffers.js';
import { checkSizes } from './size-limits.js';

/** The levels as RGBA8, which is all that the WebP and UASTC encoders take. */
export function rgba8Levels(chain: MipChain, encode: string): (MipLevel & { data: Uint8Array })[] {
  const { format, type } = chain;
  if (type !== 'unsigned_byte') {
    throw new MipmapError(
      'invalid-option',
      `encode=${encode} holds 8 bits a channel, not ${type}. Use type=unsigned_byte, or encode=ktx2.`,
    );
  }
  checkSizes(encode, chain.levels);
  return chain.levels.map((level) => {
    const rgba = convertPixels({ ...level, format, type }, { format: 'rgba' });
    return { ...rgba, data: bufferOf(rgba.data) };
  });
}
