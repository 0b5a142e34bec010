import type { MipmapError } from '@mipwright/core';
import { gltfSlots, optionTypes, parseOptions } from '@mipwright/core/internal';
import type { GLTFParser } from 'three/addons/loaders/GLTFLoader.js';
import { MipmapLoader, modelImages, settingsOf } from '../loader.js';
import type { LoaderSettings } from '../options.js';
import { type Json, planTextures, type TexturePlan } from './plan-textures.js';
import { type BuiltImages, raiseRoughness } from './roughness.js';

const { DATA, samplerOptions } = gltfSlots;
const NEAREST = 9728;

/** The loader's settings under a slot's, but for those that describe one particular image. */
function settingsFor(slot: LoaderSettings, own: LoaderSettings): LoaderSettings {
  const { preset, tiles, layout, normalMap, normalScale, roughnessFactor, ...general } = own;
  return { ...general, ...slot, coverage: own.coverage ?? slot.coverage };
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

/** GLTFLoader drops the error, says only which image it was, and goes on without it. */
function logFailure({ code, message }: MipmapError): void {
  if (code !== 'aborted') console.error(`mipwright: ${message}`);
}

/**
 * Makes a GLTFLoader load a model's images, external and embedded, through `loader`, each with the
 * options that its material slot and sampler call for. With `roughness: true`, each material's
 * roughness is raised by the bumps that its normal map loses at a distance.
 *
 * Alpha weights colour only in the base colour of a `MASK` or `BLEND` material. A sampler that
 * magnifies with `NEAREST` keeps the image's size, and one without a mipmap filter gets level 0
 * alone. KTX2 images stay with `KTX2Loader`. The cause of a failed image is logged. The loader's
 * `preset`, `tiles`, `layout`, `normalMap`, `normalScale` and `roughnessFactor` are ignored, and
 * its other options apply to every image.
 *
 * `roughness` moves the material's factor into the levels, and gives a material with no roughness
 * map a white one. Each combination of maps, scale and factor is one texture, requested after its
 * normal map has loaded. It leaves a material whose two maps differ in UV set or transform, or of
 * which one is baked, is KTX2, belongs to another handler or fails to load.
 *
 * @example
 * gltfLoader.register(mipmapGltfPlugin(new MipmapLoader(renderer)));
 */
export function mipmapGltfPlugin(
  loader: MipmapLoader,
  options?: { roughness?: boolean },
): (parser: object) => { name: string; beforeRoot?: undefined } {
  const { roughness } = parseOptions({ roughness: optionTypes.onOrOff }, options);
  return (given) => {
    // The types are loose, since drei's GLTFLoader comes from three-stdlib, whose parser has a
    // type of its own, and whose plugins have no name.
    const parser = given as GLTFParser;
    const json: Json = parser.json;
    const plan = planTextures(json, Boolean(settingsOf(loader).compress));
    const built: BuiltImages = new Map();
    if (roughness) raiseRoughness(parser, plan, built);
    const caches = new Map<string, object>();
    // Every image goes through this method, also those of the built-in WebP and AVIF plugins, which
    // run before ours.
    const loadTextureImage = parser.loadTextureImage.bind(parser);
    parser.loadTextureImage = (textureIndex, sourceIndex, chosen) => {
      // KTX2, and any handler that the app registered, is not ours to replace.
      const isOurs = chosen === parser.textureLoader || chosen instanceof MipmapLoader;
      const sampler = json.samplers?.[json.textures?.[textureIndex].sampler ?? -1];
      const {
        options: planned,
        normalMap,
        needsZ,
      }: TexturePlan = plan[textureIndex] ?? { options: DATA };
      const slot: LoaderSettings = { ...planned, ...samplerOptions(sampler), flipY: false };
      // Blocks would change the colours of a palette or of pixel art.
      if (sampler?.magFilter === NEAREST) slot.compress = false;

      // The parser loads each image once, whatever it is for; it gets one cache for each set of
      // options.
      const key = JSON.stringify(isOurs && [slot, normalMap?.id, needsZ]);
      if (!caches.has(key)) caches.set(key, { sourceCache: {}, textureCache: {} });
      Object.assign(parser, caches.get(key));
      if (!isOurs) return loadTextureImage(textureIndex, sourceIndex, chosen);

      const slotLoader = fetchingLike(parser, loader.withOptions({}));
      modelImages.set(slotLoader, {
        settingsFrom: (own) => settingsFor(slot, own),
        normalMap: normalMap?.file,
        needsZ,
        onBuilt({ source }, copyBytes) {
          if (roughness) built.set(source, slot.normal ? copyBytes() : undefined);
        },
        onFailed: logFailure,
      });
      return loadTextureImage(textureIndex, sourceIndex, slotLoader);
    };
    return { name: 'MIPWRIGHT_mipmaps' };
  };
}
