import { MipmapError } from '@mipwright/core';
import {
  type ChainInfo,
  type GpuChain,
  type LoadedFile,
  loading,
  type TextureRequest,
  warnOnce,
} from '@mipwright/core/internal';
import type { Texture } from 'three';
import type { Rebuilder } from '../memory/pixel-keeper.js';
import type { LoaderSettings } from '../options.js';
import {
  checkLayers,
  deviceOf,
  initialise,
  type Renderer,
  type RendererDevice,
  warnIfShrunk,
} from '../renderer.js';
import type { TextureLoad } from '../texture/mipmap-texture.js';
import { isResampled } from '../texture/settings-warnings.js';
import { addToCache, fromCache } from './cache.js';
import { checkBakedLayout, checkLayout, type Layout } from './layouts.js';
import { type Transcoder, transcodeWith, warnIfSilent } from './transcode.js';

/** How one image of a glTF model is loaded. */
export interface ModelImage {
  settingsFrom(own: LoaderSettings): LoaderSettings;
  /** The file of the normal map that raises this image's roughness. */
  normalMap?: Uint8Array;
  /** A slot holds it whose shader does not work out Z. */
  needsZ?: boolean;
  /** Called unless the file turns out to be baked, in which case the settings had no effect. */
  onBuilt(texture: Texture, copyBytes: () => Uint8Array): void;
  onFailed(error: MipmapError): void;
}

/** One call of `load`, `loadArrayAsync` or `loadCubeAsync`. */
export interface LoadCall extends Pick<TextureRequest, 'url' | 'fetchOptions' | 'signal'> {
  /** Of a list, the images after the first. */
  layerUrls: string[] | undefined;
  /** What the method that was called gives. */
  layout: Layout;
  /** A `normalMap` that is a URL is a string here, and resolved. */
  settings: LoaderSettings;
  model: ModelImage | undefined;
  onProgress?: (event: ProgressEvent) => void;
  /** These two are asked late, so that `setRenderer` and `setKTX2Loader` may follow `load`. */
  renderer(): Renderer | undefined;
  transcoder(): Transcoder | undefined;
}

/** For a material whose shader was compiled to read Z from blue. */
const RGBA_NORMALS = { rebuildsZ: false, slot: { kind: 'normal' } } as const;

/** The files that are read beside the first: the further layers, then the normal map. */
export function extraUrls({ layerUrls = [], settings: { normalMap } }: LoadCall): string[] {
  return typeof normalMap === 'string' ? [...layerUrls, normalMap] : layerUrls;
}

/** All of them or none. */
function cachedExtraFiles(call: LoadCall): TextureRequest['extraFiles'] {
  if (call.model?.normalMap) return { layers: [], normalMap: call.model.normalMap };
  const files = extraUrls(call).map(fromCache);
  if (!files.every((file) => file !== undefined)) return undefined;
  const count = call.layerUrls?.length ?? 0;
  return { layers: files.slice(0, count), normalMap: files[count] };
}

/** Made apart from `fillTexture`, whose callbacks a kept handle would otherwise keep alive. */
function requestFor(call: LoadCall): Omit<TextureRequest, 'destination'> {
  const { url, layerUrls, layout, model, fetchOptions, signal, transcoder } = call;
  const { compress, progressive, keepPixels, onRebuild, worker, createWorker, ...options } =
    call.settings;
  return {
    url,
    layerUrls,
    options: { ...options, layout },
    compress,
    // glTF says that an image's colour profile must be ignored.
    ignoreProfile: model !== undefined,
    worker,
    createWorker,
    fetchOptions,
    signal,
    bytes: fromCache(url),
    extraFiles: cachedExtraFiles(call),
    // Loads are told apart by their options, and a model's normal map is not among those.
    sharesLevels: !model?.normalMap,
    transcoder: (coding) => transcodeWith(transcoder(), coding),
  };
}

