import { type BakedMipmaps, MipmapError } from '@mipwright/core';
import { errorAbout, loading, messageOf, usages } from '@mipwright/core/internal';
import {
  type CompressedArrayTexture,
  type CompressedCubeTexture,
  type DataTexture,
  Loader,
  type LoadingManager,
} from 'three';
import { samplingOf } from './constants.js';
import { extraUrls, fillTexture, type LoadCall, type ModelImage } from './load/fill-texture.js';
import type { Layout } from './load/layouts.js';
import type { Transcoder } from './load/transcode.js';
import { type LoaderSettings, type MipmapLoaderOptions, parseLoaderOptions } from './options.js';
import { checkRenderer, type Renderer } from './renderer.js';
import { TextureLoad } from './texture/mipmap-texture.js';

type Callbacks = [
  onLoad?: (texture: DataTexture) => void,
  onProgress?: (event: ProgressEvent) => void,
  onError?: (error: unknown) => void,
];

type Address = string | URL | BakedMipmaps;

/** For the next load of a loader that the glTF plugin made. */
export const modelImages = new WeakMap<MipmapLoader, ModelImage>();

/** For the glTF plugin. */
export let settingsOf: (loader: MipmapLoader) => LoaderSettings;

function startLoad({ settings, layout }: LoadCall): TextureLoad {
  const { kind } = usages.usageOfOptions(settings);
  const implied = kind === 'data' || kind === 'normal' ? 'linear' : 'srgb';
  const { flipY = true, wrap = 'clamp', colorSpace = implied } = settings;
  return new TextureLoad(layout, flipY, samplingOf({ colorSpace, wrap }));
}

let isDeriving = false;

/**
 * Another loader of the same class. A subclass's constructor may need arguments that we lack, or
 * itself call `withOptions`; then it is left out.
 */
function anotherLike(loader: MipmapLoader, renderer: Renderer | undefined): MipmapLoader {
  const Class = loader.constructor as typeof MipmapLoader;
  const withoutConstructor = () => Reflect.construct(MipmapLoader, [], Class);
  if (isDeriving) return withoutConstructor();
  isDeriving = true;
  try {
    return new Class(renderer, loader.manager);
  } catch {
    return withoutConstructor();
  } finally {
    isDeriving = false;
  }
}

/**
 * A `TextureLoader` with better mipmaps. It builds the levels of a plain image in a worker, or
 * streams a baked file, and never exceeds the renderer's maximum texture size.
 *
 * @example
 * const loader = new MipmapLoader(renderer);
 * material.map = await loader.loadAsync('/wall.jpg');
 */
export class MipmapLoader extends Loader<DataTexture> {
  #renderer: Renderer | undefined;
  #transcoder: Transcoder | undefined;
  #settings: LoaderSettings = {};
  /** This loader, then those that `withOptions` made it from. */
  #lineage: MipmapLoader[] = [this];
  readonly #loads = new Set<AbortController>();

  static {
    settingsOf = (loader) => loader.#settings;
  }

  constructor(renderer?: Renderer | null, manager?: LoadingManager) {
    super(manager);
    this.#renderer = checkRenderer(renderer) ?? undefined;
  }

  /** Gives the size limit and the formats to use. Without a renderer the limit is 4096. */
  setRenderer(renderer: Renderer): this {
    this.#renderer = checkRenderer(renderer);
    return this;
  }

  /**
   * Needed only for GPU-compressed files, such as `uastc` and `etc1s`. Call its `detectSupport`
   * first.
   *
   * A file that would need flipping or reducing is an error, as is one that is not whole blocks on
   * a GPU that needs them. Another tool's file keeps its rows, with a warning unless you pass
   * `flipY: false`.
   */
  setKTX2Loader(ktx2Loader: Transcoder): this {
    this.#transcoder = ktx2Loader;
    return this;
  }

  /**
   * A new loader with these options on top of this one's. It shares the manager, the renderer and
   * the settings so far.
   */
  withOptions(options: MipmapLoaderOptions): MipmapLoader {
    const loader = Object.assign(anotherLike(this, this.#lateSettings().renderer()), this, {
      requestHeader: { ...this.requestHeader },
    });
    loader.#renderer = undefined;
    loader.#transcoder = undefined;
    loader.#settings = { ...this.#settings, ...parseLoaderOptions(options) };
    loader.#lineage.push(...this.#lineage);
    return loader;
  }

  /** Returns the texture at once, and fills it in when the file has loaded. */
  override load(source: string | URL | BakedMipmaps, ...callbacks: Callbacks): DataTexture;
  // React Three Fiber's useLoader infers its types from the last overload, and wants a string
  // there.
  override load(url: string, ...callbacks: Callbacks): DataTexture;
  override load(source: Address, ...callbacks: Callbacks): DataTexture {
    if (!Array.isArray(source)) return this.#load(source, undefined, ...callbacks);
    throw new MipmapError('invalid-option', 'A list is for loadArrayAsync or loadCubeAsync.');
  }

  /** Resolves when every level has arrived. To draw sooner with `progressive`, use `load`. */
  override loadAsync(
    source: string | URL | BakedMipmaps,
    onProgress?: Callbacks[1],
  ): Promise<DataTexture>;
  override loadAsync(url: string, onProgress?: Callbacks[1]): Promise<DataTexture>;
  override loadAsync(
    source: string | URL | BakedMipmaps,
    onProgress?: Callbacks[1],
  ): Promise<DataTexture> {
    return new Promise((resolve, reject) => this.load(source, resolve, onProgress, reject));
  }

