// Three has no hooks for a texture that brings its own levels, so we watch its properties. Every
// such trap is here, with what forces it.
import {
  DataTexture,
  EquirectangularReflectionMapping,
  EquirectangularRefractionMapping,
  type Texture,
} from 'three';
import type { Sampling } from '../constants.js';

export type TextureSource = Texture['source'];

export interface TextureWatcher {
  flipYAssigned(flipY: boolean): void;
  samplingAssigned(key: keyof Sampling): void;
  formatRead(): void;
  /** A renderer has just uploaded it, or would have if its source were ready. */
  uploaded(): void;
}

export const SAMPLING = ['colorSpace', 'wrapS', 'wrapT'] as const;

interface Trap<T> {
  onRead?(): void;
  /** Gives the value to report in place of the stored one. */
  get?(stored: T): T;
  set?(value: T): void;
}

/** The source that a renderer is uploading just now. */
let uploading: TextureSource | undefined;
/** The two trapped properties that were last read, of any texture. */
let lastReads: [string, string] = ['', ''];

function trap<O extends object, K extends keyof O & string>(object: O, key: K, on: Trap<O[K]>) {
  let stored = object[key];
  Object.defineProperty(object, key, {
    get() {
      on.onRead?.();
      const value = on.get ? on.get(stored) : stored;
      lastReads = [lastReads[1], key];
      return value;
    },
    set(value) {
      stored = value;
      on.set?.(value);
    },
  });
}

function endUpload(): void {
  uploading = undefined;
}

/** Its image has no height yet, which is how Three knows not to convert it to a cube or a PMREM. */
export function createSource(): TextureSource {
  // The class has been renamed, so it is reached through a texture.
  const { source } = new DataTexture(null, 0, 0);
  // There is no event for the start of an upload, but every renderer asks this first.
  trap(source, 'dataReady', {
    onRead() {
      uploading = source;
      // In case that it was no renderer that asked.
      queueMicrotask(endUpload);
    },
  });
  return source;
}

export function hasPanoramaMapping({ mapping }: Texture): boolean {
  return (
    mapping === EquirectangularReflectionMapping || mapping === EquirectangularRefractionMapping
  );
}

/** An app may convert a panorama by hand, with no mapping. Three then reads these two just before. */
function isBecomingCube(texture: Texture): boolean {
  if (uploading === texture.source) return false;
  return hasPanoramaMapping(texture) || lastReads.join() === 'type,colorSpace';
}

export function installTraps(texture: Texture, watcher: TextureWatcher): void {
  // WebGPU flips levels wrongly, so renderers must see false, and the rows are reversed for them.
  trap(texture, 'flipY', { get: () => false, set: (on) => watcher.flipYAssigned(Boolean(on)) });

  // What the app sets before the load ends must stay, even if it equals the placeholder's value.
  for (const key of SAMPLING) trap(texture, key, { set: () => watcher.samplingAssigned(key) });

  // Three reads a normal map's format when it compiles a material, and never again. A material
  // that was drawn before the map had loaded takes Z from blue, so the map must have one.
  trap(texture, 'format', { onRead: () => watcher.formatRead() });

  // Every renderer asks for this when an upload has ended.
  trap(texture, 'onUpdate', {
    onRead() {
      if (uploading === texture.source) watcher.uploaded();
      endUpload();
    },
  });

  // True would have Three replace our levels, or blacken a short chain. But it copies this and our
  // filter to the cube that it makes of a panorama, which is black if this is false.
  trap(texture, 'type', {});
  trap(texture, 'generateMipmaps', {
    get(stored) {
      if ('isCubeTexture' in texture || 'isCompressedArrayTexture' in texture) return false;
      return texture.mipmaps.length === 0 ? stored : isBecomingCube(texture);
    },
  });
}
