import { CompressedSource, Texture, type TextureSourceOptions } from 'pixi.js';
import type { Levels } from '../levels.js';
import { isResampled, warnIfSheetIsResampled } from '../warnings.js';
import { pixiFormatOf } from './device.js';

/**
 * Levels that measure what their source image does. Pixi uploads by `pixelWidth`, and lays out
 * sprites and frames by `width`. It ties the two by one resolution, which cannot describe a chain
 * whose sides were scaled apart.
 */
export class ChainSource extends CompressedSource {
  readonly levels: Levels;
  #freeing: ReturnType<typeof setTimeout> | undefined;

  constructor(levels: Levels, { resolution = 1, ...options }: TextureSourceOptions) {
    const { width, height, gpuFormat } = levels.outline;
    super({
      // As for a PNG, unless the next use would have to wait for a rebuild.
      autoGarbageCollect: !levels.canBeFreed,
      ...options,
      resource: levels.buffers(),
      width,
      height,
      resolution: 1,
      format: pixiFormatOf(gpuFormat.name),
    });
    this.levels = levels;
    this.resolution = resolution;
    // Spine sets this for an atlas with a mipmap filter, and Pixi would then replace our levels.
    this.#answer('autoGenerateMipmaps', () => false);
    if (levels.canBeFreed) this.#answer('uploadMethodId', () => this.#beforeUpload());
  }

  override get resolution(): number {
    return super.resolution;
  }

  /** A `Spritesheet` sets this to its own scale. */
  override set resolution(resolution: number) {
    super.resolution = resolution;
    this.width = this.levels.outline.sourceWidth / resolution;
    this.height = this.levels.outline.sourceHeight / resolution;
  }

  /** `update` calls this, and would give the levels the size of the source image. */
  override resize(): boolean {
    return false;
  }

  /** The GPU already holds the levels that were freed. */
  override update(): void {
    if (!this.levels.isFreed) super.update();
  }

  /** Every `Texture` listens to its source, which is how a frame of a sheet shows itself. */
  override on(...args: Parameters<CompressedSource['on']>): this {
    const [, , listener] = args;
    if (listener instanceof Texture && isResampled(this.levels)) {
      // It has no frame yet.
      queueMicrotask(() => {
        const { frame } = listener;
        const isPart = frame && (frame.width < this.width || frame.height < this.height);
        if (isPart) warnIfSheetIsResampled(this.levels);
      });
    }
    return super.on(...args);
  }

  /** Call before the first upload. */
  keepLevelZeroAlone(): void {
    this.mipLevelCount = 1;
    this.resource.splice(1);
  }

  #answer(property: keyof this, get: () => unknown): void {
    Object.defineProperty(this, property, { get, set() {} });
  }

  /** In place, since Pixi keeps the array among the source's options too. */
  #setResource(buffers: Uint8Array[]): void {
    this.resource?.splice(0, this.resource.length, ...buffers.slice(0, this.mipLevelCount));
  }

  /** A renderer asks for the upload method just before it reads the levels, and at no other time. */
  #beforeUpload(): string {
    const { levels } = this;
    if (this.resource?.length === 0) this.#setResource(levels.buffers());
    if (levels.isFreed) levels.rebuildThen(() => this.#refill());
    // Not at once: another renderer may draw it in the same frame.
    this.#freeing ??= setTimeout(() => {
      this.#freeing = undefined;
      levels.free();
      this.#setResource([]);
    });
    return 'compressed';
  }

  #refill(): void {
    this.#setResource(this.levels.buffers());
    this.emit('update', this);
  }
}
