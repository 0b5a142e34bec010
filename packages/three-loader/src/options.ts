import type { MipmapError, MipmapOptions } from '@mipwright/core';
import { gpu, loading, optionTypes, parseOptions, SHARED_OPTIONS } from '@mipwright/core/internal';
import type { Wrapping } from 'three';
import { type ThreeSpellings, withOurNames } from './constants.js';

/** Core's options, with Three's constants allowed for `format`, `type`, `colorSpace` and `wrap`. */
export interface ThreeMipmapOptions
  extends Omit<MipmapOptions, keyof ThreeSpellings | 'wrap'>,
    ThreeSpellings {
  wrap?: MipmapOptions['wrap'] | Wrapping | readonly Wrapping[];
}

interface LoadingOptions {
  /**
   * Encode the levels as GPU blocks, in the worker: a quarter of the memory. `'small'` takes an
   * eighth for opaque colour and data, at a lower quality. An image then keeps its size unless
   * `resize` is set. Levels stay plain where the device has no such format, the type is wider than
   * bytes, no side is above 64, or level 0 is not whole blocks of 4x4. Default: false.
   */
  compress?: boolean | 'small';
  /** Draw a baked file from its small levels while the rest arrive. Default: false. */
  progressive?: boolean;
  /** Decode and build off the main thread. Default: true. */
  worker?: boolean;
  /** Starts `@mipwright/three-loader/worker`, for a CSP that forbids blob workers. */
  createWorker?: () => Worker;
  /**
   * False frees the levels once they are on the GPU, and rebuilds them from the file's bytes when
   * they are needed again. Default: true.
   */
  keepPixels?: boolean;
  /** Called when freed levels are back and can be drawn, or with the error if they are not. */
  onRebuild?: (error?: MipmapError) => void;
}

/**
 * A loader's options. `flipY` defaults to true. On a baked file only `maxSize`, `flipY` and the
 * loader's own apply.
 */
export interface MipmapLoaderOptions
  extends Omit<ThreeMipmapOptions, 'shareBase'>,
    LoadingOptions {}

export type LoaderSettings = MipmapOptions & LoadingOptions;

const LOADER_OPTIONS = {
  ...SHARED_OPTIONS,
  compress: gpu.COMPRESSION,
  progressive: optionTypes.onOrOff,
  ...loading.WORKER_OPTIONS,
  keepPixels: optionTypes.onOrOff,
  onRebuild: optionTypes.aFunction<(error?: MipmapError) => void>('a function'),
};

export function parseLoaderOptions(given: unknown): LoaderSettings {
  const named = typeof given === 'object' && given !== null ? withOurNames(given) : given;
  return parseOptions(LOADER_OPTIONS, named);
}
