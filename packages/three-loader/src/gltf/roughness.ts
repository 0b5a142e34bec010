// `roughness: true`: each material's roughness map is built with its normal map.
import { gltfSlots } from '@mipwright/core/internal';
import type { Texture } from 'three';
import type { GLTFParser } from 'three/addons/loaders/GLTFLoader.js';
import type { TexturePlan } from './plan-textures.js';

/** By source, the textures that we built from an image, and the file if it is a normal map. */
export type BuiltImages = Map<Texture['source'] | undefined, Uint8Array | undefined>;

/** A BMP of one bit a pixel, all of them the palette's first colour. */
function whiteImage(width: number, height: number): Blob {
  const start = 62;
  const rows = new Uint8Array(4 * Math.ceil(width / 32) * height);
  const fileHeader = [start + rows.length, 0, start];
  const onePlaneOfOneBit = 0x10001;
  const imageHeader = [40, width, height, onePlaneOfOneBit, 0, 0, 0, 0, 0, 0];
  return new Blob(['BM', Uint32Array.of(...fileHeader, ...imageHeader, 0xffffff, 0), rows]);
}

/**
 * A material takes the raised map, and a factor of 1, only once that map has been built. So one
 * whose images are KTX2, or are another loader's, or fail, stays as the file has it.
 */
export function raiseRoughness(parser: GLTFParser, plan: TexturePlan[], built: BuiltImages): void {
  const { materials, textures, images } = parser.json;
  const textureAt = (index: number): Promise<Texture | null> =>
    parser.getDependency('texture', index);
  const imageOf = ({ index }: gltfSlots.TextureUse) =>
    JSON.stringify([textures[index]?.source, textures[index]?.extensions]);
  const variants = new Map<string, Promise<number | undefined>>();

  async function addVariant(definition: object, how: TexturePlan): Promise<number | undefined> {
    const index = textures.push({ ...definition }) - 1;
    plan[index] = how;
    return built.has((await textureAt(index))?.source) ? index : undefined;
  }

  function addWhite(normal: Texture, sampler: unknown, how: TexturePlan) {
    const { sourceWidth, sourceHeight } = normal.userData;
    const uri = URL.createObjectURL(whiteImage(sourceWidth, sourceHeight));
    const source = images.push({ uri, name: 'roughness' }) - 1;
    return addVariant({ source, sampler }, how).finally(() => URL.revokeObjectURL(uri));
  }

  async function raised(material: gltfSlots.Material): Promise<gltfSlots.Material> {
    const { normalTexture, occlusionTexture, pbrMetallicRoughness: pbr } = material;
    const options = gltfSlots.roughnessOptions(material);
    if (!options || !normalTexture) return material;
    // The colour map need not wait for all this.
    const { baseColorTexture } = (pbr ?? {}) as { baseColorTexture?: gltfSlots.TextureUse };
    if (baseColorTexture) textureAt(baseColorTexture.index);
    const normal = await textureAt(normalTexture.index);
    const file = built.get(normal?.source);
    if (!normal || !file) return material;

    const id = normal.source.uuid;
    const how = { options: { ...gltfSlots.DATA, ...options }, normalMap: { id, file } };
    const { sampler } = textures[normalTexture.index];
    const variantOf = (use?: gltfSlots.TextureUse) => {
      const key = JSON.stringify([use ? use.index : { sampler }, id, options]);
      if (!variants.has(key)) {
        variants.set(
          key,
          use ? addVariant(textures[use.index], how) : addWhite(normal, sampler, how),
        );
      }
      return variants.get(key);
    };
    const map = pbr?.metallicRoughnessTexture;
    const index = await variantOf(map);
    if (index === undefined) return material;

    const metallicRoughnessTexture = { ...(map ?? normalTexture), index };
    const result = {
      ...material,
      pbrMetallicRoughness: { ...pbr, roughnessFactor: 1, metallicRoughnessTexture },
    };
    // Occlusion is in red, which stays as it was, so one texture serves both.
    if (map && occlusionTexture && imageOf(occlusionTexture) === imageOf(map)) {
      const shared = (await variantOf(occlusionTexture)) ?? occlusionTexture.index;
      result.occlusionTexture = { ...occlusionTexture, index: shared };
    }
    return result;
  }

  const loadMaterial = parser.loadMaterial.bind(parser);
  parser.loadMaterial = async (index) => {
    const given = materials[index];
    // Only for the call, which reads it at once: the app may parse the same JSON object again.
    materials[index] = await raised(given);
    try {
      return loadMaterial(index);
    } finally {
      materials[index] = given;
    }
  };
}
