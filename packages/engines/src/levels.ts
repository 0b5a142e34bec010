import { errorAbout, type GpuChain, type TextureHandle } from '@mipwright/core/internal';

/** A clear ASTC block. Zeros, which are clear in RGBA and BC7, would draw magenta. */
const CLEAR_ASTC = [0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];

/** A texture's levels. With a `handle` they can be freed, and made again from the file. */
export class Levels {
  readonly url: string;
  /** The chain, with no data in its levels. */
  readonly outline: GpuChain;
  /** Stands for the levels where the browser hides pixels. The GPU must then make them. */
  readonly canvas: HTMLCanvasElement | undefined;
  readonly #byteLengths: number[];
  readonly #handle: TextureHandle | undefined;
  #chain: GpuChain | undefined;
  #rebuilding: Promise<GpuChain> | undefined;

  constructor(url: string, chain: GpuChain, handle?: TextureHandle, canvas?: HTMLCanvasElement) {
    this.canvas = canvas;
    this.url = url;
    this.#chain = chain;
    this.#handle = handle;
    this.#byteLengths = chain.levels.map(({ data }) => data.byteLength);
    const levels = chain.levels.map((level) => ({ ...level, data: level.data.slice(0, 0) }));
    this.outline = { ...chain, levels };
  }

  get canBeFreed(): boolean {
    return this.#handle !== undefined;
  }

  get isFreed(): boolean {
    return this.#chain === undefined;
  }

  free(): void {
    if (this.canBeFreed) this.#chain = undefined;
  }

  /** The chain, rebuilt if it was freed. */
  async get(): Promise<GpuChain> {
    this.#rebuilding ??= this.#chain ? undefined : this.#rebuild();
    return this.#rebuilding ?? (this.#chain as GpuChain);
  }

  /** Calls back once freed levels are back, unless they are already on their way. */
  rebuildThen(onRebuilt: () => void): void {
    if (!this.#rebuilding) this.get().then(onRebuilt, console.error);
  }

  /** Each level's data. For an engine that cannot wait, freed levels are blank. */
  buffers(): Uint8Array[] {
    if (this.#chain) return this.#chain.levels.map(({ data }) => data as Uint8Array);
    const { gpuFormat, levels } = this.outline;
    const blank = new Uint8Array(this.#byteLengths[0]);
    if (gpuFormat.name === 'astc') {
      for (let at = 0; at < blank.length; at += gpuFormat.blockBytes) blank.set(CLEAR_ASTC, at);
    }
    // WebGL wants the class of array that the type names.
    const View = levels[0].data.constructor as Uint8ArrayConstructor;
    return this.#byteLengths.map(
      (bytes) => new View(blank.buffer, 0, bytes / View.BYTES_PER_ELEMENT),
    );
  }

  async #rebuild(): Promise<GpuChain> {
    try {
      this.#chain = (await (this.#handle as TextureHandle).rebuild()).chain;
      return this.#chain;
    } catch (cause) {
      const error = errorAbout(this.url, cause);
      error.message += ' Its freed levels were not rebuilt.';
      throw error;
    } finally {
      this.#rebuilding = undefined;
    }
  }
}
