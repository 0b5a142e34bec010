// The sizes that each encoding can hold. They load no codec, so a bake can ask before it decodes.
import { type MipLevel, MipmapError } from '@mipwright/core';

type Size = Pick<MipLevel, 'width' | 'height'>;

export const LONGEST_WEBP_SIDE = 16383;
const LONGEST_SIDES: Record<string, number | undefined> = {
  webp: LONGEST_WEBP_SIDE,
  etc1s: 16384,
  uastc: 16384,
};
/** The ETC1S encoder's limit, for all levels together. */
const MOST_ETC1S_TEXELS = 12 * 2 ** 20;

export function texelsOf(levels: Size[]): number {
  return levels.reduce((sum, { width, height }) => sum + width * height, 0);
}

export function fitsEtc1s(levels: Size[]): boolean {
  return texelsOf(levels) <= MOST_ETC1S_TEXELS;
}

export function checkSizes(encode: string, levels: Size[]): void {
  const [{ width, height }] = levels;
  if (encode === 'etc1s' && !fitsEtc1s(levels)) {
    // Halving the sides leaves a quarter of the texels.
    const halvings = Math.ceil(Math.log2(texelsOf(levels) / MOST_ETC1S_TEXELS) / 2);
    throw new MipmapError(
      'too-large',
      `encode=etc1s holds 12 Mtexels in all its levels, and this ${width}x${height} chain has ` +
        `${(Math.ceil((texelsOf(levels) / 2 ** 20) * 10) / 10).toFixed(1)}. ` +
        `Set maxSize=${Math.max(width, height) >> halvings}, or use encode=uastc.`,
    );
  }
  const mostSide = LONGEST_SIDES[encode];
  if (mostSide && Math.max(width, height) > mostSide) {
    throw new MipmapError(
      'too-large',
      `encode=${encode} holds no side above ${mostSide.toLocaleString('en')}, and level 0 is ${width}x${height}. Set maxSize=8192, or use encode=ktx2.`,
    );
  }
}
