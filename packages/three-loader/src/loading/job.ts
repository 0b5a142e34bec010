import type { MipChain } from '@mipwright/core';
import { abortError } from '@mipwright/core/internal';
import type { CompressedTexture } from 'three';
import type { LoaderSettings } from '../options.js';
import type { Gpu } from '../renderer.js';
import { runInPool } from '../work/pool.js';
import { runTask, type Task } from '../work/tasks.js';
import { breathe } from './breathe.js';
import type { LoadedTexture } from './loaded-texture.js';

/** What we need of Three's KTX2Loader. */
export interface Transcoder {
  parse(
    buffer: ArrayBuffer,
    onLoad?: (texture: CompressedTexture) => void,
    onError?: (error: unknown) => void,
  ): unknown;
}

/** One call of `load`. */
export interface Job {
  texture: LoadedTexture;
  settings: LoaderSettings;
  ignoreProfile: boolean;
  signal: AbortSignal;
  /** Asked as late as can be, so that `setRenderer` and `setKTX2Loader` may follow `load`. */
  gpu(): Promise<Gpu>;
  transcoder(): Transcoder | undefined;
}

export async function run({ settings, signal }: Job, task: Task, here: boolean): Promise<MipChain> {
  await breathe();
  const chain = await (here || settings.worker === false
    ? runTask(task)
    : runInPool(task, signal, settings.createWorker));
  if (signal.aborted) throw abortError(signal);
  return chain;
}
