import { sourceOfBytes } from '../../byte-source.js';
import { refusalAbout } from '../../errors.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { parseOptions } from '../../options/parse.js';
import { toBytes } from '../../pixels/formats.js';
import type { BakedMipmaps, MipChain } from '../../types.js';
import { withFile } from '../fetch/shared-file.js';
import { urlOf } from '../fetch/url-of.js';
import { runTask } from '../tasks.js';
import { LOAD_OPTIONS, READ_OPTIONS } from './options.js';
import { type Reader, readChain, refuseBlocks } from './read-chain.js';

/** How to read a baked file. */
export interface ReadOptions {
  /**
   * Skip the levels with a side above this. If none fits, the smallest is reduced. Default: no
   * limit.
   */
  maxSize?: number;
  /**
   * Decodes a `webp` or `source` file. Default: the browser's; in Node, pass the one from
   * `@mipwright/unplugin/bake`.
   */
  decodeImage?: ImageDecoder;
}

/** How to download and read a baked file. */
export interface LoadOptions extends ReadOptions {
  /** Stops the download; the promise rejects with code `aborted`. */
  signal?: AbortSignal;
  /** Called as each level arrives, smallest first, with a chain that can be drawn as it is. */
  onLevel?: (chainSoFar: MipChain) => void;
}

/** Reads on the calling thread, so that no app pays for a worker that it did not ask for. */
function readerFor({
  maxSize = Number.POSITIVE_INFINITY,
  decodeImage,
  signal,
  onLevel,
}: LoadOptions): Reader<never> {
  return {
    target: () => ({ maxSize }),
    run: (task) => runTask(task, decodeImage),
    readBlocks: refuseBlocks,
    signal,
    onLevel,
  };
}

/**
 * Reads a baked file that is already in memory. The levels are copies.
 *
 * @example
 * const chain = await readMipmaps(bytes, { maxSize: 1024 });
 */
export async function readMipmaps(
  bytes: ArrayBufferView | ArrayBuffer,
  options?: ReadOptions,
): Promise<MipChain> {
  const source = sourceOfBytes(toBytes(bytes));
  return (await readChain(source, readerFor(parseOptions(READ_OPTIONS, options)))).result;
}

/**
 * Downloads a baked file and reads it as it arrives. The download stops at the largest level
 * within `maxSize`.
 *
 * @example
 * const chain = await loadMipmaps(wall, { maxSize: 2048, onLevel: upload });
 */
export async function loadMipmaps(
  source: BakedMipmaps | string | URL,
  options?: LoadOptions,
): Promise<MipChain> {
  const url = urlOf(source);
  const reader = readerFor(parseOptions(LOAD_OPTIONS, options));
  try {
    const request = { url, signal: reader.signal };
    return (await withFile(request, (bytes) => readChain(bytes, { ...reader, url }))).result;
  } catch (error) {
    throw refusalAbout(url, error);
  }
}
