import { MipmapError } from '@mipwright/core';
import { type GpuChain, gpu } from '@mipwright/core/internal';
import { PixelKeeper, type Rebuilder } from '../memory/pixel-keeper.js';
import { pixelHolders, type TextureLevels, textureLevelsOf } from './texture-levels.js';
import { createSource, type TextureSource } from './traps.js';

/**
 * The levels in one row order. A texture and its clones share them, and through their source one
 * copy on the GPU.
 */
export class SharedLevels {
  /** The chain, whose levels have no bytes, so that `free` can let go of them. */
  readonly outline: GpuChain;
  readonly fields: TextureLevels;
  readonly keeper: PixelKeeper | undefined;
  #chain: GpuChain | undefined;
  /** Weak, so that a row order lasts only while a texture has it. */
  #flipped: WeakRef<SharedLevels> | undefined;

  constructor(
    chain: GpuChain,
    readonly source: TextureSource,
    readonly rebuilder: Rebuilder | undefined,
  ) {
    this.#chain = chain;
    const levels = chain.levels.map((level) => ({ ...level, data: new Uint8Array(0) }));
    this.outline = { ...chain, levels };
    this.fields = textureLevelsOf(chain);
    this.keeper = rebuilder && new PixelKeeper(this, rebuilder);
  }

  /** `undefined` while it is freed. */
  get chain(): GpuChain | undefined {
    return this.#chain;
  }

  get isFreed(): boolean {
    return !this.#chain;
  }

  /** `undefined` where the order cannot be made. */
  inOrder(flipY: boolean): SharedLevels | undefined {
    const { outline } = this;
    // A cube's faces have one right way up, and Three flips a picture itself.
    if (flipY === outline.flipY || outline.layout === 'cube' || outline.pictures) return this;
    if (outline.isTranscoded) return undefined;
    const known = this.#flipped?.deref();
    if (known) return known;
    // Blocks cannot be flipped, so they start out freed, and are rebuilt.
    const chain =
      outline.gpuFormat.blockSide === 1 ? this.#chain && gpu.flipChain(this.#chain) : undefined;
    const flipped = new SharedLevels(
      chain ?? { ...outline, flipY },
      createSource(),
      this.rebuilder,
    );
    if (!chain) flipped.free();
    this.#flipped = new WeakRef(flipped);
    flipped.#flipped = new WeakRef(this);
    return flipped;
  }

  /** Lets go of the pixels, which another load may still be using. The sizes stay. */
  free(): void {
    this.#setChain(undefined);
  }

  /** Takes the same chain again, after `free`. */
  refill(chain: GpuChain): void {
    if (textureLevelsOf(chain).format !== this.fields.format) {
      throw new MipmapError(
        'unsupported',
        'The KTX2Loader now gives another format. Use one KTX2Loader for each kind of GPU.',
      );
    }
    this.#setChain(chain);
  }

  /** In place, since every clone holds these very objects. */
  #setChain(chain: GpuChain | undefined): void {
    const given = chain ? pixelHolders(textureLevelsOf(chain)) : [];
    for (const [index, level] of pixelHolders(this.fields).entries()) {
      level.data = given[index]?.data ?? null;
    }
    this.source.dataReady = chain !== undefined;
    this.#chain = chain;
  }
}