  /**
   * An array texture from one baked array, one sheet under `tiles`, or a list of images.
   *
   * Arrays and cubes are always RGBA, with halves for floats on WebGPU. They are Three's compressed
   * classes even for plain pixels, since only those get their levels on every renderer. More layers
   * than the renderer takes, or 256 without one, is an error. Progress events follow a list's first
   * image.
   *
   * @example
   * const ground = await loader.loadArrayAsync(['/grass.jpg', '/sand.jpg']);
   */
  loadArrayAsync(
    source: string | URL | BakedMipmaps | readonly (string | URL)[],
    onProgress?: Callbacks[1],
  ): Promise<CompressedArrayTexture> {
    return this.#loadLayers(source, 'array', onProgress);
  }

  /**
   * A cube texture from one baked cube, one sheet under `tiles`, or six images: +x -x +y -y +z -z.
   *
   * @example
   * scene.background = await loader.loadCubeAsync('/sky.ktx2');
   */
  loadCubeAsync(
    source: string | URL | BakedMipmaps | readonly (string | URL)[],
    onProgress?: Callbacks[1],
  ): Promise<CompressedCubeTexture> {
    return this.#loadLayers(source, 'cube', onProgress);
  }

  /** Stops the loads of this loader and of those made from it. Each fails with code `aborted`. */
  override abort(): this {
    for (const controller of this.#loads) controller.abort();
    return this;
  }

  /**
   * Aborts this loader's loads and ends the shared workers, once they are idle. A later load starts
   * new ones.
   */
  dispose(): void {
    this.abort();
    loading.endWorkers();
  }

  #loadLayers<T>(
    source: Address | readonly Address[],
    layout: Layout,
    onProgress: Callbacks[1],
  ): Promise<T> {
    return new Promise((resolve, reject) =>
      this.#load(source, layout, (texture) => resolve(texture as T), onProgress, reject),
    );
  }

  #load(
    source: Address | readonly Address[],
    layout: Layout,
    ...[onLoad, onProgress, onError = (error) => console.error(error)]: Callbacks
  ): DataTexture {
    const { manager } = this;
    const controller = new AbortController();
    const call = { ...this.#callFor(source, layout), signal: controller.signal, onProgress };
    const urls = [call.url, ...extraUrls(call)];
    const load = startLoad(call);
    const texture = load.texture as DataTexture;
    const ended = new AbortController();
    manager.abortController.signal.addEventListener('abort', () => controller.abort(), ended);
    for (const loader of this.#lineage) loader.#loads.add(controller);

    // As with Three's loaders, the manager is told in the same tick as the caller, even if a
    // callback throws.
    const finish = (tell: () => void, failedUrl?: string) => {
      ended.abort();
      for (const loader of this.#lineage) loader.#loads.delete(controller);
      load.finish();
      try {
        tell();
      } finally {
        if (failedUrl !== undefined) manager.itemError(failedUrl);
        for (const url of urls) manager.itemEnd(url);
      }
    };

    for (const url of urls) manager.itemStart(url);
    fillTexture(load, call).then(
      () => finish(() => onLoad?.(texture)),
      (error) => {
        // The failed download of a further file is led by that file's URL.
        const failedUrl = urls.find((url) => messageOf(error).startsWith(`${url}: `));
        const failure = errorAbout(call.url, error);
        call.model?.onFailed(failure);
        finish(() => onError(failure), failedUrl ?? call.url);
      },
    );
    return texture;
  }

  #callFor(source: Address | readonly Address[], layout: Layout): LoadCall {
    const [url, ...layerUrls] = [source].flat().map((each) => this.#resolve(each));
    if (url === undefined) throw new MipmapError('invalid-option', 'The list of images is empty.');
    const model = modelImages.get(this);
    // A texture may keep this loader, which must not keep the model.
    modelImages.delete(this);
    const settings = { ...(model?.settingsFrom(this.#settings) ?? this.#settings) };
    const { normalMap } = settings;
    if (typeof normalMap === 'string' || normalMap instanceof URL) {
      settings.normalMap = this.#resolve(normalMap);
    }
    return {
      url,
      layerUrls: Array.isArray(source) ? layerUrls : undefined,
      layout,
      settings,
      model,
      fetchOptions: this.#fetchOptions(),
      ...this.#lateSettings(),
    };
  }

  /** A bundler's URL is complete, but a manifest's is relative to the manifest. */
  #resolve(source: Address): string {
    const url = loading.urlOf(source);
    const isComplete = typeof source !== 'string' && /^([a-z][a-z\d+.-]*:|\/|\.\/)/i.test(url);
    // FBXLoader sets the path to undefined.
    return this.manager.resolveURL(isComplete ? url : (this.path ?? '') + url);
  }

  /** Made apart from `load`, whose callbacks a texture that keeps these would keep too. */
  #lateSettings(): Pick<LoadCall, 'renderer' | 'transcoder'> {
    return {
      renderer: () => this.#lineage.map((loader) => loader.#renderer).find(Boolean),
      transcoder: () => this.#lineage.map((loader) => loader.#transcoder).find(Boolean),
    };
  }

  #fetchOptions(): RequestInit {
    const { priority, cache } = this as Pick<RequestInit, 'priority' | 'cache'>;
    const credentials =
      this.withCredentials || this.crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
    return { credentials, priority, cache, headers: { ...this.requestHeader } };
  }
}
