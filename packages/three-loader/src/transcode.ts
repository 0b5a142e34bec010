import { MipmapError } from '@mipwright/core';
import type { CompressedTexture } from 'three';

/** What we need of Three's KTX2Loader. */
export interface Transcoder {
  parse(
    buffer: ArrayBuffer,
    onLoad?: (texture: CompressedTexture) => void,
    onError?: (error: unknown) => void,
  ): unknown;
}

export function requireTranscoder(transcoder: Transcoder | undefined, coding: string): Transcoder {
  if (transcoder) return transcoder;
  throw new MipmapError(
    'unsupported',
    `The file is encoded as ${coding}. Call loader.setKTX2Loader(ktx2Loader) first, ` +
      'or bake it with encode=ktx2 or encode=webp.',
  );
}

export function transcode(transcoder: Transcoder, ktx2: ArrayBuffer): Promise<CompressedTexture> {
  return new Promise((resolve, reject) => transcoder.parse(ktx2, resolve, reject));
}
