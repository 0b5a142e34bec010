import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import { messageOf } from '@mipwright/core/internal';

type Zstd = typeof import('@bokuweb/zstd-wasm');

interface EmscriptenModule {
  instantiateWasm?(
    imports: WebAssembly.Imports,
    receive: (instance: WebAssembly.Instance) => void,
  ): void;
}

/** On a photo, higher levels take several times as long for under 4%, and level 4 adds 5%. */
const LEVEL = 5;
/** Sprites and height maps can gain 10%, and at this size the time does not count. */
const SMALL_BYTES = 2 ** 20;
const SMALL_LEVEL = 9;
/** A frame's input and output must fit the compressor's 2 GiB together. */
const MOST_SINGLE_FRAME_BYTES = 900 * 2 ** 20;
const PART_BYTES = 64 * 2 ** 20;

let instance: Promise<Zstd> | undefined;

/**
 * The library has one instance for all who import it, and another `init()` leaves that with stale
 * memory. So it is loaded past Node's cache, and kept out of it.
 */
async function startOwnInstance(): Promise<Zstd> {
  const require = createRequire(import.meta.url);
  const entry = require.resolve('@bokuweb/zstd-wasm');
  const folder = path.dirname(entry) + path.sep;
  const takeFromCache = () => {
    const taken = Object.entries(require.cache).filter(([file]) => file.startsWith(folder));
    for (const [file] of taken) delete require.cache[file];
    return Object.fromEntries(taken);
  };
  const theirs = takeFromCache();
  let zstd: Zstd;
  let emscripten: EmscriptenModule;
  try {
    zstd = require(entry);
    emscripten = require(`${folder}module.js`).Module;
  } finally {
    takeFromCache();
    Object.assign(require.cache, theirs);
  }
  // Left to itself, the library logs a failure to start and never settles its promise.
  const wasm = await readFile(`${folder}zstd.wasm`);
  await new Promise<void>((resolve, reject) => {
    emscripten.instantiateWasm = (imports, receive) => {
      WebAssembly.instantiate(wasm, imports)
        .then(({ instance }) => receive(instance))
        .catch(reject);
    };
    zstd.init().then(resolve, reject);
  });
  return zstd;
}

function compressInFrames(zstd: Zstd, bytes: Uint8Array): Uint8Array {
  if (bytes.length < SMALL_BYTES) return zstd.compress(bytes, SMALL_LEVEL);
  if (bytes.length <= MOST_SINGLE_FRAME_BYTES) return zstd.compress(bytes, LEVEL);
  const frames: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; at += PART_BYTES) {
    frames.push(zstd.compress(bytes.subarray(at, at + PART_BYTES), LEVEL));
  }
  return Buffer.concat(frames);
}

export async function zstdCompressor(): Promise<(bytes: Uint8Array) => Uint8Array> {
  instance ??= startOwnInstance();
  const zstd = await instance.catch((error) => {
    instance = undefined;
    throw error;
  });
  return (bytes) => {
    // WebAssembly memory never shrinks, so later bakes get a new instance.
    if (bytes.length > PART_BYTES) instance = undefined;
    try {
      return compressInFrames(zstd, bytes);
    } catch (cause) {
      instance = undefined;
      throw new MipmapError(
        'out-of-memory',
        `A level could not be compressed (${messageOf(cause)}). Set maxSize, or use a smaller type.`,
        { cause },
      );
    }
  };
}
