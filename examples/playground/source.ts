import type { MipChain, MipmapOptions } from '@mipwright/core';
import { usages } from '@mipwright/core/internal';
import { loadChain } from '@mipwright/core/runtime';
import { MipmapLoader, type MipmapLoaderOptions } from '@mipwright/three-loader';
import { RGBAFormat, type Texture, type WebGLRenderer } from 'three';
import type { Settings } from './settings';

/** An image file. All its decoding and building is done in workers. */
export class Source {
  readonly #plain: Partial<Record<'srgb' | 'linear', MipChain>> = {};

  constructor(
    readonly fileName: string,
    readonly file: Blob,
    /** The longest side that the GPU holds. */
    readonly maxSize: number,
  ) {}

  static async download(fileName: string, url: string, maxSize: number): Promise<Source> {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    return new Source(fileName, await response.blob(), maxSize);
  }

  /** Rows run bottom first, as Three.js draws them. */
  build(options: MipmapOptions, signal?: AbortSignal): Promise<MipChain> {
    const maxSize = Math.min(options.maxSize ?? this.maxSize, this.maxSize);
    return this.#read((url) => loadChain(url, { ...options, maxSize, flipY: true, signal }));
  }

  /** The texture that an app's loader makes, or `undefined` if that leaves the levels plain. */
  async compress(
    { layout, ...options }: MipmapLoaderOptions,
    renderer: WebGLRenderer,
    signal: AbortSignal,
  ): Promise<Texture | undefined> {
    const loader = new MipmapLoader(renderer).withOptions({ ...options, flipY: true });
    signal.addEventListener('abort', () => loader.abort());
    const texture = await this.#read<Texture>((url) =>
      layout === 'array' ? loader.loadArrayAsync(url) : loader.loadAsync(url),
    );
    // An array has this flag even when its levels are plain.
    return 'isCompressedTexture' in texture && texture.format !== RGBAFormat ? texture : undefined;
  }

  async #read<T>(load: (url: string) => Promise<T>): Promise<T> {
    const url = URL.createObjectURL(this.file);
    try {
      return await load(url);
    } catch (error) {
      // The visitor knows the file by its name, and has never seen this URL.
      throw new Error((error as Error).message.replace(`${url}: `, ''), { cause: error });
    } finally {
      URL.revokeObjectURL(url);
    }
  }

  /**
   * The image as it is, in one level of RGBA8. A profile applies to colour and not to data, so each
   * colour space has its own pixels.
   */
  async decode(colorSpace: 'srgb' | 'linear'): Promise<MipChain> {
    this.#plain[colorSpace] ??= await this.build({
      preset: colorSpace === 'srgb' ? 'color' : 'data',
      alpha: 'independent',
      format: 'rgba',
      type: 'unsigned_byte',
      resize: 'none',
      levels: 1,
    });
    return this.#plain[colorSpace];
  }
}

export function hasHoles({ levels: [{ data }] }: MipChain): boolean {
  for (let i = 3; i < data.length; i += 4) if (data[i] < 128) return true;
  return false;
}

/** A first guess for an image that the visitor brings. */
export async function guessSettings(source: Source): Promise<Partial<Settings>> {
  const stored = await source.decode('linear');
  if (usages.isNormalMap(stored.levels[0], 4))
    return { scene: 'bumps', preset: 'normal', wrap: 'repeat' };
  if (hasHoles(stored)) return { scene: 'grove', preset: 'foliage' };
  return { scene: 'floor', wrap: 'repeat' };
}
