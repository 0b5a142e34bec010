import type { MipChain } from '@mipwright/core';
import { adaptChain } from '@mipwright/core/internal';
import { type CompressedTexture, DataTexture, type Texture, UnsignedByteType } from 'three';
import { assignLevels, makeTrilinear, type Sampling, samplingOf } from './texture.js';

type ChainInfo = Omit<MipChain, 'levels'>;

interface State {
  /** The row order that the app wants. */
  flipY: boolean;
  /** What the loader last set. A property that differs was set by the app, and stays. */
  sampling: Sampling;
  chain?: MipChain;
  /** The texture and its clones, for as long as more levels may come. */
  family?: Set<LoadedTexture>;
}

/** Kept outside the texture, where cloning and serialising do not see it. */
const states = new WeakMap<Texture, State>();

/**
 * What `load` returns at once and fills in later. It behaves as TextureLoader's does where a bare
 * DataTexture would not: early clones get the levels too, and assigning `flipY` sets the row order.
 */
export class LoadedTexture extends DataTexture {
  static start(flipY: boolean, sampling: Sampling): LoadedTexture {
    const texture = Object.assign(new LoadedTexture(), sampling);
    makeTrilinear(texture);
    states.set(texture, { flipY, sampling, family: new Set([texture]) });
    return texture;
  }

  constructor() {
    super();
    // Renderers must see both as false: WebGPU flips levels wrongly, and generating blackens a
    // short chain.
    Object.defineProperties(this, {
      flipY: { get: () => false, set: (flipY: boolean) => this.reorder(flipY) },
      generateMipmaps: { get: () => false, set() {} },
    });
  }

  override copy(source: this): this {
    states.delete(this);
    super.copy(source);
    const state = states.get(source);
    if (state) states.set(this, { ...state });
    state?.family?.add(this);
    if ('isCompressedTexture' in source) this.markCompressed();
    // Copying asks for an upload, which throws on WebGPU while there are no pixels.
    if (source.version === 0) this.version = 0;
    return this;
  }

  get wantsFlip(): boolean {
    return states.get(this)?.flipY ?? false;
  }

  /** Shows a chain, in place of any shown before. */
  show(chain: MipChain): void {
    for (const member of this.releaseFamily(chain)) {
      const state = states.get(member) as State;
      state.chain = chain;
      assignLevels(member, chain);
      // Tagging anything but bytes as sRGB is an error in Three.
      if (member.type !== UnsignedByteType) member.colorSpace = state.sampling.colorSpace;
      member.reorder(state.flipY);
    }
  }

  showCompressed(info: ChainInfo, { image, mipmaps, format, type }: CompressedTexture): void {
    for (const member of this.releaseFamily(info)) {
      member.markCompressed();
      Object.assign(member, { image, mipmaps, format, type, needsUpdate: true });
      Object.assign(member.userData, {
        sourceWidth: info.sourceWidth,
        sourceHeight: info.sourceHeight,
      });
    }
  }

  /** No more levels will come, so clones need no tracking. */
  finish(): void {
    for (const member of states.get(this)?.family ?? []) delete states.get(member)?.family;
  }

  /** Readies each member for new levels: GPU storage cannot be resized, only freed. */
  private releaseFamily(info: ChainInfo): LoadedTexture[] {
    const family = [...(states.get(this)?.family ?? [])];
    const sampling = samplingOf(info);
    for (const member of family) {
      const state = states.get(member) as State;
      if (member.version > 0) member.dispose();
      for (const key of ['colorSpace', 'wrapS', 'wrapT'] as const) {
        if (member[key] === state.sampling[key]) Object.assign(member, { [key]: sampling[key] });
      }
      state.sampling = sampling;
    }
    return family;
  }

  private reorder(flipY: boolean): void {
    const state = states.get(this);
    if (!state) return;
    state.flipY = flipY;
    if (!state.chain || state.chain.flipY === flipY) return;
    state.chain = adaptChain(state.chain, { maxSize: Number.POSITIVE_INFINITY, flipY });
    // Clones share a source, and with it the GPU's copy; this one now has pixels of its own.
    if (this.version > 0) this.dispose();
    this.source = new DataTexture().source;
    assignLevels(this, state.chain);
  }

  /**
   * `load` must return the texture before it knows what the file holds. Renderers go by these
   * flags.
   */
  private markCompressed(): void {
    Object.assign(this, { isDataTexture: false, isCompressedTexture: true });
  }
}
