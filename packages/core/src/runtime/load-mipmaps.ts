import {
  abortError,
  type ByteSource,
  joinChunks,
  sourceOfBytes,
  withDownload,
} from '../containers/byte-source.js';
import { decodeLevel, type ImageDecoder } from '../containers/decode-level.js';
import {
  chainOf,
  firstLevelWithin,
  fitChain,
  readHeader,
  storedLevels,
} from '../containers/read-header.js';
import { errorAbout, MipmapError, show } from '../errors.js';
import { decodeImage as decodeInBrowser } from '../image-files/decode-image.js';
import { type OptionType, parseOptions, valueWhere } from '../options/parse.js';
import { SHARED_OPTIONS } from '../options/schema.js';
import { toBytes } from '../pixels/formats.js';
import type { BakedMipmaps, MipChain, MipLevel } from '../types.js';

/** How to read a baked file. */
export interface ReadOptions {
  /**
   * Skip the levels with a side above this. If none fits, the smallest is reduced. Default: no
   * limit.
   */
  maxSize?: number;
  /**
   * Decodes the levels of a `webp` file. Default: the browser's; in Node, pass the one from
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

const aFunction = valueWhere((value) => typeof value === 'function', 'a function');
const aSignal = valueWhere((value) => 'aborted' in Object(value), 'an AbortSignal');

function checkOptions(options: unknown, schema: Record<string, OptionType<unknown>>): LoadOptions {
  return parseOptions(
    { maxSize: SHARED_OPTIONS.maxSize, decodeImage: aFunction, ...schema },
    options,
  ) as LoadOptions;
}

async function readChain(source: ByteSource, options: LoadOptions): Promise<MipChain> {
  const {
    maxSize = Number.POSITIVE_INFINITY,
    decodeImage = decodeInBrowser,
    signal,
    onLevel,
  } = options;
  const contents = await readHeader(source);
  if (contents.coding === 'uastc') {
    throw new MipmapError(
      'unsupported',
      "This file is encoded as uastc, which needs a transcoder. Load it with MipmapLoader and setKTX2Loader, or with your engine's KTX2 loader, or bake it with encode=ktx2 or encode=webp.",
    );
  }
  let levels: MipLevel[] = [];
  for await (const [index, chunks] of storedLevels(
    source,
    contents,
    firstLevelWithin(contents, maxSize),
  )) {
    const level = await decodeLevel(contents, index, joinChunks(chunks), decodeImage);
    if (signal?.aborted) throw abortError(signal);
    levels = fitChain(chainOf(contents.info, [level, ...levels]), maxSize).levels;
    onLevel?.(chainOf(contents.info, [...levels]));
  }
  return chainOf(contents.info, levels);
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
  return readChain(sourceOfBytes(toBytes(bytes)), checkOptions(options, {}));
}

/** The URL of a baked import, a string or a URL object. */
export function urlOf(source: BakedMipmaps | string | URL): string {
  const url =
    typeof source === 'string' ? source : source instanceof URL ? source.href : source?.url;
  if (typeof url === 'string' && url !== '') return url;
  throw new MipmapError(
    'invalid-option',
    `Cannot load ${show(source)}. Pass a URL, or the default export of a ?mipmaps import.`,
  );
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
  const checked = checkOptions(options, { signal: aSignal, onLevel: aFunction });
  try {
    return await withDownload(url, { init: { signal: checked.signal } }, (bytes) =>
      readChain(bytes, checked),
    );
  } catch (error) {
    // Anything else was thrown by the caller's own onLevel.
    throw error instanceof MipmapError ? errorAbout(url, error) : error;
  }
}
