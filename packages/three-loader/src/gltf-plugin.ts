import type { MipmapOptions } from '@mipwright/core';
import { gltfSlots } from '@mipwright/core/internal';
import type { GLTFLoaderPlugin, GLTFParser } from 'three/addons/loaders/GLTFLoader.js';
import { loadersIgnoringProfiles, MipmapLoader } from './loader.js';

const { DATA, samplerOptions, slotOptions, slotsOf } = gltfSlots;

interface Json {
  materials?: gltfSlots.Material[];
  textures?: { sampler?: number }[];
  samplers?: gltfSlots.Sampler[];
}

/**
 * The options of each texture. One whose uses disagree gets a copy in the file's list for each
 * further kind of use.
 */
function planTextures({ materials = [], textures = [] }: Json): MipmapOptions[] {
  const plan: MipmapOptions[] = [];
  const variants = new Map<string, number>();
  for (const material of materials) {
    for (const [slot, use] of slotsOf(material)) {
      if (!textures[use.index]) continue;
      const options = slotOptions(slot, material);
      const key = JSON.stringify([use.index, options]);
      use.index =
        variants.get(key) ??
        (plan[use.index] ? textures.push({ ...textures[use.index] }) - 1 : use.index);
      variants.set(key, use.index);
      plan[use.index] = options;
    }
  }
  return plan;
}

/** The image is the model's: it is fetched as the stock loader would, and its URL is complete. */
function fetchingLike({ textureLoader }: GLTFParser, loader: MipmapLoader): MipmapLoader {
  const { manager, crossOrigin, requestHeader } = textureLoader;
  const { priority, cache } = { ...loader, ...textureLoader } as RequestInit;
  const withCredentials = loader.withCredentials || textureLoader.withCredentials;
  return Object.assign(loader, {
    manager,
    crossOrigin,
    requestHeader,
    withCredentials,
    priority,
    cache,
    path: '',
  });
}

/**
 * Makes a GLTFLoader load a model's images, external and embedded, through `loader`, each with the
 * options that its material slot and sampler call for.
 *
 * @example
 * gltfLoader.register(mipmapGltfPlugin(new MipmapLoader(renderer)));
 */
export function mipmapGltfPlugin(loader: MipmapLoader): (parser: GLTFParser) => GLTFLoaderPlugin {
  return (parser) => {
    const json: Json = parser.json;
    const plan = planTextures(json);
    const caches = new Map<string, object>();
    // Every image goes through this method, also those of the built-in WebP and AVIF plugins, which
    // run before ours.
    const loadTextureImage = parser.loadTextureImage.bind(parser);
    parser.loadTextureImage = (textureIndex, sourceIndex, chosen) => {
      // KTX2, and any handler that the app registered, is not ours to replace.
      const isOurs = chosen === parser.textureLoader || chosen instanceof MipmapLoader;
      const sampler = json.samplers?.[json.textures?.[textureIndex].sampler ?? -1];
      const options = { ...(plan[textureIndex] ?? DATA), ...samplerOptions(sampler), flipY: false };

      // The parser loads each image once, whatever it is for; it gets one cache for each set of
      // options.
      const key = JSON.stringify(isOurs && options);
      if (!caches.has(key)) caches.set(key, { sourceCache: {}, textureCache: {} });
      Object.assign(parser, caches.get(key));
      if (!isOurs) return loadTextureImage(textureIndex, sourceIndex, chosen);

      const slotLoader = fetchingLike(parser, loader.withOptions(options));
      loadersIgnoringProfiles.add(slotLoader);
      return loadTextureImage(textureIndex, sourceIndex, slotLoader);
    };
    return { name: 'MIPWRIGHT_mipmaps' };
  };
}
