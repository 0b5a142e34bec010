// Decides what becomes of each use of a texture.
import { type MipmapOptions, planMipmaps } from '@mipwright/core';
import { gltfSlots } from '@mipwright/core/internal';
import type { BakeInput } from '../../baking/input.js';
import { fitsEtc1s, LONGEST_WEBP_SIDE } from '../../encodings/size-limits.js';
import type { BakeOptions } from '../../options.js';
import { damagedModel, type Model } from '../gltf.js';
import type { ModelOptions } from '../options.js';
import { animatedPointers, isAnimated } from './animation.js';
import type { ImageFacts } from './image-facts.js';
import { whyPalette } from './palettes.js';
import { BLOCK_SIDE, basisSize, plannedSize, type Size } from './sizes.js';
import { channelsRead } from './slot-channels.js';
import { imagesOfTexture } from './unknown-uses.js';

const NEAREST = 9728;
/** The alpha test compares the texture's alpha, times the factor's, with the cutoff. */
const ALPHA_TEST_PROPERTIES = /^(alphaCutoff|.*\/(baseColor|diffuse)Factor(\/3)?)$/;

/** One image, baked for one kind of use. */
export interface Variant extends Pick<BakeInput, 'options' | 'baseSize' | 'plainWebp'> {
  image: number;
  /** The image that goes with a roughness map. */
  normalMap?: number;
}

/** A slot of a material. One with no variant keeps the original image. */
export interface Use {
  /** Such as `normalTexture`. */
  name: string;
  slot: gltfSlots.TextureUse;
  material: gltfSlots.Material;
  image: number;
  /** What the slot and its sampler call for. */
  options: MipmapOptions;
  variant?: Variant;
  whyLeft?: string;
}

/** What a material's roughness map is paired with. */
export interface Pairing extends Pick<BakeOptions, 'normalScale' | 'roughnessFactor'> {
  normalMap: number;
}

export class Planner {
  readonly uses: Use[] = [];
  private readonly variants = new Map<string, Variant>();
  private readonly pointers: string[];

  constructor(
    private readonly model: Model,
    private readonly facts: ImageFacts[],
    private readonly options: ModelOptions,
  ) {
    this.pointers = animatedPointers(model.json);
  }

  isAnimated(material: gltfSlots.Material, property: RegExp): boolean {
    return isAnimated(this.pointers, this.model.json.materials?.indexOf(material) ?? -1, property);
  }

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

  /** Of a Basis texture's level 0. An image that is sampled without mipmaps is not stretched. */
  private sizeOf(slot: gltfSlots.TextureUse, image: number): Size {
    const { resize } = gltfSlots.samplerOptions(this.samplerOf(slot));
    if (!resize) return basisSize(this.facts[image], this.options);
    return plannedSize(this.facts[image], { resize, maxSize: this.options.maxSize });
  }

  /** Why a slot's image cannot be made better. */
  whyLeft(
    slot: gltfSlots.TextureUse,
    image: number,
    material: gltfSlots.Material,
  ): string | undefined {
    const source = this.facts[image];
    if (source.whyLeft) return source.whyLeft;
    const { magFilter, minFilter } = this.samplerOf(slot);
    if (magFilter === NEAREST || minFilter === NEAREST) return 'sampled with NEAREST, as a palette';
    const asPalette = whyPalette(this.model, material, slot, source);
    if (asPalette) return asPalette;
    if (this.options.encode === 'webp') {
      const { width, height } = plannedSize(source, { resize: 'none', ...this.options });
      return Math.max(width, height) > LONGEST_WEBP_SIDE ? 'too large for WebP' : undefined;
    }
    const { width, height } = this.sizeOf(slot, image);
    if (Math.min(width, height, source.width, source.height) < BLOCK_SIDE)
      return 'too small for 4x4 blocks';
    if (width % BLOCK_SIDE || height % BLOCK_SIDE)
      return 'without mipmaps, and not made of whole 4x4 blocks';
    return undefined;
  }

  private slotOptionsOf(name: string, material: gltfSlots.Material): MipmapOptions {
    const options = gltfSlots.slotOptions(name, material);
    if (material.alphaMode !== 'MASK' || options.alpha !== 'weighted') return options;
    if (options.alphaTest && !this.isAnimated(material, ALPHA_TEST_PROPERTIES)) return options;
    // With no one cutoff to prepare for, any texel may be drawn, so colour and alpha stay as they are.
    return { ...gltfSlots.DATA, colorSpace: 'srgb' };
  }

  private basisVariantOf(use: Use, pairing?: Pairing): Variant {
    const { name, slot, material, image } = use;
    const { encode: named, quality, coverage, roughness: _, ...shared } = this.options;
    const baseSize = this.sizeOf(slot, image);
    const sizes = planMipmaps(baseSize, { resize: 'none', levels: use.options.levels });
    const isData = use.options.colorSpace === 'linear';
    const isEtc1s = (named ?? (isData ? 'uastc' : 'etc1s')) === 'etc1s' && fitsEtc1s(sizes);
    const { normalMap, ...paired } = pairing ?? {};
    const options: BakeOptions = {
      ...shared,
      ...use.options,
      ...(use.options.alphaTest && coverage && { coverage }),
      ...(isEtc1s ? { encode: 'etc1s', quality } : { encode: 'uastc' }),
      ...paired,
      flipY: false,
    };
    // KHR_texture_basisu wants no alpha that is not read, and leaving it out saves bytes.
    const format = channelsRead(name, material.alphaMode).includes('a') ? 'rgba' : 'rgb';
    // Data slots that read different channels of one image still share a texture.
    const key = JSON.stringify([image, normalMap, baseSize, options, isData || format]);
    const variant = this.variants.get(key) ?? { image, normalMap, baseSize, options };
    if (variant.options.format !== 'rgba') variant.options.format = format;
    this.variants.set(key, variant);
    return variant;
  }

  /** Under `encode=webp` the uses get their variants later, from `planWebp`. */
  addMaterial(material: gltfSlots.Material, pairing?: Pairing): void {
    const roughness = material.pbrMetallicRoughness?.metallicRoughnessTexture;
    for (const [name, slot] of gltfSlots.slotsOf(material)) {
      const image = this.imageOf(slot);
      if (image === undefined) continue;
      const options = {
        ...this.slotOptionsOf(name, material),
        ...gltfSlots.samplerOptions(this.samplerOf(slot)),
      };
      const whyLeft = this.whyLeft(slot, image, material);
      const use: Use = { name, slot, material, image, options, whyLeft };
      this.uses.push(use);
      if (whyLeft || this.options.encode === 'webp') continue;
      // Occlusion is in red, which pairing leaves alone, so the two can still be one texture.
      const isPaired =
        slot === roughness ||
        (slot === material.occlusionTexture && slot.index === roughness?.index);
      use.variant = this.basisVariantOf(use, isPaired ? pairing : undefined);
    }
  }
}
