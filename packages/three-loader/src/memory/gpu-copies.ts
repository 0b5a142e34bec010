// Whatever holds a GPU copy of a texture (a renderer, or the cube or PMREM that it made) listens
// for `dispose`. Calling one listener drops that copy alone. Dropping the sound ones too would have
// two renderers, or two clones, take the pixels from each other for ever.
import type { Texture } from 'three';

type DisposeListener = (event: never) => void;

/** For each holder: whether its copy may have been made without pixels. */
type Copies = Map<DisposeListener, boolean>;

const copies = new WeakMap<Texture, Copies>();

export function copiesOf(texture: Texture): Copies {
  if (!copies.has(texture)) copies.set(texture, new Map());
  return copies.get(texture) as Copies;
}

/** What has happened to a texture since the script that is running began. */
interface Stretch {
  holders: DisposeListener[];
  hadBlankUpload: boolean;
}

const stretches = new Map<Texture, Stretch>();

function stretchOf(texture: Texture): Stretch {
  if (stretches.size === 0) queueMicrotask(() => stretches.clear());
  if (!stretches.has(texture)) stretches.set(texture, { holders: [], hadBlankUpload: false });
  return stretches.get(texture) as Stretch;
}

/** A holder that comes with no upload uses a copy that is there, and is as sound as that. */
export function noteHolder(texture: Texture, listener: DisposeListener, isFreed: boolean): void {
  const stretch = stretchOf(texture);
  stretch.holders.push(listener);
  const isDoubtful = stretch.hadBlankUpload || doubtfulCopies(texture).length > 0;
  copiesOf(texture).set(listener, isFreed && isDoubtful);
}

/** WebGLRenderer starts to listen before its upload, and WebGPURenderer after it. */
export function noteBlankUpload(texture: Texture): void {
  const stretch = stretchOf(texture);
  stretch.hadBlankUpload = true;
  const held = copiesOf(texture);
  for (const listener of stretch.holders) if (held.has(listener)) held.set(listener, true);
}

/** After `needsUpdate` a holder may make new storage without a word: for a new sampler, say. */
export function doubtCopies(texture: Texture): void {
  const held = copiesOf(texture);
  for (const listener of held.keys()) held.set(listener, true);
}

export function doubtfulCopies(texture: Texture): DisposeListener[] {
  return [...copiesOf(texture)].flatMap(([listener, isDoubtful]) => (isDoubtful ? listener : []));
}

/** They are made again when the texture is next drawn. */
export function dropDoubtfulCopies(texture: Texture): void {
  for (const listener of doubtfulCopies(texture)) {
    copiesOf(texture).set(listener, false);
    listener.call(texture, { type: 'dispose', target: texture } as never);
    // WebGPURenderer goes by these, and not by the source's version, which clones share.
    Object.assign(texture, { version: texture.version + 1 });
    texture.needsPMREMUpdate = true;
  }
}
