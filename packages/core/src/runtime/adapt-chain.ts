import { type ChainInfo, convertChain, fitChain } from '../chain.js';
import type { MipmapOptions } from '../options/schema.js';
import { type Format, type PixelType, TYPES } from '../pixels/formats.js';
import type { MipChain } from '../types.js';
import { warnOnce } from '../warnings.js';
import { holdsNormals, isLinearRg, looksLikeNormals, rebuildZ } from './rg-normals.js';

/** What an engine can sample and filter beyond RGBA of bytes and halves. */
export interface GpuAbilities {
  filtersFloats: boolean;
  /** It has no use for textures of one or two channels. */
  needsRgba: boolean;
  /** 4_4_4_4 and 5_5_5_1. */
  hasPackedShorts: boolean;
  /** Its shaders work out the Z of a normal map of two channels. */
  rebuildsZ?: boolean;
}

/** The shape in which a caller wants a chain. */
export interface Target {
  maxSize: number;
  /** The final row order. Default: the chain's own. */
  flipY?: boolean;
  /** Without this, the format and type stay. */
  gpu?: GpuAbilities;
  /** Whether two channels are the X and Y of normals. `undefined` if nobody has said. */
  normal?: boolean;
  /** Says the same, where `normal` does not. */
  preset?: MipmapOptions['preset'];
  /** Where neither says, what looks like normals is taken for them. */
  expectsNormals?: boolean;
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

function gpuFormat({ format, colorSpace }: MipChain, gpu: GpuAbilities, normal?: boolean): Format {
  if (gpu.needsRgba || colorSpace !== 'linear') return 'rgba';
  if (format === 'rg' && normal && !gpu.rebuildsZ) return 'rgba';
  if (format === 'depth_component' || format === 'color_index') return 'red';
  return format === 'red' || format === 'rg' ? format : 'rgba';
}

/** A cube's faces have one right way up. */
export function flipYOf({ flipY, layout }: ChainInfo, target: Target): boolean {
  return layout === 'cube' ? flipY : (target.flipY ?? flipY);
}

function isNormalMap(chain: MipChain, target: Target): boolean | undefined {
  if (!isLinearRg(chain)) return false;
  return holdsNormals(target) ?? (target.expectsNormals && looksLikeNormals(chain));
}

function warnOfLostZ(): void {
  warnOnce(
    'rg-normals',
    'A texture of two channels gets blue 0 here, which draws black as a normal map. ' +
      "If it is one, load it with preset: 'normal', or bake it without format=rg. " +
      "If it is not, load it with preset: 'data'.",
  );
}

/**
 * The chain within the target's size, in its row order, and in the nearest format that it takes.
 */
export function adaptChain(chain: MipChain, target: Target): MipChain {
  const { maxSize, gpu } = target;
  const normal = isNormalMap(chain, target);
  const texelFormat = gpu
    ? { format: gpuFormat(chain, gpu, normal), type: gpuType(chain, gpu) }
    : chain;
  const adapted = convertChain(fitChain(chain, maxSize), texelFormat, flipYOf(chain, target));
  const losesZ = adapted.format !== 'rg' || gpu?.rebuildsZ === false;
  if (normal === false || !losesZ) return adapted;
  if (normal === undefined && looksLikeNormals(chain)) warnOfLostZ();
  if (!normal) return adapted;
  const levels = adapted.levels.map((level) => rebuildZ(level, adapted.type, chain.type));
  return { ...adapted, levels };
}
