// Keeps an upgrade from holding the page, or all of its images in memory at once.
import { EventDispatcher, type Texture } from 'three';

/** One 4096x4096 image, or a few smaller ones for each worker. */
const MOST_TEXELS_AT_ONCE = 2 ** 24;
const MOST_JOBS_AT_ONCE = 6;
const TEXELS_A_FRAME = 2 ** 20;
/** A hidden tab has no frames, and one may be hidden while we wait. */
const LONGEST_FRAME_MS = 100;

/** Runs `work` on each item, starting the next as soon as there is room. */
export async function forEachPaced<T>(
  items: T[],
  texelsOf: (item: T) => number,
  work: (item: T) => Promise<void>,
): Promise<void> {
  const running = new Set<Promise<void>>();
  let texels = 0;
  const isFull = (item: T) =>
    running.size >= MOST_JOBS_AT_ONCE || texels + texelsOf(item) > MOST_TEXELS_AT_ONCE;
  const all: Promise<void>[] = [];
  for (const item of items) {
    while (running.size > 0 && isFull(item)) await Promise.race(running);
    texels += texelsOf(item);
    const promise: Promise<void> = work(item).finally(() => {
      texels -= texelsOf(item);
      running.delete(promise);
    });
    running.add(promise);
    all.push(promise);
  }
  await Promise.all(all);
}

function nextFrame(): Promise<void> {
  if (globalThis.document?.hidden) return Promise.resolve();
  return new Promise((resolve) => {
    setTimeout(resolve, LONGEST_FRAME_MS);
    globalThis.requestAnimationFrame?.(() => resolve());
  });
}

/** Gives a function that runs uploads in turn: one large texture a frame, or many small ones. */
export function uploadQueue(): (texels: number, upload: () => void) => Promise<void> {
  let last: Promise<unknown> = Promise.resolve();
  let inThisFrame = 0;
  return (texels, upload) => {
    const turn = last.then(async () => {
      if (inThisFrame > 0 && inThisFrame + texels > TEXELS_A_FRAME) {
        await nextFrame();
        inThisFrame = 0;
      }
      inThisFrame += texels;
      upload();
    });
    last = turn.catch(() => {});
    return turn;
  };
}

/** Our own listeners, which say nothing of whether a renderer has the texture. */
const watchers = new WeakSet<object>();
const heldVersions = new WeakMap<Texture, number>();

/** Every renderer listens for `dispose` on the textures that it has uploaded. */
export function wasDrawn(texture: Texture): boolean {
  const { _listeners } = texture as { _listeners?: { dispose?: object[] } };
  return _listeners?.dispose?.some((listener) => !watchers.has(listener)) ?? false;
}

/** A texture whose version is 0 is taken for one that is still loading, and is not uploaded. */
export function holdBack(texture: Texture): void {
  if (texture.version === 0) return;
  heldVersions.set(texture, texture.version);
  Object.assign(texture, { version: 0 });
}

export function release(texture: Texture): void {
  const version = heldVersions.get(texture);
  if (heldVersions.delete(texture))
    Object.assign(texture, { version: texture.version + (version ?? 0) });
}

/** Notes which of the textures the app disposes, until `stop`. Uploading those would leak them. */
export function watchDisposals(textures: Texture[]): { disposed: Set<unknown>; stop(): void } {
  const disposed = new Set<unknown>();
  const listener = ({ target }: { target: unknown }) => disposed.add(target);
  watchers.add(listener);
  // The loader's textures would take a listener for a renderer.
  const { addEventListener, removeEventListener } = EventDispatcher.prototype as Texture;
  for (const texture of textures) addEventListener.call(texture, 'dispose', listener);
  const stop = () => {
    for (const texture of textures) removeEventListener.call(texture, 'dispose', listener);
  };
  return { disposed, stop };
}
