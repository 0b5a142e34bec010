import { MipmapError } from '@mipwright/core';
import type { CompressedTexture } from 'three';
import * as THREE from 'three';
import type { Gpu } from './renderer.js';
import type { TextureLevels } from './texture/texture-levels.js';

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

/**
 * What WebGL takes at any size. It wants whole blocks of the others, and WebGPU of all but plain
 * RGBA.
 */
const ANY_SIZE_ON_WEBGL: number[] = [
  THREE.RGB_ETC1_Format,
  THREE.RGB_ETC2_Format,
  THREE.RGBA_ETC2_EAC_Format,
  THREE.RGBA_ASTC_4x4_Format,
  THREE.RGBA_ASTC_6x6_Format,
];

function checkWholeBlocks({ image, format }: CompressedTexture, gpu: Gpu): void {
  const [{ width, height }] = [image].flat();
  const side = format === THREE.RGBA_ASTC_6x6_Format ? 6 : 4;
  if ((format as number) === THREE.RGBAFormat || (width % side === 0 && height % side === 0))
    return;
  if (!gpu.isWebGpu && ANY_SIZE_ON_WEBGL.includes(format)) return;
  throw new MipmapError(
    'unsupported',
    `This GPU takes compressed textures only with sides that are multiples of ${side}, and the ` +
      `largest level within the size limit is ${width}x${height}. Bake the file with resize at ` +
      'its default, raise maxSize, or use another encode.',
  );
}

export async function transcode(
  transcoder: Transcoder,
  ktx2: ArrayBuffer,
  gpu: Gpu,
): Promise<TextureLevels> {
  const texture = await new Promise<CompressedTexture>((resolve, reject) =>
    transcoder.parse(ktx2, resolve, reject),
  );
  checkWholeBlocks(texture, gpu);
  // A cube's levels are in its faces, and older versions leave it no list of its own.
  const { image, mipmaps = [], format, type } = texture;
  return { image, mipmaps, format, type } as unknown as TextureLevels;
}
