// What each use of a texture in a glTF file calls for, whether it is built in a page or baked.
import type { MipmapOptions } from '../options/schema.js';
import { buildOptionsOf, cutoutUsage, type Usage } from './usage.js';

export interface TextureUse {
  index: number;
  texCoord?: number;
  /** Of a normal map. */
  scale?: number;
  extensions?: { KHR_texture_transform?: Transform };
}

interface Transform {
  offset?: number[];
  rotation?: number;
  scale?: number[];
  texCoord?: number;
}

export interface Material {
  alphaMode?: string;
  alphaCutoff?: number;
  normalTexture?: TextureUse;
  occlusionTexture?: TextureUse;
  pbrMetallicRoughness?: {
    baseColorFactor?: number[];
    roughnessFactor?: number;
    metallicRoughnessTexture?: TextureUse;
  };
  extensions?: {
    KHR_materials_pbrSpecularGlossiness?: { diffuseFactor?: number[] };
    [name: string]: unknown;
  };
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

export const DATA = buildOptionsOf({ kind: 'data' });

export function slotUsage(
  slot: string,
  { alphaMode, alphaCutoff = 0.5, pbrMetallicRoughness, extensions }: Material,
): Usage {
  if (/normalTexture$/i.test(slot)) return { kind: 'normal' };
  if (!COLOR_SLOT.test(slot)) return { kind: 'data' };
  // Only the base colour's alpha is opacity, and an opaque material ignores even that.
  const isBase = slot === 'baseColorTexture' || slot === 'diffuseTexture';
  if (!isBase || alphaMode !== 'MASK') {
    return { kind: 'color', hasOpacity: isBase && alphaMode === 'BLEND' };
  }
  const factor =
    slot === 'diffuseTexture'
      ? extensions?.KHR_materials_pbrSpecularGlossiness?.diffuseFactor
      : pbrMetallicRoughness?.baseColorFactor;
  return cutoutUsage(alphaCutoff, factor?.[3] ?? 1);
}

/** The caller's own `coverage` goes on top of these. */
export function slotOptions(slot: string, material: Material): MipmapOptions {
  return buildOptionsOf(slotUsage(slot, material));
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

function placementOf({ texCoord = 0, extensions }: TextureUse): string {
  const {
    offset = [0, 0],
    rotation = 0,
    scale = [1, 1],
    ...rest
  } = extensions?.KHR_texture_transform ?? {};
  return JSON.stringify([rest.texCoord ?? texCoord, offset, rotation, scale]);
}

/**
 * The options, but for `normalMap`, that raise a material's roughness by its normal map's bumps. The
 * factor is then in the levels, so the material's must become 1. Gives `undefined` where the two
 * maps do not lie alike, or nothing would change. A material with no map needs a white one.
 */
export function roughnessOptions({
  normalTexture,
  pbrMetallicRoughness: { roughnessFactor = 1, metallicRoughnessTexture: map } = {},
  extensions = {},
}: Material): { normalScale: number; roughnessFactor: number } | undefined {
  if (!normalTexture || normalTexture.scale === 0) return undefined;
  if (extensions.KHR_materials_unlit || extensions.KHR_materials_pbrSpecularGlossiness)
    return undefined;
  if (!(roughnessFactor >= 0 && roughnessFactor <= 1)) return undefined;
  const isOfUse = map ? placementOf(map) === placementOf(normalTexture) : roughnessFactor < 1;
  return isOfUse ? { normalScale: normalTexture.scale ?? 1, roughnessFactor } : undefined;
}

/** The texture slots of a material, those of its extensions too. */
export function* slotsOf(node: object): Generator<[slot: string, use: TextureUse]> {
  for (const [key, value] of Object.entries(node)) {
    if (typeof value !== 'object' || value === null || key === 'extras') continue;
    if (key.endsWith('Texture') && typeof value.index === 'number') yield [key, value];
    else yield* slotsOf(value);
  }
}
