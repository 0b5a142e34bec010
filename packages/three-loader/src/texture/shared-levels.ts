import { type MipChain, MipmapError } from '@mipwright/core';
import { adaptChain } from '@mipwright/core/internal';
import { inLayout, pixelHolders } from './layouts.js';
import { type ChainInfo, type TextureLevels, textureLevelsOf } from './texture-levels.js';
import { createSource, type Source } from './traps.js';

/** Levels that a transcoder made. They have one row order, and no other can be made of it. */
export interface Blocks {
  info: ChainInfo;
  levels: TextureLevels;
}

/** The levels in one row order. Textures with one source share one copy on the GPU. */
export interface RowOrder {
  source: Source;
  levels: TextureLevels;
}

/**
 * What a loaded texture and its clones share: the levels, in each row order that one of them wants.
 */
export class LevelStore {
  readonly info: ChainInfo;
  readonly isCompressed: boolean;
  readonly #orders = new Map<boolean, RowOrder>();
  #contents: MipChain | Blocks | undefined;

  /** `source` is for the order that the levels come in. */
  constructor(contents: MipChain | Blocks, source: Source) {
    this.#contents = contents;
    this.isCompressed = 'info' in contents;
    // Without the levels, which `free` must be able to let go of.
    const { levels: _, ...info } = contents;
    this.info = 'info' in info ? info.info : info;
    const { flipY } = this.info;
    this.#orders.set(flipY, { source, levels: levelsInOrder(contents, flipY) });
  }

  get isFreed(): boolean {
    return !this.#contents;
  }

  /** `undefined` where the order cannot be made. */
  inOrder(flipY: boolean): RowOrder | undefined {
    const orders = this.#orders;
    // A cube's faces have one right way up.
    if (this.info.layout === 'cube') return orders.get(this.info.flipY);
    if (!orders.has(flipY) && !this.isCompressed) {
      const source = createSource();
      source.dataReady = !this.isFreed;
      // Freed levels are sizes alone, which are the same in either order.
      const levels = this.#contents
        ? levelsInOrder(this.#contents, flipY)
        : structuredClone((orders.get(!flipY) as RowOrder).levels);
      orders.set(flipY, { source, levels });
    }
    return orders.get(flipY);
  }

  /** Lets go of the pixels, which another load may still be using. The sizes stay. */
  free(): void {
    this.#contents = undefined;
    for (const order of this.#orders.values()) setPixels(order);
  }

  /** Takes the same contents again, after `free`. */
  refill(contents: MipChain | Blocks): void {
    const made = [...this.#orders].map(([flipY, order]) => {
      const levels = levelsInOrder(contents, flipY);
      if (levels.format === order.levels.format) return [order, levels] as const;
      throw new MipmapError(
        'unsupported',
        'The KTX2Loader now gives another format. Use one KTX2Loader for each kind of GPU.',
      );
    });
    for (const [order, levels] of made) setPixels(order, levels);
    this.#contents = contents;
  }
}

function levelsInOrder(contents: MipChain | Blocks, flipY: boolean): TextureLevels {
  if ('info' in contents) return inLayout(contents.levels, contents.info);
  const target = { maxSize: Number.POSITIVE_INFINITY, flipY };
  const chain = flipY === contents.flipY ? contents : adaptChain(contents, target);
  return inLayout(textureLevelsOf(chain), chain);
}

/** In place, since every clone holds these very objects. */
function setPixels({ source, levels }: RowOrder, from?: TextureLevels): void {
  const given = from ? pixelHolders(from) : [];
  for (const [index, level] of pixelHolders(levels).entries()) {
    level.data = given[index]?.data ?? null;
  }
  source.dataReady = Boolean(from);
}
