import { loadTexture } from '@mipwright/core/internal';
import { Cache } from 'three';
import type { Blocks } from './level-store.js';
import type { LoadedTexture } from './loaded-texture.js';
import type { LoaderSettings } from './options.js';
import { type Gpu, targetFor, warnIfShrunk } from './renderer.js';
import { requireTranscoder, type Transcoder, transcode } from './transcode.js';

/** One call of `load`. */
export interface Job {
  url: string;
  fetchOptions: RequestInit;
  settings: LoaderSettings;
  ignoreProfile: boolean;
  signal: AbortSignal;
  onProgress: ((event: ProgressEvent) => void) | undefined;
  /** Asked as late as can be, so that `setRenderer` and `setKTX2Loader` may follow `load`. */
  gpu(): Promise<Gpu>;
  transcoder(): Transcoder | undefined;
}

/**
 * Fills a texture from Three's Cache or the network. FileLoader neither streams nor stops early.
 */
export async function fillTexture(texture: LoadedTexture, job: Job): Promise<void> {
  const { url, fetchOptions, ignoreProfile, signal, onProgress } = job;
  const { progressive, worker, createWorker, ...options } = job.settings;
  const cacheKey = `file:${url}`;
  const cached: unknown = Cache.get(cacheKey);
  const held = cached instanceof ArrayBuffer ? new Uint8Array(cached) : undefined;

  const { result, fullSide, isWhole, copyBytes } = await loadTexture<Blocks>({
    url,
    fetchOptions,
    held,
    signal,
    options,
    ignoreProfile,
    worker,
    createWorker,
    sharesLevels: true,
    target: async () => targetFor(await job.gpu(), { ...options, flipY: texture.wantsFlip }),
    onLevel: progressive ? (chain) => texture.preview(chain) : undefined,
    onProgress(loaded, total) {
      if (held) return;
      onProgress?.(new ProgressEvent('progress', { lengthComputable: total > 0, loaded, total }));
    },
    transcoder(coding) {
      const transcoder = requireTranscoder(job.transcoder(), coding);
      return async ({ ktx2, info }) => ({
        info,
        levels: await transcode(transcoder, ktx2, await job.gpu()),
      });
    },
  });

  warnIfShrunk(await job.gpu(), options, fullSide);
  texture.show(result);
  if (isWhole && !held && Cache.enabled) Cache.add(cacheKey, copyBytes().buffer);
}
