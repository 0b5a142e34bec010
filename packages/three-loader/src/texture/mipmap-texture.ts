// Textures that behave as TextureLoader's do, where a bare DataTexture would not: clones made before
// the load ends get the levels too, and assigning `flipY` sets the row order.
import type { MipChain } from '@mipwright/core';
import { type GpuChain, warnOnce } from '@mipwright/core/internal';
import {
  CompressedArrayTexture,
  CompressedCubeTexture,
  CubeReflectionMapping,
  DataTexture,
  type EventListener,
  LinearFilter,
  LinearMipmapLinearFilter,
  type Texture,
  type TextureEventMap,
  UnsignedByteType,
} from 'three';
import { type Sampling, samplingOf } from '../constants.js';
import { forgetCopy, markAllMaybeBlank, noteCopy } from '../memory/gpu-copies.js';
import type { Rebuilder } from '../memory/pixel-keeper.js';
import { warnOfSettings } from './settings-warnings.js';
import { SharedLevels } from './shared-levels.js';
import { createSource, hasPanoramaMapping, installTraps, SAMPLING } from './traps.js';

type Listener<T extends 'dispose', Target> = EventListener<TextureEventMap[T], T, Target>;

interface State {
  /** The row order that the app wants. */
  flipY: boolean;
  assignedByApp: Set<keyof Sampling>;
  load?: TextureLoad;
  levels?: SharedLevels;
}

/** Kept outside the texture, where cloning and serialising do not see it. */
const states = new WeakMap<Texture, State>();

/** `load` returns its texture before it knows what the file holds. Renderers go by these flags. */
function markKind(texture: Texture, { outline }: SharedLevels): void {
  if (outline.pictures) {
    // It is now just what TextureLoader or CubeTextureLoader would have given.
    const flags = {
      isDataTexture: false,
      isCompressedTexture: false,
      isCompressedCubeTexture: false,
    };
    Object.assign(texture, flags, outline.layout && { images: outline.pictures });
    texture.generateMipmaps = true;
  }
  if (outline.layout || outline.pictures) return;
  const isBlocks = outline.gpuFormat.blockSide > 1;
  if (!isBlocks && !('isCompressedTexture' in texture)) return;
  Object.assign(texture, { isDataTexture: !isBlocks, isCompressedTexture: isBlocks });
}

/** Gives the texture these levels, in the row order that it wants. */
function useLevels(texture: Texture, state: State, given: SharedLevels): void {
  const { flipY, levels: before } = state;
  const inOrder = given.inOrder(flipY);
  if (!inOrder) {
    warnOnce(
      'flipped-blocks',
      `A compressed texture cannot be flipped, so flipY = ${flipY} has no effect on it. Bake it ` +
        `with flipY=${flipY}, or load it with flipY: ${!flipY} to take its rows as they are.`,
    );
  }
  const levels = inOrder ?? given;
  if (levels === before) return;
  if (before === given) texture.dispose();
  if (before === given || levels.isFreed) levels.keeper?.need();
  before?.keeper?.members.delete(texture);
  levels.keeper?.members.add(texture);
  state.levels = levels;

  const { fields, outline } = levels;
  texture.source = levels.source;
  Object.assign(texture, fields, { mipmaps: [...fields.mipmaps], unpackAlignment: 1 });
  markKind(texture, levels);
  const { sourceWidth, sourceHeight } = outline;
  Object.assign(texture.userData, { sourceWidth, sourceHeight });
  texture.needsUpdate = true;
}

/** `undefined` for a texture that is not the loader's, or has no levels yet. */
export function levelsOf(texture: Texture): SharedLevels | undefined {
  return states.get(texture)?.levels;
}

/** Also true of a texture whose load has failed. */
export function isLoading(texture: Texture): boolean {
  const state = states.get(texture);
  return state !== undefined && (state.load !== undefined || !state.levels);
}

/** For a texture that has loaded. Frees its present copies on the GPU. */
export function replaceLevels(texture: Texture, levels: SharedLevels): void {
  texture.dispose();
  useLevels(texture, states.get(texture) as State, levels);
}

