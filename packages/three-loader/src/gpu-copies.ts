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
    texture.version++;
    texture.needsPMREMUpdate = true;
  }
}
