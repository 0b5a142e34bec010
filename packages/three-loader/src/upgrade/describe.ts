// What a texture is now: whether it can be upgraded, and what it takes on the GPU.
import { gpu } from '@mipwright/core/internal';
import {
  LinearSRGBColorSpace,
  NearestFilter,
  NoColorSpace,
  RGBAFormat,
  SRGBColorSpace,
  type Texture,
  TextureUtils,
  UnsignedByteType,
  UVMapping,
} from 'three';
import { isLoading, levelsOf } from '../texture/mipmap-texture.js';
import { originalOf, upgradeOf } from './in-place.js';
import type { Slot } from './slots.js';

const COLOR_SPACES: string[] = [NoColorSpace, SRGBColorSpace, LinearSRGBColorSpace];
const NOT_LOADED = 'It has not loaded.';
const KINDS_LEFT = {
  isRenderTargetTexture: 'It is a render target.',
  isFramebufferTexture: 'It is a render target.',
  isDepthTexture: 'It is a depth texture.',
  isCubeTexture: 'It is a cube texture.',
  isVideoTexture: 'It is a video texture.',
  isCompressedArrayTexture: 'It is an array texture.',
};

/** The loader's own textures that `upgradeTextures` has compressed. */
export const compressedByUpgrade = new WeakSet<object>();

function isInstance(value: unknown, className: string): boolean {
  const Class = (globalThis as Record<string, unknown>)[className];
  return typeof Class === 'function' && value instanceof Class;
}

function whyNoImage(texture: Texture): string | undefined {
  const { image, type, internalFormat, colorSpace } = texture as Texture<HTMLImageElement | null>;
  const { format, mipmaps } = originalOf(texture);
  if ('isCompressedTexture' in texture && !upgradeOf(texture)) return 'It is already compressed.';
  if (!image) return NOT_LOADED;
  if ('data' in image) return 'It is a data texture.';
  if ('getContext' in image) return 'It is a canvas texture.';
  const isElement = isInstance(image, 'HTMLImageElement');
  if (!isElement && !isInstance(image, 'ImageBitmap')) return 'It holds no <img> or ImageBitmap.';
  if (isElement && !(image.complete && image.naturalWidth)) return NOT_LOADED;
  if (!isElement && image.width === 0) return 'Its pixels cannot be read: its bitmap is closed.';
  if (mipmaps.length > 0) return 'It has levels of its own.';
  const isRgba8 = format === RGBAFormat && type === UnsignedByteType && !internalFormat;
  return isRgba8 && COLOR_SPACES.includes(colorSpace)
    ? undefined
    : 'It is not RGBA8 in sRGB or linear.';
}

function whyNoLevels(texture: Texture): string | undefined {
  const levels = levelsOf(texture);
  if (!levels || isLoading(texture)) return NOT_LOADED;
  const { gpuFormat, isTranscoded, loadedFrom } = levels.outline;
  if (levels.rebuilder && compressedByUpgrade.has(levels.rebuilder)) return undefined;
  if (levels.outline.pictures) return 'Its pixels cannot be read: the browser hides them.';
  if (!loadedFrom) return 'It is a data texture.';
  return gpuFormat.blockSide > 1 || isTranscoded ? 'It is already compressed.' : undefined;
}

/** `undefined` for a texture that can be taken. */
export function whyLeft(texture: Texture, slots: Slot[]): string | undefined {
  const flags = texture as unknown as Record<string, unknown>;
  const [, kind] = Object.entries(KINDS_LEFT).find(([flag]) => flags[flag]) ?? [];
  if (kind) return kind;
  if (texture.mapping !== UVMapping || slots.some((slot) => slot.isEnvironment)) {
    return 'It is a background or an environment.';
  }
  const why = isLoading(texture) || levelsOf(texture) ? whyNoLevels(texture) : whyNoImage(texture);
  return why ?? (texture.magFilter === NearestFilter ? 'It is magnified with NEAREST.' : undefined);
}

export interface Footprint {
  format: string;
  width: number;
  height: number;
  bytes: number;
}

interface Sides {
  width?: number;
  height?: number;
  depth?: number;
  naturalWidth?: number;
  naturalHeight?: number;
  videoWidth?: number;
  videoHeight?: number;
  mipmaps?: unknown[];
  image?: Sides;
}

export function sizeOfImage(image: unknown): { width: number; height: number } {
  const sides = (image ?? {}) as Sides;
  return {
    width: sides.naturalWidth || sides.videoWidth || sides.width || 0,
    height: sides.naturalHeight || sides.videoHeight || sides.height || 0,
  };
}

function levelBytes({ format, type }: Texture, width: number, height: number): number {
  try {
    return TextureUtils.getByteLength(width, height, format, type);
  } catch {
    // Three does not know the size of depth formats.
    return 4 * width * height;
  }
}

/** As Three allocates it. An image over the device's limit is scaled down first. */
function stockFootprint(texture: Texture, maxSize: number): Footprint {
  const parts = [texture.image ?? []].flat() as Sides[];
  const first = parts[0]?.image ?? parts[0];
  const size = sizeOfImage(first);
  const scale = Math.min(1, maxSize / Math.max(size.width, size.height));
  const [width, height] = [size.width, size.height].map((side) => Math.floor(side * scale));
  const generated = texture.generateMipmaps ? 32 - Math.clz32(Math.max(width, height)) : 1;
  const levelCount = width && (texture.mipmaps.length || first?.mipmaps?.length || generated);
  let bytes = 0;
  for (let level = 0; level < levelCount; level++) {
    bytes += levelBytes(texture, Math.max(1, width >> level), Math.max(1, height >> level));
  }
  const isRgba8 = texture.format === RGBAFormat && texture.type === UnsignedByteType;
  const other =
    'isCompressedTexture' in texture ? gpu.formatOfBlocks(texture.format).name : 'other';
  const format = isRgba8 ? 'rgba8' : other;
  return { format, width, height, bytes: bytes * parts.length * (first?.depth ?? 1) };
}

export function footprintOf(texture: Texture, maxSize: number): Footprint {
  const outline = levelsOf(texture)?.outline;
  const upgrade = upgradeOf(texture);
  const chain = upgrade?.chain ?? (outline?.isTranscoded ? undefined : outline);
  if (!chain) return stockFootprint(texture, maxSize);
  const bytes = upgrade?.bytes ?? gpu.gpuBytesOf(outline?.levels ?? [], chain.gpuFormat);
  return { format: chain.gpuFormat.name, width: chain.width, height: chain.height, bytes };
}

/**
 * For each texture, whether it has a GPU copy of its own. WebGLRenderer makes one for each source
 * and sampler, and WebGPURenderer one for each texture.
 */
export function ownsGpuCopy(textures: Texture[], sharesCopies: boolean): boolean[] {
  const samplersOfSource = new Map<object, Set<string>>();
  return textures.map((texture) => {
    const { source, wrapS, wrapT, magFilter, minFilter, anisotropy, colorSpace, flipY } = texture;
    const { premultiplyAlpha, generateMipmaps } = texture;
    const key = [
      wrapS,
      wrapT,
      magFilter,
      minFilter,
      anisotropy,
      colorSpace,
      flipY,
      premultiplyAlpha,
      generateMipmaps,
    ].join();
    const samplers = samplersOfSource.get(source) ?? new Set();
    const isFirst = !samplers.has(key);
    samplersOfSource.set(source, samplers.add(key));
    return isFirst || !sharesCopies;
  });
}
