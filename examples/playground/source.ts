import { decodeImage, type MipLevel, type PixelImage } from '@mipwright/core';
import { coverageOf } from './coverage';
import type { Settings } from './settings';

/** An image file that is known to decode. */
export interface Source {
  fileName: string;
  /** A profile applies to colour and not to data, so each colour space has its own pixels. */
  decode(colorSpace: 'srgb' | 'linear'): Promise<PixelImage>;
}

export async function openSource(fileName: string, bytes: ArrayBuffer): Promise<Source> {
  const decoded: Record<string, PixelImage> = { srgb: await decodeImage(bytes) };
  return {
    fileName,
    async decode(colorSpace) {
      decoded[colorSpace] ??= await decodeImage(bytes, { colorSpace });
      return decoded[colorSpace];
    },
  };
}

/** A first guess for an image that the visitor brings. */
export async function guessSettings(source: Source): Promise<Partial<Settings>> {
  const hasHoles = coverageOf((await source.decode('srgb')) as MipLevel, 0.5) < 1;
  if (hasHoles) return { scene: 'grove', preset: 'cutout' };
  if (/normal/i.test(source.fileName)) return { scene: 'bumps', preset: 'normal', wrap: 'repeat' };
  return { scene: 'floor', wrap: 'repeat' };
}
