import type { BakedMipmaps } from '@mipwright/core';
import { endWorkers, errorAbout, inputColorSpace, urlOf } from '@mipwright/core/internal';
import { type DataTexture, Loader, type LoadingManager } from 'three';
import { type Devices, fillTexture } from './fill-texture.js';
import { LoadedTexture } from './loaded-texture.js';
import { type LoaderSettings, type MipmapLoaderOptions, parseLoaderOptions } from './options.js';
import { checkRenderer, type Renderer } from './renderer.js';
import { samplingOf } from './texture.js';
import type { Transcoder } from './transcode.js';

type Callbacks = [
  onLoad?: (texture: DataTexture) => void,
  onProgress?: (event: ProgressEvent) => void,
  onError?: (error: unknown) => void,
];

/** glTF says that an image's colour profile must be ignored. */
export const loadersIgnoringProfiles = new WeakSet<MipmapLoader>();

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

  constructor(renderer?: Renderer | null, manager?: LoadingManager) {
    super(manager);
    this.#renderer = checkRenderer(renderer) ?? undefined;
  }

  /** Gives the size limit and the formats to use. Without a renderer the limit is 4096. */
  setRenderer(renderer: Renderer): this {
    this.#renderer = checkRenderer(renderer);
    return this;
  }

  /** Needed only for GPU-compressed files, such as `uastc` and `etc1s`. Call its `detectSupport` first. */
  setKTX2Loader(ktx2Loader: Transcoder): this {
    this.#transcoder = ktx2Loader;
    return this;
  }

  /**
   * A new loader with these options on top of this one's. It shares the manager, the renderer and
   * the settings so far.
   */
  withOptions(options: MipmapLoaderOptions): MipmapLoader {
    const loader = Object.assign(new MipmapLoader(), this, {
      requestHeader: { ...this.requestHeader },
    });
    loader.#settings = { ...this.#settings, ...parseLoaderOptions(options) };
    loader.#lineage.push(...this.#lineage);
    return loader;
  }

  /** Returns the texture at once, and fills it in when the file has loaded. */
  override load(source: string | URL | BakedMipmaps, ...callbacks: Callbacks): DataTexture;
  // React Three Fiber's useLoader infers its types from the last overload, and wants a string
  // there.
  override load(url: string, ...callbacks: Callbacks): DataTexture;
  override load(
    source: string | URL | BakedMipmaps,
    onLoad?: (texture: DataTexture) => void,
    onProgress?: (event: ProgressEvent) => void,
    onError: (error: unknown) => void = (error) => console.error(error),
  ): DataTexture {
    const { manager } = this;
    const url = manager.resolveURL(this.#pathOf(source) + urlOf(source));
    const controller = new AbortController();
    const texture = this.#startTexture();
    const ended = new AbortController();
    manager.abortController.signal.addEventListener('abort', () => controller.abort(), ended);
    for (const loader of this.#lineage) loader.#loads.add(controller);

    // As with Three's loaders, the manager is told in the same tick as the caller, even if a
    // callback throws.
    const finish = (tell: () => void, failed: boolean) => {
      ended.abort();
      for (const loader of this.#lineage) loader.#loads.delete(controller);
      texture.finish();
      try {
        tell();
      } finally {
        if (failed) manager.itemError(url);
        manager.itemEnd(url);
      }
    };

    manager.itemStart(url);
    fillTexture(texture, {
      url,
      fetchOptions: this.#fetchOptions(),
      settings: this.#settings,
      ignoreProfile: loadersIgnoringProfiles.has(this),
      signal: controller.signal,
      onProgress,
      devices: this.#devices(),
    }).then(
      () => finish(() => onLoad?.(texture), false),
      (error) => finish(() => onError(errorAbout(url, error)), true),
    );
    return texture;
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
    endWorkers();
  }

  /** A bundler's URL is complete, but a manifest's is relative to the manifest. */
  #pathOf(source: string | URL | BakedMipmaps): string {
    const isComplete =
      typeof source !== 'string' && /^([a-z][a-z\d+.-]*:|\/|\.\/)/i.test(urlOf(source));
    // FBXLoader sets the path to undefined.
    return isComplete ? '' : (this.path ?? '');
  }

  /** Made apart from `load`, whose callbacks a texture that keeps these would keep too. */
  #devices(): Devices {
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

  #startTexture(): LoadedTexture {
    const { flipY = true, wrap = 'clamp' } = this.#settings;
    const colorSpace = inputColorSpace(this.#settings, 'srgb');
    return LoadedTexture.start(flipY, samplingOf({ colorSpace, wrap }));
  }
}
