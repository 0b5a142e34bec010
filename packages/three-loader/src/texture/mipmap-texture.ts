import type { MipChain } from '@mipwright/core';
import { warnOnce } from '@mipwright/core/internal';
import {
  CubeReflectionMapping,
  type EventListener,
  type Texture,
  type TextureEventMap,
  UnsignedByteType,
} from 'three';
import { copiesOf, doubtCopies, noteHolder } from '../memory/gpu-copies.js';
import { PixelKeeper, type Rebuilder } from '../memory/pixel-keeper.js';
import { compressedTraits } from './layouts.js';
import { type Blocks, LevelStore, type RowOrder } from './shared-levels.js';
import { assignLevels, type Sampling, samplingOf } from './texture-levels.js';
import { hasPanoramaMapping, MipmapTexture, type Source } from './traps.js';

type Listener<T extends 'dispose', Target> = EventListener<TextureEventMap[T], T, Target>;

/** One load, for as long as more levels may come. */
interface Loading {
  /** The texture and its clones. */
  members: Set<LoadedTexture>;
  source: Source;
  /** A member's format was read while it was still the placeholder's. */
  wasTakenForRgba?: boolean;
}

interface State {
  /** The row order that the app wants. */
  flipY: boolean;
  /** What the app has assigned, which stays even if it is what the placeholder had. */
  assigned: Set<keyof Sampling>;
  loading?: Loading;
  store?: LevelStore;
  order?: RowOrder;
  keeper?: PixelKeeper;
}

const SAMPLING = ['colorSpace', 'wrapS', 'wrapT'] as const;

/** Kept outside the texture, where cloning and serialising do not see it. */
const states = new WeakMap<Texture, State>();

/**
 * What `load` returns at once and fills in later. It behaves as TextureLoader's does where a bare
 * DataTexture would not: early clones get the levels too, and assigning `flipY` sets the row order.
 * `createMipmapTexture` fills one in at once.
 */
export class LoadedTexture extends MipmapTexture {
  static start(flipY: boolean, sampling: Sampling): LoadedTexture {
    const texture = Object.assign(new LoadedTexture(), sampling);
    const loading = { members: new Set([texture]), source: texture.source };
    states.set(texture, { flipY, assigned: new Set(), loading });
    return texture;
  }

  constructor() {
    super();
    // Renderers must see false, since WebGPU flips levels wrongly.
    Object.defineProperty(this, 'flipY', {
      get: () => false,
      set: (flipY: unknown) => this.reorder(Boolean(flipY)),
    });
    let { format } = this;
    Object.defineProperty(this, 'format', {
      get: () => {
        const state = states.get(this);
        if (state?.loading && !state.store) state.loading.wasTakenForRgba = true;
        return format;
      },
      set: (value: typeof format) => {
        format = value;
      },
    });
    for (const key of SAMPLING) {
      let current = this[key];
      Object.defineProperty(this, key, {
        get: () => current,
        set: (value: typeof current) => {
          current = value;
          states.get(this)?.assigned.add(key);
        },
      });
    }
  }

  /** An upload before there are pixels would fix the size, or throw. */
  override set needsUpdate(value: boolean) {
    if (!value || this.image?.width === 0) return;
    super.needsUpdate = value;
    doubtCopies(this);
  }

  override addEventListener<T extends 'dispose'>(type: T, listener: Listener<T, this>): void {
    super.addEventListener(type, listener);
    if (type !== 'dispose') return;
    const state = states.get(this);
    noteHolder(this, listener, state?.store?.isFreed ?? false);
    state?.keeper?.copied();
  }

  override removeEventListener<T extends 'dispose'>(type: T, listener: Listener<T, this>): void {
    super.removeEventListener(type, listener);
    if (type === 'dispose') copiesOf(this).delete(listener);
  }

  override afterUpload(): void {
    states.get(this)?.keeper?.uploaded(this);
  }

  override copy(source: this): this {
    states.get(this)?.loading?.members.delete(this);
    states.delete(this);
    const state = states.get(source);
    const { version } = source.source;
    if (state?.keeper && this.version > 0) this.dispose();
    const { wasTakenForRgba } = source;
    super.copy(source);
    // The copy read the format, but will follow its changes.
    if (state?.loading) state.loading.wasTakenForRgba = wasTakenForRgba;
    if (state?.keeper) {
      // A newer source would be uploaded again, where WebGLRenderer can share what it has.
      Object.assign(this.source, { version });
      state.keeper.members.add(this);
    }
    if (state) states.set(this, { ...state, assigned: new Set(state.assigned) });
    state?.loading?.members.add(this);
    if (state?.store) this.markKind(state.store);
    return this;
  }

  get wasTakenForRgba(): boolean {
    return states.get(this)?.loading?.wasTakenForRgba ?? false;
  }

  get wantsFlip(): boolean {
    return states.get(this)?.flipY ?? false;
  }

  /**
   * Shows the levels so far, except on a panorama: Three converts that once, and keeps the result.
   */
  preview(chain: MipChain): void {
    const members = states.get(this)?.loading?.members ?? [];
    if (![...members].some(hasPanoramaMapping)) this.show(chain);
  }

  /**
   * Shows levels on this texture and its clones, in place of any shown before. With a `rebuilder`
   * they are freed after their upload.
   */
  show(contents: MipChain | Blocks, rebuilder?: Rebuilder): void {
    const loading = states.get(this)?.loading;
    if (!loading) return;
    const store = new LevelStore(contents, loading.source);
    const keeper = rebuilder && new PixelKeeper(store, rebuilder);
    const sampling = samplingOf(store.info);
    // GPU storage cannot be resized, only freed, and it is freed only once all have let go.
    for (const member of loading.members) if (member.version > 0) member.dispose();
    for (const member of loading.members) {
      const state = states.get(member) as State;
      for (const key of SAMPLING) {
        if (state.assigned.has(key)) continue;
        Object.assign(member, { [key]: sampling[key] });
        // That was not the app's doing.
        state.assigned.delete(key);
      }
      Object.assign(state, { store, keeper, order: undefined });
      keeper?.members.add(member);
      member.markKind(store);
      if (store.info.layout === 'cube') member.mapping = CubeReflectionMapping;
      member.reorder(state.flipY);
      // Tagging anything but bytes as sRGB is an error in Three.
      if (member.type !== UnsignedByteType) member.colorSpace = sampling.colorSpace;
    }
  }

  /** No more levels will come, so clones need no tracking. */
  finish(): void {
    for (const member of states.get(this)?.loading?.members ?? []) {
      delete states.get(member)?.loading;
    }
  }

  private reorder(flipY: boolean): void {
    const state = states.get(this);
    if (!state) return;
    state.flipY = flipY;
    const { store } = state;
    if (!store) return;
    let order = store.inOrder(flipY);
    if (!order) {
      warnOnce(
        'flipped-blocks',
        `A compressed texture cannot be flipped, so flipY = ${flipY} has no effect on it. Bake it ` +
          `with flipY=${flipY}, or load it with flipY: ${!flipY} to take its rows as they are.`,
      );
      order = store.inOrder(!flipY) as RowOrder;
    }
    if (order === state.order) return;
    if (state.order) {
      this.dispose();
      state.keeper?.need();
    }
    state.order = order;
    this.source = order.source as this['source'];
    assignLevels(this, order.levels, store.info);
  }

  /**
   * `load` must return the texture before it knows what the file holds. Renderers go by these
   * flags.
   */
  private markKind({ isCompressed, info: { layout } }: LevelStore): void {
    if (isCompressed || layout) Object.assign(this, compressedTraits(layout));
  }
}
