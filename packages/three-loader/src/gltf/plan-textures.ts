import type { MipmapOptions } from '@mipwright/core';
import { gltfSlots, type Usage, usages } from '@mipwright/core/internal';

export interface Json {
  materials?: gltfSlots.Material[];
  textures?: { sampler?: number; source?: number; extensions?: object }[];
  samplers?: gltfSlots.Sampler[];
}

/** How to build one texture of the file's list. */
export interface TexturePlan {
  options: MipmapOptions;
  /** A slot holds it whose shader does not work out Z. */
  needsZ?: boolean;
  /** `id` tells one normal map from another. */
  normalMap?: { id: string; file: Uint8Array };
}

interface SlotUse {
  use: gltfSlots.TextureUse;
  usage: Usage;
  needsZ: boolean;
  /** Equal for the uses of one image that Three gives one colour space. */
  image: string;
}

function usesOf({ materials = [], textures = [] }: Json): SlotUse[] {
  return materials.flatMap((material) =>
    [...gltfSlots.slotsOf(material)].flatMap(([slot, use]) => {
      if (!textures[use.index]) return [];
      const usage = gltfSlots.slotUsage(slot, material);
      const { source, extensions } = textures[use.index];
      const isColor = usage.kind === 'color' || usage.kind === 'cutout';
      const image = JSON.stringify([source, extensions, isColor]);
      return { use, usage, image, needsZ: usage.kind === 'normal' && slot !== 'normalTexture' };
    }),
  );
}

/**
 * The options of each texture. One whose uses disagree gets a copy in the file's list for each
 * further kind of use, unless it is to be held once to save memory.
 */
export function planTextures(json: Json, holdsImagesOnce: boolean): TexturePlan[] {
  const { textures = [] } = json;
  const plan: TexturePlan[] = [];
  const variants = new Map<string, number>();
  const uses = usesOf(json);
  for (const { use, usage, image } of uses) {
    const ofImage = uses.filter((other) => other.image === image);
    const served = holdsImagesOnce ? ofImage.map((other) => other.usage) : [usage];
    const options = usages.buildOptionsOf(served.reduce(usages.mergeUsages));
    const key = JSON.stringify([use.index, options]);
    use.index =
      variants.get(key) ??
      (plan[use.index] ? textures.push({ ...textures[use.index] }) - 1 : use.index);
    variants.set(key, use.index);
    plan[use.index] = { options, needsZ: ofImage.some((other) => other.needsZ) };
  }
  return plan;
}
