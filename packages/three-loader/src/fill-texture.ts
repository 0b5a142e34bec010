import { loadTexture, warnOnce } from '@mipwright/core/internal';
import { Cache } from 'three';
import type { Blocks } from './level-store.js';
import type { LoadedTexture } from './loaded-texture.js';
import type { LoaderSettings } from './options.js';
import type { Rebuilder } from './pixel-keeper.js';
import { type Renderer, readyGpuOf, type Target, targetFor, warnIfShrunk } from './renderer.js';
import { requireTranscoder, type Transcoder, transcode } from './transcode.js';

/** Asked as late as can be, so that `setRenderer` and `setKTX2Loader` may follow `load`. */
export interface Devices {
  renderer(): Renderer | undefined;
  transcoder(): Transcoder | undefined;
}

/** What a load and its rebuilds have in common. */
interface Recipe {
  url: string;
  settings: LoaderSettings;
  ignoreProfile: boolean;
  devices: Devices;
}

/** One call of `load`. */
export interface Job extends Recipe {
  fetchOptions: RequestInit;
  signal: AbortSignal;
  onProgress: ((event: ProgressEvent) => void) | undefined;
}

type Request = Omit<Parameters<typeof loadTexture<Blocks>>[0], 'target'>;

const SLOW_TRANSCODE_MS = 10_000;

function requestFor({ url, settings, ignoreProfile, devices }: Recipe): Request {
  const { progressive, keepPixels, onRebuild, worker, createWorker, ...options } = settings;
  return {
    url,
    options,
    ignoreProfile,
    worker,
    createWorker,
    transcoder(coding) {
      const transcoder = requireTranscoder(devices.transcoder(), coding);
      return async ({ ktx2, info }) => ({
        info,
        levels: await transcode(transcoder, ktx2, await readyGpuOf(devices.renderer())),
      });
    },
  };
}

/** A disposed KTX2Loader neither answers nor fails. */
function warnOfSilence(): void {
  warnOnce(
    'silent-transcoder',
    'A freed texture is still waiting for its KTX2Loader. With keepPixels: false, do not dispose it.',
  );
}

/** A function of its own, so that its closures hold nothing of the first load but the bytes. */
function rebuilderFor(job: Job, held: Uint8Array, target: Target, isBlocks: boolean): Rebuilder {
  const request = requestFor(job);
  return {
    url: job.url,
    renderer: job.devices.renderer(),
    onRebuild: job.settings.onRebuild,
    async rebuild() {
      const timer = isBlocks ? setTimeout(warnOfSilence, SLOW_TRANSCODE_MS) : undefined;
      try {
        return (await loadTexture({ ...request, held, target: () => target })).result;
      } finally {
        clearTimeout(timer);
      }
    },
  };
}

/**
 * Fills a texture from Three's Cache or the network. FileLoader neither streams nor stops early.
 */
export async function fillTexture(texture: LoadedTexture, job: Job): Promise<void> {
  const { url, fetchOptions, settings, signal, onProgress } = job;
  const gpu = () => readyGpuOf(job.devices.renderer());
  const cacheKey = `file:${url}`;
  const cached: unknown = Cache.get(cacheKey);
  const held = cached instanceof ArrayBuffer ? new Uint8Array(cached) : undefined;
  let target!: Target;
  let bytesRead = 0;

  const { result, fullSide, isWhole, copyBytes } = await loadTexture<Blocks>({
    ...requestFor(job),
    fetchOptions,
    held,
    signal,
    sharesLevels: true,
    async target() {
      target = targetFor(await gpu(), { ...settings, flipY: texture.wantsFlip });
      return target;
    },
    onLevel: settings.progressive ? (chain) => texture.preview(chain) : undefined,
    onProgress(loaded, total) {
      bytesRead = loaded;
      if (held) return;
      onProgress?.(new ProgressEvent('progress', { lengthComputable: total > 0, loaded, total }));
    },
  });

  warnIfShrunk(await gpu(), settings, fullSide);
  let rebuilder: Rebuilder | undefined;
  if (settings.keepPixels === false) {
    // Another load of the file may have read further than this one.
    const bytes = isWhole ? copyBytes() : copyBytes().slice(0, bytesRead);
    rebuilder = rebuilderFor(job, bytes, target, 'info' in result);
  }
  texture.show(result, rebuilder);
  if (isWhole && !held && Cache.enabled) Cache.add(cacheKey, copyBytes().buffer);
}