/** Refuses a file that is not of the kind that the method gives, or has too many layers. */
async function deviceFor(call: LoadCall, baked: ChainInfo | undefined): Promise<RendererDevice> {
  const { layout, layerUrls, settings } = call;
  if (baked) checkBakedLayout(baked, layout);
  if (layout && !baked && !layerUrls && !settings.tiles) {
    throw new MipmapError(
      'invalid-option',
      `One image is no ${layout}. Pass a list of images, set tiles for a sheet, or use load.`,
    );
  }
  const renderer = call.renderer();
  await initialise(renderer);
  const [columns, rows] = settings.tiles ?? [1, 1 + (layerUrls?.length ?? 0)];
  if (layout) checkLayers(renderer, layout, baked?.depth ?? columns * rows);
  return deviceOf(renderer, layout);
}

function rebuilderFor(call: LoadCall, file: LoadedFile): Rebuilder | undefined {
  const { keepPixels = true, onRebuild } = call.settings;
  const { gpuFormat, isTranscoded, pictures } = file.chain;
  if (pictures) return undefined;
  // Our blocks are made again for another row order.
  if (keepPixels && (gpuFormat.blockSide === 1 || isTranscoded)) return undefined;
  const { url, rebuild } = file.keepHandle();
  const watch = isTranscoded ? warnIfSilent : <T>(work: T) => work;
  return {
    url,
    renderer: call.renderer(),
    keepPixels,
    onRebuild,
    rebuild: async (flipY) => (await watch(rebuild({ flipY }))).chain,
  };
}

/** Fills a texture from Three's Cache or the network. FileLoader neither streams nor stops early. */
export async function fillTexture(load: TextureLoad, call: LoadCall): Promise<void> {
  const { url, layout, model, settings, onProgress } = call;
  checkLayout('The loader has', settings.layout, layout);
  const request = requestFor(call);
  const lacksZ = ({ gpuFormat, usage }: GpuChain) =>
    load.wasCompiledForRgba &&
    gpuFormat.format === 'rg' &&
    (usage.kind === 'normal' || usage.isAssumed);
  const preview = (chain: GpuChain) => lacksZ(chain) || load.preview(chain);

  let device!: RendererDevice;
  let file = await loading.loadTexture({
    ...request,
    async destination(baked) {
      device = { ...(await deviceFor(call, baked)), flipY: load.flipY };
      // A preview is RGBA, and a material that is compiled for it would stay so.
      const hasPreviews = baked && settings.progressive && settings.compress;
      if (model?.needsZ || hasPreviews) device.rebuildsZ = false;
      if (!load.wasCompiledForRgba) return { device };
      // WebGLRenderer, which alone takes two plain channels, asks the format of normal maps alone.
      const isNormalMap = (baked ?? settings).format === 'rg' && device.formats?.includes('rg8');
      return { device: { ...device, rebuildsZ: false }, ...(isNormalMap && RGBA_NORMALS) };
    },
    // Nobody holds an array or a cube before it is whole.
    onLevel: settings.progressive && !layout ? preview : undefined,
    onProgress(loaded, total) {
      if (request.bytes) return;
      onProgress?.(new ProgressEvent('progress', { lengthComputable: total > 0, loaded, total }));
    },
  });
  const { fullSide, isWhole, isBaked, copyBytes, extraFiles } = file;
  if (lacksZ(file.chain) && !file.chain.isTranscoded) {
    file = await file.keepHandle().rebuild(RGBA_NORMALS, call.signal);
  } else if (lacksZ(file.chain)) {
    warnOnce(
      'late-rg-blocks',
      'A compressed texture of two channels was in use before it had loaded. As a normal map it ' +
        'draws black until you set material.needsUpdate. Use loadAsync to avoid that.',
    );
  }

  warnIfShrunk(device, settings, fullSide);
  if (settings.compress && !call.renderer()) {
    warnOnce(
      'compress-renderer',
      'compress has no effect without a renderer, which says what formats there are. Pass it to ' +
        'MipmapLoader, or call setRenderer.',
    );
  }
  const loadedFrom = isBaked ? 'baked' : 'image';
  const isResizedByDefault = !settings.resize && isResampled(file.chain);
  load.show({ ...file.chain, loadedFrom, isResizedByDefault }, rebuilderFor(call, file));
  if (isWhole) addToCache(url, copyBytes);
  if (isBaked) return;
  for (const [index, other] of extraUrls(call).entries()) {
    const bytes = extraFiles?.layers[index] ?? extraFiles?.normalMap;
    if (bytes) addToCache(other, () => bytes.slice());
  }
  model?.onBuilt(load.texture, copyBytes);
}
