import {
  buildMipmaps,
  type Format,
  type MipChain,
  MipmapError,
  type PixelType,
} from '@mipwright/core';
import { type TexelFormat, TYPES } from '@mipwright/core/internal';

/** What a renderer can sample. */
export interface GpuAbilities {
  maxSize: number;
  filtersFloats: boolean;
  /** On WebGPURenderer, a map of one or two channels makes other materials lose channels too. */
  needsRgba: boolean;
  /** 4_4_4_4 and 5_5_5_1, which only WebGLRenderer is sure to have. */
  hasPackedShorts: boolean;
}

function gpuType({ format, type, colorSpace }: MipChain, gpu: GpuAbilities): PixelType {
  // GPUs decode sRGB for RGBA8 alone.
  if (colorSpace !== 'linear') return 'unsigned_byte';
  const { kind, bits } = TYPES[type];
  const isPackedShort = type === 'unsigned_short_4_4_4_4' || type === 'unsigned_short_5_5_5_1';
  if (isPackedShort && format === 'rgba' && gpu.hasPackedShorts) return type;
  if (kind === 'unsigned' && bits <= 8) return 'unsigned_byte';
  // A half holds 11 bits.
  return type === 'half_float' || bits <= 11 || !gpu.filtersFloats ? 'half_float' : 'float';
}

function gpuFormat({ format, colorSpace }: MipChain, gpu: GpuAbilities): Format {
  if (gpu.needsRgba || colorSpace !== 'linear') return 'rgba';
  if (format === 'depth_component' || format === 'color_index') return 'red';
  return format === 'red' || format === 'rg' ? format : 'rgba';
}

/**
 * The chain in another kind or row order, level by level. Levels that need no change are shared.
 */
export function convertChain(
  chain: MipChain,
  { format, type }: TexelFormat,
  flipY: boolean,
): MipChain {
  if (format === chain.format && type === chain.type && flipY === chain.flipY) return chain;
  const options = {
    format,
    type,
    flipY: flipY !== chain.flipY,
    resize: 'none',
    levels: 1,
  } as const;
  const levels = chain.levels.map(
    (level) =>
      buildMipmaps({ ...level, format: chain.format, type: chain.type }, options).levels[0],
  );
  return { ...chain, format, type, flipY, levels };
}

/**
 * The chain in the nearest kind that the GPU can sample and filter, with its rows in the order
 * `flipY` names.
 */
export function toGpuChain(chain: MipChain, gpu: GpuAbilities, flipY: boolean): MipChain {
  if (chain.depth > 1) {
    throw new MipmapError(
      'unsupported',
      'Three.js never uploads the levels of a 3D texture. Pass a 2D image, or upload the chain yourself.',
    );
  }
  return convertChain(chain, { format: gpuFormat(chain, gpu), type: gpuType(chain, gpu) }, flipY);
}
