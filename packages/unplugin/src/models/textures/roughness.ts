// `roughness`: pairs a material's roughness map with its normal map.
import { gltfSlots } from '@mipwright/core/internal';
import type { Model } from '../gltf.js';
import type { ImageFacts } from './image-facts.js';
import type { Pairing, Planner } from './plan.js';

const BAKED_PROPERTIES =
  /^(normalTexture|pbrMetallicRoughness\/(roughness|metallicRoughnessTexture))/;

/** Adds a white roughness map, which changes nothing, with the normal map's size and UVs. */
async function addWhiteMap(
  model: Model,
  facts: ImageFacts[],
  normalTexture: gltfSlots.TextureUse,
  like: ImageFacts,
) {
  const { images = [], textures = [] } = model.json;
  const name = `${like.name} roughness`;
  const { default: sharp } = await import('sharp');
  const { width, height } = like;
  const white = sharp({
    create: { width, height, channels: 3, background: 'white' },
    limitInputPixels: false,
  });
  model.images.push(await white.png().toBuffer());
  facts.push({ ...like, name, mimeType: 'image/png', isGenerated: true });
  const source = images.push({ name }) - 1;
  const { index, texCoord, extensions } = normalTexture;
  const transform = extensions?.KHR_texture_transform;
  return {
    index: textures.push({ sampler: textures[index].sampler, source }) - 1,
    texCoord,
    extensions: transform && { KHR_texture_transform: transform },
  };
}

/** Readies a material for pairing, where that applies: its factor moves into the map. */
export async function pairRoughness(
  model: Model,
  facts: ImageFacts[],
  planner: Planner,
  index: number,
): Promise<Pairing | undefined> {
  const material = model.json.materials?.[index] as gltfSlots.Material;
  const { normalTexture, pbrMetallicRoughness: pbr } = material;
  const options = gltfSlots.roughnessOptions(material);
  if (!options || !normalTexture || !pbr || planner.isAnimated(material, BAKED_PROPERTIES))
    return undefined;
  const bakedImageOf = (slot: gltfSlots.TextureUse) => {
    const image = planner.imageOf(slot);
    return image === undefined || planner.whyLeft(slot, image, material) ? undefined : image;
  };
  const normalMap = bakedImageOf(normalTexture);
  if (normalMap === undefined) return undefined;
  pbr.metallicRoughnessTexture ??= await addWhiteMap(model, facts, normalTexture, facts[normalMap]);
  if (bakedImageOf(pbr.metallicRoughnessTexture) === undefined) return undefined;
  if (options.roughnessFactor !== 1) pbr.roughnessFactor = 1;
  return { normalMap, ...options };
}
