import type { MipChain } from '@mipwright/core';
import { adaptChain } from '@mipwright/core/internal';
import { createSource, type Source } from './mipmap-texture.js';
import { type ChainInfo, type TextureLevels, textureLevelsOf } from './texture.js';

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
  private readonly orders = new Map<boolean, RowOrder>();

  /** `source` is for the order that the levels come in. */
  constructor(
    private readonly contents: MipChain | Blocks,
    source: Source,
  ) {
    this.isCompressed = 'info' in contents;
    this.info = 'info' in contents ? contents.info : contents;
    const levels = 'info' in contents ? contents.levels : textureLevelsOf(contents);
    this.orders.set(this.info.flipY, { source, levels });
  }

  /** `undefined` where the order cannot be made. */
  inOrder(flipY: boolean): RowOrder | undefined {
    const { contents, orders } = this;
    if (!orders.has(flipY) && !('info' in contents)) {
      const chain = adaptChain(contents, { maxSize: Number.POSITIVE_INFINITY, flipY });
      orders.set(flipY, { source: createSource(), levels: textureLevelsOf(chain) });
    }
    return orders.get(flipY);
  }
}
