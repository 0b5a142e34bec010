import { refusalAbout } from '../../errors.js';
import { NO_DEVICE } from '../../gpu/device.js';
import { pixelsOf } from '../../gpu/gpu-chain.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { valueWhere } from '../../options/option-types.js';
import { parseOptions } from '../../options/parse.js';
import { BUILD_OPTIONS, type MipmapOptions } from '../../options/schema.js';
import type { BakedMipmaps, MipChain } from '../../types.js';
import { urlOf } from '../fetch/url-of.js';
import type { TextureRequest } from '../texture-request.js';
import { loadTexture } from './load-texture.js';
import { LOAD_OPTIONS, WORKER_OPTIONS } from './options.js';

/**
 * How to load a chain. On a baked file, of the engine's options only `maxSize` and `flipY` apply.
 */
export interface LoadChainOptions extends MipmapOptions {
  /** Decode and build off the main thread. Default: true. */
  worker?: boolean;
  /** Starts `@mipwright/core/worker`, for a Content Security Policy that forbids blob workers. */
  createWorker?: () => Worker;
  /**
   * Decodes images, on the calling thread. Default: the browser's; in Node, pass the one from
   * `@mipwright/unplugin/bake`.
   */
  decodeImage?: ImageDecoder;
  /** Passed to `fetch`: headers, credentials and the like. */
  fetchOptions?: RequestInit;
  /** Stops the load; the promise rejects with code `aborted`. */
  signal?: AbortSignal;
  /** Called whenever there is more to draw, with a chain that can be drawn as it is. */
  onLevel?: (chainSoFar: MipChain) => void;
}

export const CHAIN_OPTIONS = {
  ...BUILD_OPTIONS,
  ...LOAD_OPTIONS,
  ...WORKER_OPTIONS,
  fetchOptions: valueWhere<RequestInit>(
    (value) => typeof value === 'object' && value !== null,
    "an object of fetch's options",
  ),
};

type Address = BakedMipmaps | string | URL;

/** From `loadChain`'s arguments, whose options have been parsed. */
export function requestOf(
  source: Address | readonly Address[],
  {
    worker,
    createWorker,
    decodeImage,
    fetchOptions,
    signal,
    onLevel,
    ...options
  }: LoadChainOptions,
): Omit<TextureRequest, 'destination'> {
  const [first, ...more] = [source].flat();
  return {
    url: urlOf(first),
    layerUrls: more.map(urlOf),
    options,
    worker,
    createWorker,
    decodeImage,
    fetchOptions,
    signal,
    onLevel: onLevel && ((chain) => onLevel(pixelsOf(chain))),
  };
}

export async function loadChain(
  source: Address | readonly Address[],
  options?: LoadChainOptions,
): Promise<MipChain> {
  const request = requestOf(source, parseOptions(CHAIN_OPTIONS, options));
  const device = { ...NO_DEVICE, flipY: request.options.flipY };
  try {
    return pixelsOf((await loadTexture({ ...request, destination: () => ({ device }) })).chain);
  } catch (error) {
    throw refusalAbout(request.url, error);
  }
}
