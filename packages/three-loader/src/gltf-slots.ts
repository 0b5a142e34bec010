// What each use of a texture in a glTF file calls for.
import type { MipmapOptions } from '@mipwright/core';

export interface TextureUse {
  index: number;
}

export interface Material {
  alphaMode?: string;
  alphaCutoff?: number;
  pbrMetallicRoughness?: { baseColorFactor?: number[] };
}

export interface Sampler {
  wrapS?: number;
  wrapT?: number;
  magFilter?: number;
  minFilter?: number;
}

const WRAPS: Record<number, 'clamp' | 'mirror' | undefined> = { 33071: 'clamp', 33648: 'mirror' };
const NEAREST = 9728;
const LINEAR = 9729;
const COLOR_SLOT = /(Color|emissive|diffuse|specularGlossiness)Texture$/;

/** Every key is set, so that none of the loader's own options can contradict a slot. */
export const DATA = {
  colorSpace: 'linear',
  alpha: 'independent',
  normal: false,
  alphaTest: false,
  bleed: false,
  premultiply: false,
} as const;

export function slotOptions(
  slot: string,
  { alphaMode, alphaCutoff = 0.5, pbrMetallicRoughness }: Material,
): MipmapOptions {
  if (/normalTexture$/i.test(slot)) return { ...DATA, normal: true };
  if (!COLOR_SLOT.test(slot)) return DATA;
  const color = { ...DATA, colorSpace: 'srgb' } as const;
  // Only the base colour's alpha is opacity, and an opaque material ignores even that.
  if (slot !== 'baseColorTexture' || (alphaMode !== 'MASK' && alphaMode !== 'BLEND')) return color;
  if (alphaMode === 'BLEND') return { ...color, alpha: 'weighted' };
  const cutoff = alphaCutoff / (pbrMetallicRoughness?.baseColorFactor?.[3] ?? 1);
  return {
    ...color,
    alpha: 'weighted',
    bleed: true,
    alphaTest: cutoff > 0 && cutoff < 1 && cutoff,
  };
}

export function samplerOptions(sampler: Sampler = {}): MipmapOptions {
  const { wrapS = 0, wrapT = 0, magFilter, minFilter } = sampler;
  const options: MipmapOptions = { wrap: [WRAPS[wrapS] ?? 'repeat', WRAPS[wrapT] ?? 'repeat'] };
  const hasNoMipmaps = minFilter === NEAREST || minFilter === LINEAR;
  // Each texel of a palette or of pixel art is meant as it is, so none may be resampled.
  if (magFilter === NEAREST || hasNoMipmaps) options.resize = 'none';
  // WebGPU would sample the levels whatever the filter.
  if (hasNoMipmaps) options.levels = 1;
  return options;
}

/** The texture slots of a material, those of its extensions too. */
export function* slotsOf(node: object): Generator<[slot: string, use: TextureUse]> {
  for (const [key, value] of Object.entries(node)) {
    if (typeof value !== 'object' || value === null || key === 'extras') continue;
    if (key.endsWith('Texture') && typeof value.index === 'number') yield [key, value];
    else yield* slotsOf(value);
  }
}
