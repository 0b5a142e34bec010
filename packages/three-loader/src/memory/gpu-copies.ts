// Whatever holds a GPU copy of a texture (a renderer, or the cube or PMREM that it made) listens
// for `dispose`. Calling one listener drops that copy alone. Dropping the good ones too would have
// two renderers, or two clones, take the pixels from each other for ever.
import type { Texture } from 'three';

type DisposeListener = (event: never) => void;

/** For each listener: whether its copy may be blank, having been made while the pixels were freed. */
const copies = new WeakMap<Texture, Map<DisposeListener, boolean>>();

function copiesOf(texture: Texture): Map<DisposeListener, boolean> {
  if (!copies.has(texture)) copies.set(texture, new Map());
  return copies.get(texture) as Map<DisposeListener, boolean>;
}

/** What has happened to each texture in the script that is running, such as one `render` call. */
const thisTask = new Map<Texture, { newListeners: DisposeListener[]; hadBlankUpload: boolean }>();

function inThisTask(texture: Texture) {
  if (thisTask.size === 0) queueMicrotask(() => thisTask.clear());
  const events = thisTask.get(texture) ?? { newListeners: [], hadBlankUpload: false };
  thisTask.set(texture, events);
  return events;
}

/**
 * A renderer that registers without uploading reuses a GPU texture. If that may be blank, mark this
 * one too.
 */
export function noteCopy(texture: Texture, listener: DisposeListener, isFreed: boolean): void {
  const events = inThisTask(texture);
  events.newListeners.push(listener);
  const mayBeBlank = events.hadBlankUpload || maybeBlankCopies(texture).length > 0;
  copiesOf(texture).set(listener, isFreed && mayBeBlank);
}

export function forgetCopy(texture: Texture, listener: DisposeListener): void {
  copiesOf(texture).delete(listener);
}

export function hasCopies(texture: Texture): boolean {
  return copiesOf(texture).size > 0;
}

/** WebGLRenderer starts to listen before its upload, and WebGPURenderer after it. */
export function noteBlankUpload(texture: Texture): void {
  const events = inThisTask(texture);
  events.hadBlankUpload = true;
  const known = copiesOf(texture);
  for (const listener of events.newListeners) if (known.has(listener)) known.set(listener, true);
}

/** After `needsUpdate` a renderer may make new storage unannounced: for a new sampler, say. */
export function markAllMaybeBlank(texture: Texture): void {
  const known = copiesOf(texture);
  for (const listener of known.keys()) known.set(listener, true);
}

export function maybeBlankCopies(texture: Texture): DisposeListener[] {
  return [...copiesOf(texture)].flatMap(([listener, mayBeBlank]) => (mayBeBlank ? listener : []));
}

/** They are made again when the texture is next drawn. */
export function dropMaybeBlankCopies(texture: Texture): void {
  for (const listener of maybeBlankCopies(texture)) {
    copiesOf(texture).set(listener, false);
    listener.call(texture, { type: 'dispose', target: texture } as never);
    // WebGPURenderer goes by these, and not by the source's version, which clones share.
    Object.assign(texture, { version: texture.version + 1 });
    texture.needsPMREMUpdate = true;
  }
}
