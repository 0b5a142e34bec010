import type { MipChain, MipmapOptions } from '@mipwright/core';
import { loadChain } from '@mipwright/core/runtime';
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
  async build(options: MipmapOptions, signal?: AbortSignal): Promise<MipChain> {
    const url = URL.createObjectURL(this.file);
    const maxSize = Math.min(options.maxSize ?? this.maxSize, this.maxSize);
    try {
      return await loadChain(url, { ...options, maxSize, flipY: true, signal });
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

function hasHoles({ levels: [{ data }] }: MipChain): boolean {
  for (let i = 3; i < data.length; i += 4) if (data[i] < 128) return true;
  return false;
}

/** A first guess for an image that the visitor brings. */
export async function guessSettings(source: Source): Promise<Partial<Settings>> {
  if (hasHoles(await source.decode('srgb'))) return { scene: 'grove', preset: 'foliage' };
  if (/normal/i.test(source.fileName)) return { scene: 'bumps', preset: 'normal', wrap: 'repeat' };
  return { scene: 'floor', wrap: 'repeat' };
}
