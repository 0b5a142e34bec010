import { GPU_FORMATS, type GpuFormat } from './formats.js';

/** What an engine and its GPU take, as plain data that a worker can be sent. */
export interface Device {
  maxSize: number;
  maxLayers?: number;
  isWebGpu?: boolean;
  /** Names from the table of GPU formats. Without these, pixels keep their format and type. */
  formats?: readonly string[];
  /** Its shaders work out the Z of a normal map of two channels. */
  rebuildsZ?: boolean;
  /** The final row order. Default: the chain's own. */
  flipY?: boolean;
  /**
   * For an engine that blends stored values with sRGB's primaries: whether it wants them straight,
   * multiplied by alpha, or as the file has them. Default: colour stays as it was built.
   */
  alpha?: 'straight' | 'multiplied' | 'as-stored';
  /** It uploads no wider type, so linear light must become sRGB bytes. */
  needsBytes?: boolean;
  /** Its adapter can upload a chain's `pictures`. */
  takesPictures?: boolean;
}

/** For the readers that give a chain of pixels. */
export const NO_DEVICE: Device = { maxSize: Number.POSITIVE_INFINITY, rebuildsZ: true };

/** How to ask a GPU what it has. */
export type GpuApi =
  { features: { has(feature: string): boolean } } | { getExtension(extension: string): unknown };

function isOffered({ extensions = [], feature }: GpuFormat, api: GpuApi): boolean {
  if ('getExtension' in api) return extensions.every((name) => api.getExtension(name));
  return feature === undefined || (feature !== false && api.features.has(feature));
}

/** Many engines upload plain pixels only as four channels of bytes, halves or floats. */
function isPlainRgbaOrBlocks({ format, blockSide, feature }: GpuFormat): boolean {
  return blockSide > 1 || (format === 'rgba' && feature !== false);
}

/** The formats that a WebGPU device or a WebGL 2 context offers. */
export function formatsOffered(api: GpuApi, { needsRgba }: { needsRgba: boolean }): string[] {
  return GPU_FORMATS.filter((format) => !needsRgba || isPlainRgbaOrBlocks(format))
    .filter((format) => isOffered(format, api))
    .map(({ name }) => name);
}
