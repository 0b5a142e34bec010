import type { MipChain, MipmapError } from '@mipwright/core';
import { errorAbout } from '@mipwright/core/internal';
import type { Texture } from 'three';
import type { Renderer } from '../renderer.js';
import type { Blocks, LevelStore } from '../texture/shared-levels.js';
import { copiesOf, doubtfulCopies, dropDoubtfulCopies, noteBlankUpload } from './gpu-copies.js';
import { WeakList } from './weak-list.js';

/** How to get freed levels back. */
export interface Rebuilder {
  url: string;
  renderer: Renderer | undefined;
  onRebuild: ((error?: MipmapError) => void) | undefined;
  rebuild(): Promise<MipChain | Blocks>;
}

/** Levels that were needed twice wait this long, lest `needsUpdate` in every frame rebuild them. */
const LINGER_MS = 100;

const keepersOfCanvas = new WeakMap<EventTarget, WeakList<PixelKeeper>>();

function keepersOf(canvas: EventTarget): WeakList<PixelKeeper> {
  const known = keepersOfCanvas.get(canvas);
  if (known) return known;
  const keepers = new WeakList<PixelKeeper>();
  keepersOfCanvas.set(canvas, keepers);
  canvas.addEventListener('webglcontextlost', () => {
    for (const keeper of keepers.items) keeper.contextLost();
  });
  return keepers;
}

/** `keepPixels: false`: frees a store's pixels after an upload, and rebuilds them when needed. */
export class PixelKeeper {
  /** The texture and its clones. */
  readonly members = new WeakList<Texture>();
  readonly #store: LevelStore;
  readonly #rebuilder: Rebuilder;
  #isRebuilding = false;
  /** The pixels are for a copy that is yet to be made, so refreshing another does not free them. */
  #isAwaited = false;
  #delay = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(store: LevelStore, rebuilder: Rebuilder) {
    this.#store = store;
    this.#rebuilder = rebuilder;
    const { renderer } = rebuilder;
    // Only WebGLRenderer comes back from a lost context.
    if (renderer && 'capabilities' in renderer) keepersOf(renderer.domElement).add(this);
  }

  /** A renderer has uploaded a member, or has found its pixels gone. */
  uploaded(texture: Texture): void {
    if (this.#store.isFreed) {
      noteBlankUpload(texture);
      queueMicrotask(() => doubtfulCopies(texture).length > 0 && this.need());
    } else if (!this.#isAwaited) {
      this.#freeSoon();
    }
  }

  /** A member has a new holder. */
  copied(): void {
    if (!this.#isAwaited || this.#store.isFreed) return;
    this.#isAwaited = false;
    this.#freeSoon();
  }

  /** Starts early, so that the first frame of the restored context may have the pixels. */
  contextLost(): void {
    const held = this.members.items.filter((member) => copiesOf(member).size > 0);
    // Later, deleting the lost context's textures would be an error.
    held.forEach(dropDoubtfulCopies);
    if (held.length > 0) this.need();
  }

  /** Keeps the pixels, or gets them back, until a new copy has been made of them. */
  need(): void {
    clearTimeout(this.#timer);
    this.#isAwaited = true;
    if (this.#store.isFreed && !this.#isRebuilding) this.#rebuild();
  }

  /** Never at once: the rest of the frame may upload clones, or draw with another renderer. */
  #freeSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#store.free(), this.#delay);
  }

  async #rebuild(): Promise<void> {
    const { url, rebuild, onRebuild } = this.#rebuilder;
    let error: MipmapError | undefined;
    this.#isRebuilding = true;
    this.#delay = LINGER_MS;
    try {
      this.#store.refill(await rebuild());
      this.members.items.forEach(dropDoubtfulCopies);
    } catch (cause) {
      error = errorAbout(url, cause);
      error.message += ' Its freed levels were not rebuilt; set needsUpdate to try again.';
      console.error(error);
    }
    this.#isRebuilding = false;
    onRebuild?.(error);
  }
}
