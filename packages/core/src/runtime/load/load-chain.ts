import { refusalAbout } from '../../errors.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { valueWhere } from '../../options/option-types.js';
import { parseOptions } from '../../options/parse.js';
import { BUILD_OPTIONS, type MipmapOptions } from '../../options/schema.js';
import type { BakedMipmaps, MipChain } from '../../types.js';
import { urlOf } from '../fetch/url-of.js';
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

const OPTIONS = {
  ...BUILD_OPTIONS,
  ...LOAD_OPTIONS,
  ...WORKER_OPTIONS,
  fetchOptions: valueWhere<RequestInit>(
    (value) => typeof value === 'object' && value !== null,
    "an object of fetch's options",
  ),
};

function eitherSignal(a?: AbortSignal, b?: AbortSignal | null): AbortSignal | undefined {
  return a && b ? AbortSignal.any([a, b]) : (a ?? b ?? undefined);
}

export async function loadChain(
  source: BakedMipmaps | string | URL | readonly (string | URL)[],
  options?: LoadChainOptions,
): Promise<MipChain> {
  const [first, ...more] = [source].flat();
  const url = urlOf(first);
  const { worker, createWorker, decodeImage, fetchOptions, signal, onLevel, ...building } =
    parseOptions(OPTIONS, options);
  const { maxSize = Number.POSITIVE_INFINITY, flipY } = building;
  try {
    const { result } = await loadTexture({
      url,
      layerUrls: more.map(urlOf),
      fetchOptions,
      signal: eitherSignal(signal, fetchOptions?.signal),
      options: building,
      worker,
      createWorker,
      decodeImage,
      onLevel,
      target: () => ({ maxSize, flipY }),
    });
    return result;
  } catch (error) {
    throw refusalAbout(url, error);
  }
}
