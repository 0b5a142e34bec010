import { sourceOfBytes } from '../../byte-source.js';
import { refusalAbout } from '../../errors.js';
import { NO_DEVICE } from '../../gpu/device.js';
import { pixelsOf } from '../../gpu/gpu-chain.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { parseOptions } from '../../options/parse.js';
import { toBytes } from '../../pixels/formats.js';
import type { BakedMipmaps, MipChain } from '../../types.js';
import { withFile } from '../fetch/shared-file.js';
import { urlOf } from '../fetch/url-of.js';
import { runTask } from '../tasks.js';
import { texelsOf, whenAdmitted } from '../workers/admission.js';
import { LOAD_OPTIONS, READ_OPTIONS } from './options.js';
import { type Reader, readChain } from './read-chain.js';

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
function readerFor({ maxSize, decodeImage, signal, onLevel }: LoadOptions): Reader {
  return {
    upload: () => ({ usage: { kind: 'data' }, device: NO_DEVICE, limit: { maxSize } }),
    run: (task) =>
      whenAdmitted(texelsOf(task), signal, () => runTask(task, { callers: decodeImage })),
    signal,
    onLevel: onLevel && ((chain) => onLevel(pixelsOf(chain))),
  };
}

/**
 * Reads a baked file that is already in memory. The levels are copies.
 *
 * Other tools' KTX2 files are read too, if they hold plain pixels, with or without zstd, but no
 * array of cubes. An array of one layer is a plain image, and a level count of 0 has its levels
 * built. Basis files are refused.
 *
 * @example
 * const chain = await readMipmaps(bytes, { maxSize: 1024 });
 */
export async function readMipmaps(
  bytes: ArrayBufferView | ArrayBuffer,
  options?: ReadOptions,
): Promise<MipChain> {
  const source = sourceOfBytes(toBytes(bytes));
  const { chain } = await readChain(source, readerFor(parseOptions(READ_OPTIONS, options)));
  return pixelsOf(chain);
}

/**
 * Downloads a baked file and reads it as it arrives. The download stops at the largest level
 * within `maxSize`.
 *
 * The server need not support `Range`. A `source` file is downloaded whole unless `maxSize` is 64
 * or less, and is built on this thread; `loadChain` uses workers.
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
    const { chain } = await withFile(request, (bytes) => readChain(bytes, { ...reader, url }));
    return pixelsOf(chain);
  } catch (error) {
    throw refusalAbout(url, error);
  }
}
