// Gives an ordinary Texture our levels without replacing it, and makes it ordinary again as soon as
// the app changes anything that they were built from.
import type { GpuChain } from '@mipwright/core/internal';
import { LinearFilter, NearestFilter, Texture, UVMapping } from 'three';
import { WeakList } from '../memory/weak-list.js';
import { deriveSource, type TextureSource, trapUpgraded, watchImage } from '../texture/traps.js';

export type Image = HTMLImageElement | ImageBitmap;

/** The levels that were made of one image, for the textures that share its source. */
export interface Upgrade {
  chain: Omit<GpuChain, 'levels'>;
  mipmaps: object[];
  bytes: number;
  /** Tells whether another call asks for the same levels. */
  recipe: string;
  /** Of the textures, when the levels were made. */
  settings: string;
  source: TextureSource;
}

type Replaced = Pick<Texture, 'source' | 'mipmaps' | 'format' | 'generateMipmaps'>;

interface Applied {
  upgrade: Upgrade;
  original: Replaced;
  removeTraps(): void;
}

const applied = new WeakMap<Texture, Applied>();
const texturesOfSource = new WeakMap<TextureSource, WeakList<Texture>>();

export function upgradeOf(texture: Texture): Upgrade | undefined {
  return applied.get(texture)?.upgrade;
}

/** The fields that we replace, as the app had them. */
export function originalOf(texture: Texture): Replaced {
  return applied.get(texture)?.original ?? texture;
}

export function usesMipmaps(texture: Texture): boolean {
  const { minFilter } = texture;
  return (
    originalOf(texture).generateMipmaps && minFilter !== NearestFilter && minFilter !== LinearFilter
  );
}

/** All that the levels depend on, but for the pixels. An element may be given a new `src`. */
export function settingsOf(texture: Texture): string {
  const { flipY, premultiplyAlpha, colorSpace, mapping, magFilter, type, internalFormat } = texture;
  const file = (texture.image as HTMLImageElement | null)?.src;
  const isPlain = mapping === UVMapping && magFilter !== NearestFilter;
  const flags = [
    flipY,
    premultiplyAlpha,
    colorSpace,
    isPlain,
    type,
    internalFormat,
    usesMipmaps(texture),
  ];
  return `${flags}${file}`;
}

/** Its GPU copies are made again when it is next drawn. Textures that share them keep theirs. */
function dropGpuCopies(texture: Texture): void {
  texture.dispose();
  Object.assign(texture, { version: texture.version + 1 });
}

function forget(texture: Texture): void {
  const state = applied.get(texture);
  if (!state) return;
  applied.delete(texture);
  state.removeTraps();
  Object.assign(texture, state.original);
  texturesOfSource.get(state.original.source)?.delete(texture);
}

function restore(texture: Texture): void {
  if (!applied.has(texture)) return;
  dropGpuCopies(texture);
  forget(texture);
}

function membersOf(source: TextureSource): WeakList<Texture> {
  const known = texturesOfSource.get(source);
  if (known) return known;
  const members = new WeakList<Texture>();
  texturesOfSource.set(source, members);
  watchImage(source, () => members.items.forEach(restore));
  return members;
}

function apply(texture: Texture, upgrade: Upgrade, original: Replaced): void {
  const { chain, mipmaps, source } = upgrade;
  const format = chain.gpuFormat.gl ?? original.format;
  Object.assign(texture, { source, mipmaps: [...mipmaps], format, generateMipmaps: false });
  const hasChanged = () => settingsOf(texture) !== upgrade.settings;
  const removeTraps = trapUpgraded(texture, {
    size: { width: chain.width, height: chain.height },
    isBlocks: chain.gpuFormat.blockSide > 1,
    replacing: () => restore(texture),
    // Our upload came early, so a new sampler would otherwise wait for `needsUpdate`.
    changed: () => (hasChanged() ? restore(texture) : dropGpuCopies(texture)),
    updated: () => hasChanged() && restore(texture),
  });
  applied.set(texture, { upgrade, original, removeTraps });
  membersOf(original.source).add(texture);
}

let isTextureExtended = false;

/**
 * `copy` would take our levels without the flag that says what they are, and `toJSON` their format
 * without the levels. An app may copy into any texture, so these go on Three's own class.
 */
function extendTexture(): void {
  if (isTextureExtended) return;
  isTextureExtended = true;
  const { copy, toJSON } = Texture.prototype;
  Texture.prototype.copy = function (this: Texture, from) {
    const state = applied.get(from);
    if (from !== this) restore(this);
    if (!state || from === this) return copy.call(this, from);
    const { version } = from.source;
    copy.call(this, from);
    // A newer source would be uploaded again, where WebGLRenderer can share what it has.
    Object.assign(from.source, { version });
    const original = { ...state.original, mipmaps: [] };
    if (this.constructor === from.constructor) apply(this, state.upgrade, original);
    else Object.assign(this, original);
    return this;
  };
  Texture.prototype.toJSON = function (this: Texture, meta) {
    const json = toJSON.call(this, meta);
    const { format, generateMipmaps } = originalOf(this);
    return Object.assign(json, { format, generateMipmaps });
  };
}

/**
 * Plain levels are images of the original's kind, so that each renderer flips and premultiplies
 * them just as it did the original.
 */
async function mipmapsOf({ levels, gpuFormat }: GpuChain, image: Image): Promise<object[]> {
  if (gpuFormat.blockSide > 1) return levels;
  const images = levels.map(({ data, width, height }) => {
    const bytes = new Uint8ClampedArray(data.buffer as ArrayBuffer, data.byteOffset, data.length);
    return new ImageData(bytes, width, height);
  });
  if (!(image instanceof ImageBitmap)) return images;
  const exactly = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' } as const;
  return Promise.all(images.map((level) => createImageBitmap(level, exactly)));
}

export async function createUpgrade(
  texture: Texture,
  built: GpuChain,
  fields: Pick<Upgrade, 'bytes' | 'recipe' | 'settings'>,
): Promise<Upgrade> {
  const { levels, ...chain } = built;
  // A source of its own, since clones that we do not take still share the old one.
  const source = deriveSource(originalOf(texture).source);
  return { ...fields, chain, source, mipmaps: await mipmapsOf(built, texture.image as Image) };
}

/** Frees the texture's present copies on the GPU. */
export function applyUpgrade(texture: Texture, upgrade: Upgrade): void {
  extendTexture();
  dropGpuCopies(texture);
  forget(texture);
  const { source, mipmaps, format, generateMipmaps } = texture;
  apply(texture, upgrade, { source, mipmaps, format, generateMipmaps });
}
