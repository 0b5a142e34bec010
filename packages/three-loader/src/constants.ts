// Between Three's constants and our names.
import type { Format, MipChain, PixelType } from '@mipwright/core';
import * as THREE from 'three';

export const THREE_FORMATS: Partial<Record<Format, THREE.AnyPixelFormat>> = {
  red: THREE.RedFormat,
  rg: THREE.RGFormat,
  rgb: THREE.RGBFormat,
  rgba: THREE.RGBAFormat,
  alpha: THREE.AlphaFormat,
  depth_component: THREE.DepthFormat,
};

export const THREE_TYPES: Partial<Record<PixelType, THREE.TextureDataType>> = {
  unsigned_byte: THREE.UnsignedByteType,
  byte: THREE.ByteType,
  unsigned_short: THREE.UnsignedShortType,
  short: THREE.ShortType,
  unsigned_int: THREE.UnsignedIntType,
  int: THREE.IntType,
  half_float: THREE.HalfFloatType,
  float: THREE.FloatType,
  unsigned_short_4_4_4_4: THREE.UnsignedShort4444Type,
  unsigned_short_5_5_5_1: THREE.UnsignedShort5551Type,
};

const THREE_WRAPS = {
  clamp: THREE.ClampToEdgeWrapping,
  repeat: THREE.RepeatWrapping,
  mirror: THREE.MirroredRepeatWrapping,
};

function wrappingOf(wrap: MipChain['wrap'], axis: number): THREE.Wrapping {
  return THREE_WRAPS[typeof wrap === 'string' ? wrap : (wrap[axis] ?? 'clamp')];
}

export function wrapOf({ wrapS, wrapT }: THREE.Texture): MipChain['wrap'] {
  const names = Object.keys(THREE_WRAPS) as (keyof typeof THREE_WRAPS)[];
  return [wrapS, wrapT].map((mode) => names.find((name) => THREE_WRAPS[name] === mode) ?? 'clamp');
}

function colorSpaceOf(colorSpace: MipChain['colorSpace']): string {
  if (colorSpace === 'linear') return THREE.NoColorSpace;
  // Three knows Display P3 only once the app defines it; its curve is sRGB's.
  return colorSpace in THREE.ColorManagement.spaces ? colorSpace : THREE.SRGBColorSpace;
}

export type Sampling = Pick<THREE.Texture, 'colorSpace' | 'wrapS' | 'wrapT'>;

export function samplingOf({ colorSpace, wrap }: Pick<MipChain, 'colorSpace' | 'wrap'>): Sampling {
  return {
    colorSpace: colorSpaceOf(colorSpace),
    wrapS: wrappingOf(wrap, 0),
    wrapT: wrappingOf(wrap, 1),
  };
}

/** Three's constants may stand for these values. */
export interface ThreeSpellings {
  format?: Format | THREE.AnyPixelFormat;
  type?: PixelType | THREE.TextureDataType;
  /** Ours, or one of Three's colour-space constants. */
  colorSpace?: string;
}

/** Replaces Three's constants by our names. Anything else is left for core to accept or refuse. */
export function withOurNames(given: object): Record<string, unknown> {
  const nameIn = (table: object) => (value: unknown) =>
    Object.entries(table).find(([, constant]) => constant === value)?.[0] ?? value;
  const { format, type, wrap, colorSpace } = given as Record<string, unknown>;
  return {
    ...given,
    format: nameIn(THREE_FORMATS)(format),
    type: nameIn(THREE_TYPES)(type),
    wrap: Array.isArray(wrap) ? wrap.map(nameIn(THREE_WRAPS)) : nameIn(THREE_WRAPS)(wrap),
    colorSpace: colorSpace === THREE.NoColorSpace ? 'linear' : colorSpace,
  };
}