function withLevels(Base: new (...sides: never[]) => object, ...sides: unknown[]) {
  return class MipmapTexture extends (Base as new (...sides: unknown[]) => Texture) {
    constructor() {
      super(...sides);
      this.source = createSource();
      // A DataTexture starts out with nearest filters, which would never use the levels.
      this.minFilter = LinearMipmapLinearFilter;
      this.magFilter = LinearFilter;
      installTraps(this, {
        flipYForRenderer: () => {
          const { flipY = false, levels } = states.get(this) ?? {};
          return flipY && Boolean(levels?.outline.pictures) && !levels?.outline.layout;
        },
        flipYAssigned: (flipY) => {
          const state = states.get(this);
          if (state) state.flipY = flipY;
          if (state?.levels) useLevels(this, state, state.levels);
        },
        samplingAssigned: (key) => states.get(this)?.assignedByApp.add(key),
        formatRead: () => {
          const { load, levels } = states.get(this) ?? {};
          if (load && levels?.outline.gpuFormat.format !== 'rg') load.wasCompiledForRgba = true;
        },
        uploaded: () => {
          const levels = levelsOf(this);
          if (levels) warnOfSettings(this, levels.outline);
          levels?.keeper?.uploaded(this);
        },
      });
    }

    /** An upload before there are pixels would fix the size, or throw. */
    override set needsUpdate(value: boolean) {
      if (!value || (this.image as { width?: number } | null)?.width === 0) return;
      super.needsUpdate = value;
      markAllMaybeBlank(this);
    }

    override addEventListener<T extends 'dispose'>(type: T, listener: Listener<T, this>): void {
      super.addEventListener(type, listener);
      if (type !== 'dispose') return;
      const levels = states.get(this)?.levels;
      noteCopy(this, listener, levels?.isFreed ?? false);
      levels?.keeper?.copied();
    }

    override removeEventListener<T extends 'dispose'>(type: T, listener: Listener<T, this>): void {
      super.removeEventListener(type, listener);
      if (type === 'dispose') forgetCopy(this, listener);
    }

    override copy(source: Texture): this {
      states.get(this)?.load?.members.delete(this);
      states.delete(this);
      const state = states.get(source);
      const { load, levels } = state ?? {};
      const { version } = source.source;
      const wasCompiledForRgba = load?.wasCompiledForRgba ?? false;
      if (levels?.keeper && this.version > 0) this.dispose();
      super.copy(source);
      // The copy read the format, but will follow its changes.
      if (load) load.wasCompiledForRgba = wasCompiledForRgba;
      // A newer source would be uploaded again, where WebGLRenderer can share what it has.
      if (levels?.keeper) Object.assign(this.source, { version });
      levels?.keeper?.members.add(this);
      load?.members.add(this);
      if (levels) markKind(this, levels);
      if (state) states.set(this, { ...state, assignedByApp: new Set(state.assignedByApp) });
      return this;
    }

    /** Three's format has no place for levels, so the texture that is read back makes its own. */
    override toJSON(meta?: Parameters<Texture['toJSON']>[0]): ReturnType<Texture['toJSON']> {
      return Object.assign(super.toJSON(meta), { generateMipmaps: true });
    }
  };
}

/** Only the compressed classes get their layers' levels on every renderer. They take RGBA too. */
const CLASSES = {
  flat: withLevels(DataTexture),
  array: withLevels(CompressedArrayTexture, []),
  cube: withLevels(CompressedCubeTexture, [{}]),
};

/** One load, for as long as more levels may come. */
export class TextureLoad {
  readonly texture: Texture;
  /** The texture and its clones. */
  readonly members = new Set<Texture>();
  /** A member's format was read before it had two channels. */
  wasCompiledForRgba = false;
  readonly #source: Texture['source'];

  constructor(layout: MipChain['layout'], flipY: boolean, sampling: Sampling) {
    this.texture = Object.assign(new CLASSES[layout ?? 'flat'](), sampling);
    if (layout === 'cube') this.texture.mapping = CubeReflectionMapping;
    this.#source = this.texture.source;
    this.members.add(this.texture);
    states.set(this.texture, { flipY, assignedByApp: new Set(), load: this });
  }

  /** The row order that the app wants now. */
  get flipY(): boolean {
    return states.get(this.texture)?.flipY ?? false;
  }

  /** Shows the levels so far, except on a panorama: Three converts that once, and keeps it. */
  preview(chain: GpuChain): void {
    if (![...this.members].some(hasPanoramaMapping)) this.show(chain);
  }

  /** Shows levels on the texture and its clones, in place of any shown before. */
  show(chain: GpuChain, rebuilder?: Rebuilder): void {
    const levels = new SharedLevels(chain, this.#source, rebuilder);
    const sampling = samplingOf(chain);
    // GPU storage cannot be resized, only freed, and it is freed only once all have let go.
    for (const member of this.members) if (member.version > 0) member.dispose();
    for (const member of this.members) {
      const state = states.get(member) as State;
      for (const key of SAMPLING.filter((each) => !state.assignedByApp.has(each))) {
        Object.assign(member, { [key]: sampling[key] });
        state.assignedByApp.delete(key);
      }
      useLevels(member, state, levels);
      // Tagging anything but bytes as sRGB is an error in Three.
      if (member.type !== UnsignedByteType) member.colorSpace = sampling.colorSpace;
    }
  }

  /** No more levels will come, so clones need no tracking. */
  finish(): void {
    for (const member of this.members) delete states.get(member)?.load;
  }
}
