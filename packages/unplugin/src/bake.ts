import { fileURLToPath } from 'node:url';
import { type BakedMipmaps, MipmapError } from '@mipwright/core';
import { errorAbout, parseOptions } from '@mipwright/core/internal';
import { bakeBytes } from './baking/bake-bytes.js';
import { Baker } from './baking/baker.js';
import { defaultCacheDir } from './baking/cache.js';
import { readBakeInput } from './baking/input.js';
import { extensionOf } from './encodings/index.js';
import { bakeModelFile, type ModelTexture } from './models/bake-model.js';
import { IMAGE_OR_MODEL_OPTIONS, type ModelOptions, onlyForModel } from './models/options.js';
import { growthWarning } from './models/report.js';
import { type BakeOptions, parseBakeOptions } from './options.js';
import { CACHE_DIR, type PluginOptions } from './plugin/settings.js';

export { decodeImage } from './image-files/index.js';
export type { ModelOptions } from './models/options.js';
export type { BakeOptions } from './options.js';

/** A baked file, not yet written anywhere. */
export interface BakeResult {
  bytes: Uint8Array;
  /** `.ktx2`, or `.mipw` for `webp` and `source`. */
  extension: string;
  info: Omit<BakedMipmaps, 'url'>;
}

/**
 * Bakes one image file, or with a `layout` a list of them, on this thread and without the cache.
 * Warnings go to the console.
 *
 * @example
 * const { bytes, extension } = await bake('wall.jpg', { encode: 'auto' });
 * await writeFile(`wall${extension}`, bytes);
 */
export async function bake(
  path: string | URL | readonly (string | URL)[],
  options?: BakeOptions,
): Promise<BakeResult> {
  const sources = [path].flat();
  if (sources.length === 0) throw new MipmapError('invalid-option', 'The list of images is empty.');
  const name = sources.length > 1 ? `${sources[0]} and ${sources.length - 1} more` : `${path}`;
  try {
    const { input } = await readBakeInput({ sources, options: parseBakeOptions(options) });
    const { bytes, info, warnings, advice } = await bakeBytes(input);
    if (advice) warnings.push(`${advice.problem} Bake it with preset: '${advice.preset}'.`);
    for (const warning of warnings) console.warn(`mipwright: ${name}: ${warning}`);
    return { bytes, extension: extensionOf(info), info };
  } catch (error) {
    throw errorAbout(name, error);
  }
}

/** A baked model, not yet written anywhere. */
export interface BakeModelResult {
  bytes: Uint8Array;
  /** Always `.glb`. */
  extension: string;
  /** One for each image, or for each kind of use that an image has. */
  textures: ModelTexture[];
}

/**
 * Bakes a `.glb` or `.gltf` into one GLB whose textures are `KHR_texture_basisu`, or with
 * `encode: 'webp'` are `EXT_texture_webp`. Its images are encoded on worker threads, through the
 * cache that the plugin and the CLI use.
 *
 * No buffer view, image or texture changes its index. The buffers are joined, without meshopt's
 * uncompressed fallback. A whole number above 2^53 is rounded.
 *
 * @example
 * await writeFile('ship.baked.glb', (await bakeModel('ship.glb', { maxSize: 2048 })).bytes);
 */
export async function bakeModel(
  path: string | URL,
  options?: ModelOptions & Pick<PluginOptions, 'cacheDir'>,
): Promise<BakeModelResult> {
  try {
    const schema = { ...IMAGE_OR_MODEL_OPTIONS, cacheDir: CACHE_DIR };
    const { cacheDir = defaultCacheDir(process.cwd()), ...given } = parseOptions(schema, options);
    const file = path instanceof URL ? fileURLToPath(path) : path;
    const toBake = { file, options: onlyForModel(given) };
    const baked = await bakeModelFile(toBake, new Baker(cacheDir));
    const { bytes, images } = baked;
    const growth = growthWarning(baked);
    if (growth) console.warn(`mipwright: ${path}: ${growth}`);
    const textures = images.map(
      ({ name, encode, width, height, bytesBefore, bytesAfter, warnings }) => {
        for (const warning of warnings) console.warn(`mipwright: ${path}: ${name}: ${warning}`);
        return { name, encode, width, height, bytesBefore, bytesAfter };
      },
    );
    return { bytes, extension: '.glb', textures };
  } catch (error) {
    throw errorAbout(String(path), error);
  }
}
