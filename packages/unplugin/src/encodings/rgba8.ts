import { type MipChain, type MipLevel, MipmapError } from '@mipwright/core';
import { convertPixels } from '@mipwright/core/internal';
import { bufferOf } from '../buffers.js';

/** The levels as RGBA8, which is all that the WebP and UASTC encoders take. */
export function rgba8Levels(
  chain: MipChain,
  encode: string,
  mostSide: number,
): (MipLevel & { data: Uint8Array })[] {
  const { width, height, format, type } = chain;
  if (type !== 'unsigned_byte') {
    throw new MipmapError(
      'invalid-option',
      `encode=${encode} holds 8 bits a channel, not ${type}. Use type=unsigned_byte, or encode=ktx2.`,
    );
  }
  if (Math.max(width, height) > mostSide) {
    throw new MipmapError(
      'too-large',
      `encode=${encode} holds no side above ${mostSide.toLocaleString('en')}, and level 0 is ${width}x${height}. Set maxSize=8192, or use encode=ktx2.`,
    );
  }
  return chain.levels.map((level) => {
    const rgba = convertPixels({ ...level, format, type }, { format: 'rgba' });
    return { ...rgba, data: bufferOf(rgba.data) };
  });
}
