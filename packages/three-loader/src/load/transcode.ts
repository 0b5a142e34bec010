import { type MipLevel, MipmapError } from '@mipwright/core';
import { gpu, type Transcode, warnOnce } from '@mipwright/core/internal';
import { type CompressedTexture, Loader, RGBAFormat } from 'three';
import { type KTX2LoaderInside, unlessDead } from './dead-transcoder.js';

/** What we need of a KTX2Loader. three-stdlib's, which drei uses, has no `parse`. */
export type Transcoder =
  | {
      parse(
        buffer: ArrayBuffer,
        onLoad?: (texture: CompressedTexture) => void,
        onError?: (error: unknown) => void,
      ): unknown;
    }
  | { setTranscoderPath(path: string): unknown };

const SLOW_TRANSCODE_MS = 10_000;

/** A KTX2Loader splits some cubes into faces, which have the levels. */
function levelsOf({ image, mipmaps }: CompressedTexture): Omit<MipLevel, 'depth'>[] {
  const whole = { mipmaps: mipmaps?.length ? mipmaps : [image] };
  const parts = (Array.isArray(image) ? image : [whole]) as { mipmaps: MipLevel[] }[];
  return parts[0].mipmaps.map(({ data, width, height }, level) => {
    if (parts.length === 1) return { data, width, height };
    const joined = new (data.constructor as Uint8ArrayConstructor)(data.length * parts.length);
    for (const [face, part] of parts.entries()) {
      joined.set(part.mipmaps[level].data, face * data.length);
    }
    return { data: joined, width, height };
  });
}

/** A disposed KTX2Loader neither answers nor fails. */
export function warnIfSilent<T>(rebuilding: Promise<T>): Promise<T> {
  const message =
    'A freed texture is still waiting for its KTX2Loader. With keepPixels: false, do not dispose it.';
  const timer = setTimeout(() => warnOnce('silent-transcoder', message), SLOW_TRANSCODE_MS);
  return rebuilding.finally(() => clearTimeout(timer));
}

async function parse(transcoder: Transcoder, ktx2: ArrayBuffer): Promise<CompressedTexture> {
  const { _createTexture, workerConfig, parse } = transcoder as KTX2LoaderInside;
  // Every loader inherits a `parse` that does nothing.
  const hasOwnParse = parse && parse !== (Loader.prototype as KTX2LoaderInside).parse;
  if (hasOwnParse) {
    return new Promise((resolve, reject) => parse.call(transcoder, ktx2, resolve, reject));
  }
  if (_createTexture && workerConfig) return _createTexture.call(transcoder, ktx2);
  throw new MipmapError(
    'invalid-option',
    'setKTX2Loader needs a KTX2Loader on which detectSupport(renderer) has been called.',
  );
}

export function transcodeWith(transcoder: Transcoder | undefined, coding: string): Transcode {
  if (!transcoder) {
    throw new MipmapError(
      'unsupported',
      `The file is encoded as ${coding}. Call loader.setKTX2Loader(ktx2Loader) first, ` +
        'or bake it with encode=ktx2 or encode=webp.',
    );
  }
  return async (ktx2) => {
    const texture = await unlessDead(transcoder, parse(transcoder, ktx2));
    const { format, type } = texture;
    const isBlocks = texture.isCompressedTexture && (format as number) !== RGBAFormat;
    const row = isBlocks
      ? gpu.formatOfBlocks(format)
      : gpu.formatOfPixels({ format: 'rgba', type: 'unsigned_byte' });
    return { gpuFormat: { ...row, inEngine: { format, type } }, levels: levelsOf(texture) };
  };
}
