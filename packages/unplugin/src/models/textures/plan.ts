// Decides what becomes of each use of a texture.
import { planMipmaps } from '@mipwright/core';
import { gltfSlots } from '@mipwright/core/internal';
import { fitsEtc1s } from '../../encodings/basis/etc1s-limit.js';
import type { BakeOptions } from '../../options.js';
import { damagedModel, type Model } from '../gltf.js';
import type { ModelOptions } from '../options.js';
import type { ImageFacts } from './image-facts.js';
import { isPalette } from './palettes.js';
import { imagesOfTexture } from './unknown-uses.js';

const NEAREST = 9728;
const BLOCK_SIDE = 4;

/** One image, baked for one kind of use. */
export interface Variant {
  image: number;
  options: BakeOptions;
  /** The image that goes with a roughness map. */
  normalMap?: number;
}

/** A slot of a material. One with no variant keeps the original image. */
export interface Use {
  slot: gltfSlots.TextureUse;
  image: number;
  variant?: Variant;
  whyLeft?: string;
}

/** What a material's roughness map is paired with. */
export interface Pairing extends Pick<BakeOptions, 'normalScale' | 'roughnessFactor'> {
  normalMap: number;
}

/** Dropping an alpha that no shader reads halves the memory of ETC1S. */
function needsAlpha(name: string, { colorSpace, alpha }: BakeOptions): boolean {
  return colorSpace === 'linear' || alpha === 'weighted' || name === 'specularGlossinessTexture';
}

export class Planner {
  readonly uses: Use[] = [];
  private readonly variants = new Map<string, Variant>();

  constructor(
    private readonly model: Model,
    private readonly facts: ImageFacts[],
    private readonly options: ModelOptions,
  ) {}

  /** The image that a slot shows, if its texture has any. */
  imageOf({ index }: gltfSlots.TextureUse): number | undefined {
    if (!this.model.json.textures?.[index]) throw damagedModel(`texture ${index} does not exist`);
    const [image] = imagesOfTexture(this.model.json, index);
    if (image !== undefined && !this.facts[image])
      throw damagedModel(`image ${image} does not exist`);
    return image;
  }

  private samplerOf({ index }: gltfSlots.TextureUse): gltfSlots.Sampler {
    const { samplers, textures } = this.model.json;
    return samplers?.[textures?.[index].sampler ?? -1] ?? {};
  }

  private sizesOf(slot: gltfSlots.TextureUse, image: number) {
    const { resize, levels } = gltfSlots.samplerOptions(this.samplerOf(slot));
    return planMipmaps(this.facts[image], { resize, levels, maxSize: this.options.maxSize });
  }

  /** Why a slot's image cannot be made better. */
  whyLeft(
    slot: gltfSlots.TextureUse,
    image: number,
    material: gltfSlots.Material,
  ): string | undefined {
    if (this.facts[image].whyLeft) return this.facts[image].whyLeft;
    const { magFilter, minFilter } = this.samplerOf(slot);
    if (magFilter === NEAREST || minFilter === NEAREST) return 'sampled with NEAREST, as a palette';
    const source = this.facts[image];
    if (isPalette(this.model, material, slot, source))
      return 'sampled at single texels, as a palette';
    const [{ width, height }] = this.sizesOf(slot, image);
    if (Math.min(width, height, source.width, source.height) < BLOCK_SIDE)
      return 'too small for 4x4 blocks';
    if (width % BLOCK_SIDE || height % BLOCK_SIDE)
      return 'without mipmaps, and not made of whole 4x4 blocks';
    return undefined;
  }

  private optionsOf(
    name: string,
    slot: gltfSlots.TextureUse,
    image: number,
    material: gltfSlots.Material,
  ): BakeOptions {
    const { encode: named, quality, coverage, roughness: _, ...shared } = this.options;
    const forSlot = gltfSlots.slotOptions(name, material);
    const wanted = named ?? (forSlot.colorSpace === 'linear' ? 'uastc' : 'etc1s');
    const isEtc1s = wanted === 'etc1s' && fitsEtc1s(this.sizesOf(slot, image));
    return {
      ...shared,
      ...forSlot,
      ...gltfSlots.samplerOptions(this.samplerOf(slot)),
      ...(forSlot.alphaTest && coverage && { coverage }),
      ...(isEtc1s ? { encode: 'etc1s', quality } : { encode: 'uastc' }),
      format: needsAlpha(name, forSlot) ? 'rgba' : 'rgb',
      flipY: false,
    };
  }

  addMaterial(material: gltfSlots.Material, pairing?: Pairing): void {
    const roughness = material.pbrMetallicRoughness?.metallicRoughnessTexture;
    for (const [name, slot] of gltfSlots.slotsOf(material)) {
      const image = this.imageOf(slot);
      if (image === undefined) continue;
      const whyLeft = this.whyLeft(slot, image, material);
      if (whyLeft) {
        this.uses.push({ slot, image, whyLeft });
        continue;
      }
      // Occlusion is in red, which pairing leaves alone, so the two can still be one texture.
      const isPaired =
        slot === roughness ||
        (slot === material.occlusionTexture && slot.index === roughness?.index);
      const { normalMap, ...paired } = (isPaired && pairing) || {};
      const variant = {
        image,
        normalMap,
        options: { ...this.optionsOf(name, slot, image, material), ...paired },
      };
      const key = JSON.stringify(variant);
      if (!this.variants.has(key)) this.variants.set(key, variant);
      this.uses.push({ slot, image, variant: this.variants.get(key) });
    }
  }
}
