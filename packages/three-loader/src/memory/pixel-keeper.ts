import type { MipmapError } from '@mipwright/core';
import { errorAbout, type GpuChain } from '@mipwright/core/internal';
import type { Texture } from 'three';
import type { Renderer } from '../renderer.js';
import {
  dropMaybeBlankCopies,
  hasCopies,
  maybeBlankCopies,
  noteBlankUpload,
} from './gpu-copies.js';
import { WeakList } from './weak-list.js';

/** How to get freed levels back. */
export interface Rebuilder {
  url: string;
  renderer: Renderer | undefined;
  keepPixels: boolean;
  onRebuild: ((error?: MipmapError) => void) | undefined;
  rebuild(flipY: boolean): Promise<GpuChain>;
}

interface FreeableLevels {
  outline: GpuChain;
  isFreed: boolean;
  free(): void;
  refill(chain: GpuChain): void;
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

/** Rebuilds levels when they are needed. Under `keepPixels: false` it frees them after an upload. */
export class PixelKeeper {
  /** The texture and its clones. */
  readonly members = new WeakList<Texture>();
  readonly #levels: FreeableLevels;
  readonly #rebuilder: Rebuilder;
  #isRebuilding = false;
  /** The pixels are for a copy that is yet to be made, so refreshing another does not free them. */
  #isAwaited = false;
  #delay = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(levels: FreeableLevels, rebuilder: Rebuilder) {
    this.#levels = levels;
    this.#rebuilder = rebuilder;
    const { renderer, keepPixels } = rebuilder;
    // Only WebGLRenderer comes back from a lost context.
    if (!keepPixels && renderer && 'capabilities' in renderer)
      keepersOf(renderer.domElement).add(this);
  }

  /** A renderer has uploaded a member, or has found its pixels gone. */
  uploaded(texture: Texture): void {
    if (this.#levels.isFreed) {
      noteBlankUpload(texture);
      queueMicrotask(() => maybeBlankCopies(texture).length > 0 && this.need());
    } else if (!this.#isAwaited) {
      this.#freeSoon();
    }
  }

  /** A renderer has made a new copy of a member. */
  copied(): void {
    if (!this.#isAwaited || this.#levels.isFreed) return;
    this.#isAwaited = false;
    this.#freeSoon();
  }

  /** Starts early, so that the first frame of the restored context may have the pixels. */
  contextLost(): void {
    const onGpu = this.members.items.filter(hasCopies);
    // Later, deleting the lost context's textures would be an error.
    onGpu.forEach(dropMaybeBlankCopies);
    if (onGpu.length > 0) this.need();
  }

  /** Keeps the pixels, or gets them back, until a new copy has been made of them. */
  need(): void {
    clearTimeout(this.#timer);
    this.#isAwaited = true;
    if (this.#levels.isFreed && !this.#isRebuilding) this.#rebuild();
  }

  /** Never at once: the rest of the frame may upload clones, or draw with another renderer. */
  #freeSoon(): void {
    clearTimeout(this.#timer);
    if (this.#rebuilder.keepPixels) return;
    this.#timer = setTimeout(() => this.#levels.free(), this.#delay);
  }

  async #rebuild(): Promise<void> {
    const { url, rebuild, onRebuild } = this.#rebuilder;
    let error: MipmapError | undefined;
    this.#isRebuilding = true;
    this.#delay = LINGER_MS;
    try {
      this.#levels.refill(await rebuild(this.#levels.outline.flipY));
      this.members.items.forEach(dropMaybeBlankCopies);
    } catch (cause) {
      error = errorAbout(url, cause);
      error.message += ' Its freed levels were not rebuilt; set needsUpdate to try again.';
      console.error(error);
    }
    this.#isRebuilding = false;
    onRebuild?.(error);
  }
}
