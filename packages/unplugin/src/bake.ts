import { type BakedMipmaps, MipmapError } from '@mipwright/core';
import { errorAbout } from '@mipwright/core/internal';
import { bakeBytes } from './baking/bake-bytes.js';
import { readRequest } from './baking/request.js';
import { extensionOf } from './encodings/index.js';
import { type BakeOptions, parseBakeOptions } from './options.js';

export { decodeImage } from './image-files/index.js';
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
    const { input } = await readRequest({ sources, options: parseBakeOptions(options) });
    const { bytes, info, warnings } = await bakeBytes(input);
    for (const warning of warnings) console.warn(`mipwright: ${name}: ${warning}`);
    return { bytes, extension: extensionOf(info), info };
  } catch (error) {
    throw errorAbout(name, error);
  }
}
