import { type MipChain, MipmapError } from '@mipwright/core';
import { loadTexture, warnOnce } from '@mipwright/core/internal';
import { Cache, type Texture } from 'three';
import { forRgbaShader } from './late-normals.js';
import type { Rebuilder } from './memory/pixel-keeper.js';
import type { LoaderSettings } from './options.js';
import {
  type Gpu,
  layeredGpuOf,
  type Renderer,
  readyGpuOf,
  type Target,
  targetFor,
  warnIfShrunk,
} from './renderer.js';
import { checkBakedLayout, checkLayout, type Layout } from './texture/layouts.js';
import type { LoadedTexture } from './texture/mipmap-texture.js';
import type { Blocks } from './texture/shared-levels.js';
import type { ChainInfo } from './texture/texture-levels.js';
import { requireTranscoder, type Transcoder, transcode } from './transcode.js';

/** Asked as late as can be, so that `setRenderer` and `setKTX2Loader` may follow `load`. */
export interface Devices {
  renderer(): Renderer | undefined;
  transcoder(): Transcoder | undefined;
}

/** How one image of a glTF model is loaded. */
export interface ModelImage {
  settingsFrom(own: LoaderSettings): LoaderSettings;
  /** The file of the normal map that raises this image's roughness. */
  normalMap?: Uint8Array;
  /** Called unless the file turns out to be baked, in which case the settings had no effect. */
  onBuilt(texture: Texture, copyBytes: () => Uint8Array): void;
  onFailed(error: MipmapError): void;
}

/** What a load and its rebuilds have in common. */
interface Recipe {
  url: string;
  /** Of a list, the images after the first. */
  layerUrls: string[] | undefined;
  /** What the method that was called gives. */
  layout: Layout;
  /** A `normalMap` that is a URL is a string here, and resolved. */
  settings: LoaderSettings;
  model: ModelImage | undefined;
  devices: Devices;
}

/** One call of `load`, `loadArrayAsync` or `loadCubeAsync`. */
export interface Job extends Recipe {
  fetchOptions: RequestInit;
  signal: AbortSignal;
  onProgress: ((event: ProgressEvent) => void) | undefined;
}

type Request = Omit<Parameters<typeof loadTexture<Blocks>>[0], 'target'>;

const SLOW_TRANSCODE_MS = 10_000;

