import type { MipChain } from '@mipwright/core';
import { CompressedSource, type TextureSourceOptions } from 'pixi.js';

/**
 * Levels that measure what their source image does. Pixi uploads by `pixelWidth`, and lays out
 * sprites and frames by `width`. It ties the two by one resolution, which cannot describe a chain
 * whose sides were scaled apart.
 */
export class ChainSource extends CompressedSource {
  readonly #sourceWidth: number;
  readonly #sourceHeight: number;

  constructor(chain: MipChain, { resolution = 1, ...options }: TextureSourceOptions<Uint8Array[]>) {
    super({
      ...options,
      width: chain.width,
      height: chain.height,
      resolution: 1,
      // Pixi blends and shows stored values, so the GPU must not decode sRGB.
      format: 'rgba8unorm',
      autoGenerateMipmaps: false,
    });
    this.#sourceWidth = chain.sourceWidth;
    this.#sourceHeight = chain.sourceHeight;
    this.resolution = resolution;
  }

  override get resolution(): number {
    return super.resolution;
  }

  /** A `Spritesheet` sets this to its own scale. */
  override set resolution(resolution: number) {
    super.resolution = resolution;
    this.width = this.#sourceWidth / resolution;
    this.height = this.#sourceHeight / resolution;
  }

  /** `update` calls this, and would give the levels the size of the source image. */
  override resize(): boolean {
    return false;
  }
}
