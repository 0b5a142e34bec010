import type { MipmapOptions } from '@mipwright/core';
import { gpu, loading, optionTypes, parseOptions, SHARED_OPTIONS } from '@mipwright/core/internal';
import type { Texture } from 'three';
import { withOurNames } from '../constants.js';
import type { ThreeMipmapOptions } from '../options.js';

/** What a texture's slots say it is for. `unknown` is a uniform's, a node's or an environment's. */
export type TextureUse = 'color' | 'cutout' | 'normal' | 'data' | 'unknown';

/** What the texture itself decides, and what only a file or a list of them can have. */
const FIXED = [
  'format',
  'type',
  'flipY',
  'premultiply',
  'layout',
  'normalMap',
  'normalScale',
  'roughnessFactor',
] as const;

/** How to build one texture. */
export interface SelectedOptions
  extends Omit<ThreeMipmapOptions, (typeof FIXED)[number] | 'shareBase'> {
  compress?: boolean | 'small';
}

/** The options of `upgradeTextures`. */
export interface UpgradeOptions {
  /** As the loader's. Default: true. */
  compress?: boolean | 'small';
  /**
   * Bytes of GPU memory for the textures taken. The largest lose their top level first, data before
   * colour of the same size, and none goes below 64 on its longer side. If it cannot be met, you get
   * the nearest, and a warning. Default: no limit.
   */
  budget?: number;
  /** Halve each texture until its sides fit. Default: the renderer's limit. */
  maxSize?: number;
  /** For every level. Default: `box`. */
  filter?: MipmapOptions['filter'];
  /**
   * Return false to leave a texture, options to change how it is built, or nothing for the default.
   * Options also take in a texture whose use is `unknown`.
   */
  select?: (texture: Texture, use: TextureUse) => false | SelectedOptions | undefined;
  /** Called after each texture. `loaded` and `total` count textures. */
  onProgress?: (event: ProgressEvent) => void;
  /** Stops the work; the promise rejects with code `aborted`. What is done stays. */
  signal?: AbortSignal;
  /** Build off the main thread. Default: true. */
  worker?: boolean;
  /** Starts `@mipwright/three-loader/worker`, for a CSP that forbids blob workers. */
  createWorker?: () => Worker;
}

export type Selection = MipmapOptions & Pick<SelectedOptions, 'compress'>;

export function parseUpgradeOptions(given: unknown): UpgradeOptions {
  const schema = {
    compress: gpu.COMPRESSION,
    budget: optionTypes.numberWhere((bytes) => bytes >= 0, 'a number of bytes'),
    maxSize: SHARED_OPTIONS.maxSize,
    filter: SHARED_OPTIONS.filter,
    select: optionTypes.aFunction<UpgradeOptions['select']>(),
    onProgress: optionTypes.aFunction<UpgradeOptions['onProgress']>(),
    signal: loading.CHAIN_OPTIONS.signal,
    ...loading.WORKER_OPTIONS,
  };
  return parseOptions(schema, given);
}

export function parseSelection(given: object): Selection {
  const fixed: readonly string[] = FIXED;
  const free = Object.entries(SHARED_OPTIONS).filter(([name]) => !fixed.includes(name));
  const schema = { ...Object.fromEntries(free), compress: gpu.COMPRESSION };
  return parseOptions(schema, withOurNames(given));
}