function requestFor({ url, layerUrls, layout, settings, model, devices }: Recipe): Request {
  const { progressive, keepPixels, onRebuild, worker, createWorker, ...options } = settings;
  return {
    url,
    layerUrls,
    options: { ...options, layout },
    // glTF says that an image's colour profile must be ignored.
    ignoreProfile: model !== undefined,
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
function rebuilderFor(
  job: Job,
  files: Pick<Request, 'held' | 'companions'>,
  target: Target,
  isBlocks: boolean,
): Rebuilder {
  const request = { ...requestFor(job), ...files };
  return {
    url: job.url,
    renderer: job.devices.renderer(),
    onRebuild: job.settings.onRebuild,
    async rebuild() {
      const timer = isBlocks ? setTimeout(warnOfSilence, SLOW_TRANSCODE_MS) : undefined;
      try {
        return (await loadTexture({ ...request, target: () => target })).result;
      } finally {
        clearTimeout(timer);
      }
    },
  };
}

/** Refuses a file that is not of the kind that the method gives, or has too many layers. */
function gpuFor(job: Job, baked: ChainInfo | undefined): Promise<Gpu> {
  const { layout, layerUrls, settings, devices } = job;
  if (baked) checkBakedLayout(baked, layout);
  if (!layout) return readyGpuOf(devices.renderer());
  if (!baked && !layerUrls && !settings.tiles) {
    throw new MipmapError(
      'invalid-option',
      `One image is no ${layout}. Pass a list of images, set tiles for a sheet, or use load.`,
    );
  }
  const [columns, rows] = settings.tiles ?? [1, 1 + (layerUrls?.length ?? 0)];
  return layeredGpuOf(devices.renderer(), layout, baked?.depth ?? columns * rows);
}

/** A KTX2Loader transfers the cached buffer to its worker, which leaves it empty. */
function cachedBuffer(url: string): ArrayBuffer | undefined {
  const cached: unknown = Cache.get(`file:${url}`);
  return cached instanceof ArrayBuffer && cached.byteLength > 0 ? cached : undefined;
}

/** One copy for the loads of one time, since they share their work by its buffer. */
const cachedCopies = new WeakMap<ArrayBuffer, WeakRef<ArrayBuffer>>();

/** A copy, since the transfer may come while we read. */
function fromCache(url: string): Uint8Array<ArrayBuffer> | undefined {
  const cached = cachedBuffer(url);
  if (!cached) return undefined;
  const copy = cachedCopies.get(cached)?.deref() ?? cached.slice(0);
  cachedCopies.set(cached, new WeakRef(copy));
  return new Uint8Array(copy);
}

function addToCache(url: string, copyBytes: () => Uint8Array): void {
  if (Cache.enabled && !cachedBuffer(url)) Cache.add(`file:${url}`, copyBytes().buffer);
}

/** The files that are read beside the first: the further layers, then the normal map. */
export function companionUrls({ layerUrls = [], settings: { normalMap } }: Recipe): string[] {
  return typeof normalMap === 'string' ? [...layerUrls, normalMap] : layerUrls;
}

/** All of them or none. */
function heldCompanions(job: Job): Request['companions'] {
  if (job.model?.normalMap) return { layers: [], normalMap: job.model.normalMap };
  const files = companionUrls(job).map(fromCache);
  if (!files.every((file) => file !== undefined)) return undefined;
  const count = job.layerUrls?.length ?? 0;
  return { layers: files.slice(0, count), normalMap: files[count] };
}

/**
 * Fills a texture from Three's Cache or the network. FileLoader neither streams nor stops early.
 */
export async function fillTexture(texture: LoadedTexture, job: Job): Promise<void> {
  const { url, layout, model, fetchOptions, settings, signal, onProgress } = job;
  checkLayout('The loader has', settings.layout, layout);
  const held = fromCache(url);
  let gpu!: Gpu;
  let target!: Target;
  let isBaked = false;
  let bytesRead = 0;
  const toShow = <T extends MipChain | Blocks>(contents: T) =>
    texture.wasTakenForRgba ? forRgbaShader(contents, target, settings) : { contents, target };
  const preview = (chain: MipChain) => texture.preview(toShow(chain).contents);

  const { result, fullSide, isWhole, copyBytes, companions } = await loadTexture<Blocks>({
    ...requestFor(job),
    fetchOptions,
    held,
    companions: heldCompanions(job),
    signal,
    // Loads are told apart by their options, and a model's normal map is not among those.
    sharesLevels: !model?.normalMap,
    async target(baked) {
      isBaked = baked !== undefined;
      gpu = await gpuFor(job, baked);
      target = targetFor(gpu, { ...settings, flipY: texture.wantsFlip });
      return target;
    },
    // Nobody holds an array or a cube before it is whole.
    onLevel: settings.progressive && !layout ? preview : undefined,
    onProgress(loaded, total) {
      bytesRead = loaded;
      if (held) return;
      onProgress?.(new ProgressEvent('progress', { lengthComputable: total > 0, loaded, total }));
    },
  });

  warnIfShrunk(gpu, settings, fullSide);
  const shown = toShow(result);
  let rebuilder: Rebuilder | undefined;
  if (settings.keepPixels === false) {
    // Another load of the file may have read further than this one.
    const bytes = isWhole ? copyBytes() : copyBytes().slice(0, bytesRead);
    rebuilder = rebuilderFor(job, { held: bytes, companions }, shown.target, 'info' in result);
  }
  texture.show(shown.contents, rebuilder);
  if (isWhole) addToCache(url, copyBytes);
  if (isBaked) return;
  for (const [index, other] of companionUrls(job).entries()) {
    const file = companions?.layers[index] ?? companions?.normalMap;
    if (file) addToCache(other, () => file.slice());
  }
  model?.onBuilt(texture, copyBytes);
}
