import type { MipLevel } from '@mipwright/core';

/** The share of an RGBA8 level's texels that an alpha test keeps. */
export function coverageOf({ data }: MipLevel, cutoff: number): number {
  let passing = 0;
  for (let i = 3; i < data.length; i += 4) if (data[i] >= cutoff * 255) passing++;
  return passing / (data.length / 4);
}
