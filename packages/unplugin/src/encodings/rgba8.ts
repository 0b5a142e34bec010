import { buildMipmaps, type MipChain, type MipLevel, MipmapError } from '@mipwright/core';
import { bytesOf, longestSide, showSize } from '@mipwright/core/internal';

/** The levels as RGBA8, which is all that the WebP and UASTC encoders take. */
export function rgba8Levels(
  chain: MipChain,
  encode: string,
  mostSide: number,
): (MipLevel & { data: Uint8Array })[] {
  const { format, type } = chain;
  if (type !== 'unsigned_byte') {
    throw new MipmapError(
      'invalid-option',
      `encode=${encode} holds 8 bits a channel, not ${type}. Use type=unsigned_byte, or encode=ktx2.`,
    );
  }
  if (longestSide(chain) > mostSide) {
    throw new MipmapError(
      'too-large',
      `encode=${encode} holds no side above ${mostSide.toLocaleString('en')}, and level 0 is ${showSize(chain)}. Set maxSize=8192, or use encode=ktx2.`,
    );
  }
  return chain.levels.map((level) => {
    const [rgba] = buildMipmaps(
      { ...level, format, type },
      { format: 'rgba', resize: 'none', levels: 1, shareBase: true },
    ).levels;
    return { ...rgba, data: bytesOf(rgba.data) };
  });
}
