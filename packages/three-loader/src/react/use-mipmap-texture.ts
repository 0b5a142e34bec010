import type { BakedMipmaps } from '@mipwright/core';
import { loading, usages } from '@mipwright/core/internal';
import { useThree } from '@react-three/fiber';
import { useEffect, useMemo } from 'react';
import { type DataTexture, DefaultLoadingManager } from 'three';
import { preloaded } from '../load/cache.js';
import { MipmapLoader } from '../loader.js';
import type { MipmapLoaderOptions } from '../options.js';
import { kindOfSlot } from '../upgrade/slots.js';
import { keyOf, SuspenseCache } from './suspend.js';

/** A URL or a baked import. */
export type TextureAddress = string | URL | BakedMipmaps;

/** One address, a list of them, or one for each key. */
export type TextureInput =
  TextureAddress | readonly TextureAddress[] | Record<string, TextureAddress>;

/** The textures, in the shape that their addresses were given in. */
export type TexturesOf<Input> = Input extends TextureAddress
  ? DataTexture
  : { -readonly [Key in keyof Input]: DataTexture };

const textures = new SuspenseCache<DataTexture>();
/** By URL, until the texture is first used. */
const downloads = new Map<string, Promise<ArrayBuffer | undefined>>();
const usedUrls = new Set<string>();

function isAddress(input: TextureInput): input is TextureAddress {
  return Object(input) !== input || input instanceof URL || 'levelCount' in Object(input);
}

function entriesOf(input: TextureInput): [key: string, address: TextureAddress][] {
  return isAddress(input) ? [['', input]] : Object.entries(input);
}

function resolvedUrl(address: TextureAddress): string {
  return DefaultLoadingManager.resolveURL(loading.urlOf(address));
}

/** A `preset` or an `alphaTest` that is given for a whole set of maps is meant for its colour. */
function optionsFor(key: string, given: MipmapLoaderOptions): MipmapLoaderOptions {
  const options = { ...given, resize: given.resize ?? (given.compress ? undefined : 'none') };
  const kind = kindOfSlot(key);
  if (!kind || kind === 'color') return options;
  // No other slot's shader works out the Z that compressed normals would lose.
  const preset = given.compress && key !== 'normalMap' ? 'data' : kind;
  return { ...options, ...usages.buildOptionsOf({ kind: preset }), preset };
}

async function load(loader: MipmapLoader, address: TextureAddress): Promise<DataTexture> {
  const url = resolvedUrl(address);
  const file = await downloads.get(url);
  downloads.delete(url);
  usedUrls.add(url);
  if (file) preloaded.set(url, file);
  // A load looks in the cache before it returns.
  const loaded = loader.loadAsync(address);
  preloaded.delete(url);
  return loaded;
}

function useTextures<const Input extends TextureInput>(
  input: Input,
  options: MipmapLoaderOptions = {},
): TexturesOf<Input> {
  const renderer = useThree((state) => state.gl);
  const invalidate = useThree((state) => state.invalidate);
  const onRebuild: MipmapLoaderOptions['onRebuild'] = (error) => {
    invalidate();
    options.onRebuild?.(error);
  };
  const entries = entriesOf(input);
  // All start before any is waited for.
  const loads = entries.map(([key, address]) => {
    const own = optionsFor(key, options);
    return textures.get(renderer, keyOf(resolvedUrl(address), own), () =>
      load(new MipmapLoader(renderer).withOptions({ ...own, onRebuild }), address),
    );
  });
  const loaded = loads.map((each) => each.read());

  const identity = keyOf(
    entries.map(([key]) => key),
    loaded.map(({ id }) => id),
  );
  const result = useMemo(() => {
    if (isAddress(input)) return loaded[0];
    return Array.isArray(input)
      ? loaded
      : Object.fromEntries(entries.map(([key], i) => [key, loaded[i]]));
  }, [identity]);
  useEffect(() => {
    // Or a texture would be uploaded only when it first comes into view.
    for (const texture of loaded) renderer.initTexture(texture);
  }, [identity]);
  return result as TexturesOf<Input>;
}

/** Starts the downloads. The levels depend on the renderer, so they are built on first use. */
function preload(input: TextureInput, _options?: MipmapLoaderOptions): void {
  // A server has nothing to draw.
  if (typeof document === 'undefined') return;
  for (const [, address] of entriesOf(input)) {
    const url = resolvedUrl(address);
    if (downloads.has(url) || usedUrls.has(url)) continue;
    const download = fetch(url).then((response) =>
      response.ok ? response.arrayBuffer() : undefined,
    );
    // The load itself will try again, and say what is wrong.
    downloads.set(
      url,
      download.catch(() => undefined),
    );
  }
}

/**
 * drei's `useTexture`, with our levels, for URLs and baked imports. It suspends until they have
 * loaded. A key that names a material slot gives that texture's preset. An image keeps its size
 * unless `resize` is set. `useMipmapTexture.preload` starts the downloads early.
 *
 * @example
 * const maps = useMipmapTexture({ map: '/wall.jpg', normalMap: '/wall_n.jpg' }, { compress: true });
 * return <meshStandardMaterial {...maps} />;
 */
export const useMipmapTexture = Object.assign(useTextures, { preload });
