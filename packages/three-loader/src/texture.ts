import { type MipChain, MipmapError } from '@mipwright/core';
import {
  type DataTexture,
  LinearFilter,
  LinearMipmapLinearFilter,
  type PixelFormat,
  type TextureDataType,
} from 'three';
import { colorSpaceOf, THREE_FORMATS, THREE_TYPES, wrappingOf } from './constants.js';

export type Sampling = Pick<DataTexture, 'colorSpace' | 'wrapS' | 'wrapT'>;

export function samplingOf({ colorSpace, wrap }: Pick<MipChain, 'colorSpace' | 'wrap'>): Sampling {
  return {
    colorSpace: colorSpaceOf(colorSpace),
    wrapS: wrappingOf(wrap, 0),
    wrapT: wrappingOf(wrap, 1),
  };
}

/** A DataTexture starts out with nearest filters, which would never use the levels. */
export function makeTrilinear(texture: DataTexture): void {
  texture.minFilter = LinearMipmapLinearFilter;
  texture.magFilter = LinearFilter;
}

export function checkFlat({ depth }: MipChain): void {
  if (depth === 1) return;
  throw new MipmapError(
    'unsupported',
    'Three.js never uploads the levels of a 3D texture. Pass a 2D image, or upload the chain yourself.',
  );
}

/** Assigns a chain that the GPU can sample as it is. */
export function assignLevels(texture: DataTexture, chain: MipChain): void {
  const { levels, format, type, sourceWidth, sourceHeight } = chain;
  const [{ data, width, height }] = levels;
  texture.image = { data, width, height };
  texture.mipmaps = levels.map((level) => ({
    data: level.data,
    width: level.width,
    height: level.height,
  }));
  texture.format = THREE_FORMATS[format] as PixelFormat;
  texture.type = THREE_TYPES[type] as TextureDataType;
  texture.unpackAlignment = 1;
  Object.assign(texture.userData, { sourceWidth, sourceHeight });
  texture.needsUpdate = true;
}
