import type { MipmapError, MipmapOptions } from '@mipwright/core';
import { gpu, loading, optionTypes, parseOptions, SHARED_OPTIONS } from '@mipwright/core/internal';
import type { Wrapping } from 'three';
import { type ThreeSpellings, withOurNames } from './constants.js';

/**
 * Core's options, with Three's constants allowed for `format`, `type`, `colorSpace` and `wrap`.
 *
 * On the GPU, sRGB colour is RGBA8, and other formats are RGBA, but linear `red` and `rg` stay on
 * `WebGLRenderer`, as do linear 4_4_4_4 and 5_5_5_1. Other unsigned types of up to 8 bits become
 * bytes, and `byte` and 10-bit fields halves. Wider types become floats, or halves where floats
 * cannot be filtered or there is no renderer.
 *
 * A normal map of `format: 'rg'` stays so where Three works out its Z, unless it was drawn before
 * it had loaded. Otherwise it gets Z in blue. Other RG data gets blue 0, so pass `preset: 'normal'`
 * for a file that does not say what it holds, as from `writeKtx2` or another tool.
 */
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
   *
   * Under `preset: 'normal'` the blocks may hold X and Y alone, which only a material's `normalMap`
   * slot completes: use `data` for a clearcoat or a shader of your own. A later `flipY` rebuilds
   * the texture, which is blank until `onRebuild`.
   */
  compress?: boolean | 'small';
  /**
   * Draw a baked file from its small levels while the rest arrive. Default: false.
   *
   * `onLoad` and `loadAsync` still wait for every level. So do arrays, cubes, Basis files, and
   * panoramas, which Three converts once.
   */
  progressive?: boolean;
  /** Decode and build off the main thread. Default: true. */
  worker?: boolean;
  /** Starts `@mipwright/three-loader/worker`, for a CSP that forbids blob workers. */
  createWorker?: () => Worker;
  /**
   * False frees the levels once they are on the GPU, and rebuilds them from the file's bytes when
   * they are needed again. Default: true.
   *
   * `image.data` becomes `null`, so exporters need the default. The levels are needed after a
   * restored context, `dispose()`, a new `flipY` or sampler, on another renderer, and for a late
   * clone on `WebGPURenderer`. The texture is blank until `onRebuild`. A Basis file needs its
   * `KTX2Loader` again, so do not dispose that.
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
