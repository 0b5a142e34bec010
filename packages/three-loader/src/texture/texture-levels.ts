import { type MipChain, MipmapError } from '@mipwright/core';
import type { DataTexture, PixelFormat, TextureDataType } from 'three';
import { colorSpaceOf, THREE_FORMATS, THREE_TYPES, wrappingOf } from '../constants.js';

export type ChainInfo = Omit<MipChain, 'levels'>;
export type Sampling = Pick<DataTexture, 'colorSpace' | 'wrapS' | 'wrapT'>;

/** Levels as a Three.js texture holds them. */
export type TextureLevels = Pick<DataTexture, 'image' | 'mipmaps' | 'format' | 'type'>;

export function samplingOf({ colorSpace, wrap }: Pick<MipChain, 'colorSpace' | 'wrap'>): Sampling {
  return {
    colorSpace: colorSpaceOf(colorSpace),
    wrapS: wrappingOf(wrap, 0),
    wrapT: wrappingOf(wrap, 1),
  };
}

/** For a chain that the GPU can sample as it is. The pixels are not copied. */
export function textureLevelsOf({ levels, depth, layout, format, type }: MipChain): TextureLevels {
  if (depth > 1 && !layout) {
    throw new MipmapError(
      'unsupported',
      'Three.js never uploads the levels of a 3D texture. Pass a 2D image, or upload the chain yourself.',
    );
  }
  const mipmaps = levels.map(({ data, width, height }) => ({ data, width, height }));
  return {
    image: { ...mipmaps[0] },
    mipmaps,
    format: THREE_FORMATS[format] as PixelFormat,
    type: THREE_TYPES[type] as TextureDataType,
  };
}

export function assignLevels(texture: DataTexture, levels: TextureLevels, info: ChainInfo): void {
  const { image, mipmaps, format, type } = levels;
  Object.assign(texture, { image, mipmaps: [...mipmaps], format, type, unpackAlignment: 1 });
  Object.assign(texture.userData, {
    sourceWidth: info.sourceWidth,
    sourceHeight: info.sourceHeight,
  });
  texture.needsUpdate = true;
}
