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
  flipYForRenderer(): boolean;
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
  /** Called before the value changes. */
  onChange?(): void;
  set?(value: T): void;
}

/** The source that a renderer is uploading just now. */
let uploading: TextureSource | undefined;
/** The two trapped properties that were last read, of any texture. */
let lastReads: [string, string] = ['', ''];

/** Gives a function that removes the trap. */
function trap<O extends object, K extends keyof O & string>(object: O, key: K, on: Trap<O[K]>) {
  let stored = object[key];
  let isRemoved = false;
  Object.defineProperty(object, key, {
    get() {
      on.onRead?.();
      const value = on.get ? on.get(stored) : stored;
      lastReads = [lastReads[1], key];
      return value;
    },
    set(value) {
      if (value !== stored) on.onChange?.();
      // That may have removed the trap.
      if (isRemoved) object[key] = value;
      else stored = value;
      on.set?.(value);
    },
  });
  return () => {
    isRemoved = true;
    Object.defineProperty(object, key, { value: stored, writable: true });
  };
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
  trap(texture, 'flipY', {
    get: watcher.flipYForRenderer,
    set: (on) => watcher.flipYAssigned(Boolean(on)),
  });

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
      if (Reflect.get(texture, 'isCompressedCubeTexture') || 'layerUpdates' in texture)
        return false;
      return texture.mipmaps.length === 0 ? stored : isBecomingCube(texture);
    },
  });
}

/** Assigning `image` to any texture of this source must end the upgrades of them all. */
export function watchImage(source: TextureSource, onChange: () => void): void {
  trap(source, 'data', { onChange });
}

/** The sources of upgraded textures that USDZExporter is about to export. */
const exported = new WeakSet<TextureSource>();

/** A source with the same image, whose copy on the GPU is its own. */
export function deriveSource(original: TextureSource): TextureSource {
  const source: TextureSource = Object.create(original, {
    version: { value: 1, writable: true, enumerable: true },
    // USDZExporter alone reads this. It then refuses a compressed texture, though ours has an image.
    id: {
      get() {
        exported.add(source);
        return (original as { id?: number }).id;
      },
    },
  });
  return source;
}

export interface UpgradeWatcher {
  /** Of level 0. */
  size: { width: number; height: number };
  isBlocks: boolean;
  /** The app is about to assign a field that we have replaced. */
  replacing(): void;
  /** The app has changed a setting that an upload reads. */
  changed(): void;
  updated(): void;
}

const REPLACED = ['source', 'mipmaps', 'format', 'generateMipmaps'] as const;
const UPLOAD_SETTINGS = [
  ...SAMPLING,
  ...(['flipY', 'premultiplyAlpha', 'minFilter', 'magFilter', 'anisotropy'] as const),
  ...(['mapping', 'type', 'internalFormat'] as const),
];

/** For an ordinary Texture that has our levels. Gives a function that removes the traps. */
export function trapUpgraded(texture: Texture, watcher: UpgradeWatcher): () => void {
  const { source } = texture;
  const beforeUpload = () => exported.delete(source);
  const removers = [
    // The app means its own image and levels by these, so ours go first.
    ...REPLACED.map((key) => trap(texture, key, { onChange: watcher.replacing })),
    // The levels may depend on these, and a GPU copy does.
    ...UPLOAD_SETTINGS.map((key) => {
      let before: unknown = texture[key];
      return trap(texture, key, {
        set(value) {
          if (value !== before) watcher.changed();
          before = value;
        },
      });
    }),
    // WebGLRenderer reads this before each upload, and WebGPURenderer `images`.
    trap(texture, 'unpackAlignment', { onRead: beforeUpload }),
  ];
  const added: PropertyDescriptorMap = {
    // WebGPURenderer sizes a texture by the first of these, or else by `image`, which stays whole.
    images: {
      get() {
        beforeUpload();
        return [watcher.size];
      },
    },
    ...(watcher.isBlocks && { isCompressedTexture: { get: () => !exported.has(source) } }),
    // An <img> that was given a new `src` is announced in no other way.
    needsUpdate: {
      set(value: boolean) {
        watcher.updated();
        Reflect.set(Object.getPrototypeOf(texture), 'needsUpdate', value, texture);
      },
    },
  };
  for (const [key, descriptor] of Object.entries(added)) {
    Object.defineProperty(texture, key, { ...descriptor, configurable: true });
  }
  return () => {
    for (const remove of removers) remove();
    for (const key of Object.keys(added)) Reflect.deleteProperty(texture, key);
  };
}
