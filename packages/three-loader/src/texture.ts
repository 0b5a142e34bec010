import type { MipChain } from '@mipwright/core';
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

/** Assigns a chain that the GPU can sample as it is. */
export function assignLevels(
  texture: DataTexture,
  { levels, format, type, sourceWidth, sourceHeight }: MipChain,
): void {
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
