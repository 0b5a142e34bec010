// Decides what the GPU will hold of a chain, without touching a pixel.
import type { ChainInfo } from '../chain.js';
import { MipmapError } from '../errors.js';
import { type Format, type PixelType, type TexelFormat, TYPES } from '../pixels/formats.js';
import { levelSizes, longestSide } from '../sizes/plan.js';
import type { Size } from '../types.js';
import type { Usage } from '../usage/usage.js';
import { blockFormatFor, type Compression, stretchedToBlocks } from './compression.js';
import type { Content } from './content.js';
import type { Device } from './device.js';
import {
  formatOfPixels,
  GPU_FORMATS,
  type GpuFormat,
  gpuBytesOf,
  isWholeBlocks,
} from './formats.js';

/** What the caller asks for, within what the device can do. */
export interface Limit {
  maxSize?: number;
  compress?: Compression;
  /** An image's level 0 may be stretched to whole blocks. */
  stretches?: boolean;
}

/** All that `planUpload` needs besides the chain. */
export interface Upload {
  usage: Usage;
  device: Device;
  limit: Limit;
}

export interface PlannedInfo extends ChainInfo {
  levelCount: number;
  content?: Content;
}

export interface UploadPlan {
  format: GpuFormat;
  /** What the levels are converted to first, before any change of colour. */
  pixels: GpuFormat;
  /** The first level that fits. Past the chain's end, its smallest is reduced to that size. */
  firstLevel: number;
  sizes: Size[];
  /** The final row order. */
  flipY: boolean;
  /** Of a chain of two channels whose shader needs three: whether they are known to be normals. */
  z?: 'rebuilt' | 'lost';
  /** Of GPU memory. */
  bytes: number;
}

export function sizeLimitOf({ device, limit }: Omit<Upload, 'usage'>): number {
  return Math.min(device.maxSize, limit.maxSize ?? device.maxSize);
}

export function withoutCompression(upload: Upload): Upload {
  return { ...upload, limit: { maxSize: upload.limit.maxSize } };
}

/** The size to build an image's level 0 at: `base`, unless a stretch lets it be compressed. */
export function baseSizeFor(base: Size & TexelFormat, source: Size, upload: Upload): Size {
  const { usage, device, limit } = upload;
  if (!limit.stretches) return base;
  const stretched = { ...base, ...stretchedToBlocks(base, source, sizeLimitOf(upload)) };
  return blockFormatFor(stretched, usage, device, limit.compress) ? stretched : base;
}

/** A cube's faces have one right way up. */
export function rowOrderOf({ flipY, layout }: ChainInfo, device: Device): boolean {
  return layout === 'cube' ? flipY : (device.flipY ?? flipY);
}

/** Best first. */
function typesFor({ format, type, colorSpace }: ChainInfo): PixelType[] {
  // GPUs decode sRGB for RGBA8 alone.
  if (colorSpace !== 'linear') return ['unsigned_byte'];
  const { kind, bits } = TYPES[type];
  if (kind === 'unsigned' && bits <= 8) {
    return format === 'rgba' ? [type, 'unsigned_byte'] : ['unsigned_byte'];
  }
  // A half holds 11 bits.
  return type === 'half_float' || bits <= 11 ? ['half_float'] : ['float', 'half_float'];
}

/** Best first. */
function channelsFor({ format, colorSpace }: ChainInfo, usage: Usage, device: Device): Format[] {
  if (colorSpace !== 'linear') return ['rgba'];
  if (format === 'rg')
    return usage.kind === 'normal' && !device.rebuildsZ ? ['rgba'] : ['rg', 'rgba'];
  const isOneChannel = format === 'red' || format === 'depth_component' || format === 'color_index';
  return isOneChannel ? ['red', 'rgba'] : ['rgba'];
}

function plainFormatFor(info: ChainInfo, usage: Usage, device: Device): GpuFormat {
  const { formats } = device;
  if (!formats) return formatOfPixels(info);
  const offered = GPU_FORMATS.filter(({ name }) => formats.includes(name));
  const choices = channelsFor(info, usage, device).flatMap((format) =>
    typesFor(info).flatMap((type) =>
      offered.filter((row) => row.blockSide === 1 && row.format === format && row.type === type),
    ),
  );
  return choices[0];
}

function zFor(info: ChainInfo, pixels: GpuFormat, usage: Usage, device: Device): UploadPlan['z'] {
  const isLinearRg = info.format === 'rg' && info.colorSpace === 'linear';
  if (!isLinearRg || (pixels.format === 'rg' && device.rebuildsZ)) return undefined;
  if (usage.kind === 'normal') return 'rebuilt';
  return usage.isAssumed ? 'lost' : undefined;
}

export function planUpload(
  info: PlannedInfo,
  usage: Usage,
  device: Device,
  limit: Limit,
): UploadPlan {
  const maxSize = sizeLimitOf({ device, limit });
  const all = levelSizes(info);
  const firstLevel = all.findIndex((size) => longestSide(size, info.layout) <= maxSize);
  const sizes = all.slice(firstLevel, firstLevel < info.levelCount ? info.levelCount : undefined);
  const pixels = plainFormatFor(info, usage, device);
  const isVolume = info.depth > 1 && !info.layout;
  const blocks = blockFormatFor(
    { ...info, ...sizes[0] },
    usage,
    device,
    !isVolume && limit.compress,
  );
  const format = blocks ?? (device.needsBytes ? GPU_FORMATS[0] : pixels);
  return {
    format,
    pixels,
    firstLevel,
    sizes,
    flipY: rowOrderOf(info, device),
    z: zFor(info, pixels, usage, device),
    bytes: gpuBytesOf(sizes, format),
  };
}

/** Refuses a transcoder's blocks at a size that the device does not take. */
export function checkWholeBlocks(size: Size, format: GpuFormat, device: Device): void {
  if (isWholeBlocks(size, format) || (format.isAnySizeOnWebGl && !device.isWebGpu)) return;
  throw new MipmapError(
    'unsupported',
    `This GPU takes compressed textures only with sides that are multiples of ${format.blockSide}, ` +
      `and the largest level within the size limit is ${size.width}x${size.height}. Bake the file ` +
      'with resize at its default, raise maxSize, or use another encode.',
  );
}
