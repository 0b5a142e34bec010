import type { MipChain } from '@mipwright/core';
import type { Texture, WebGLRenderer } from 'three';
import normalMapUrl from '../generated/metal_normal.png';
import {
  colorSpaceOf,
  compressOptionsOf,
  NORMAL_MAP_NAME,
  optionsOf,
  type Settings,
} from './settings';
import { Source } from './source';

/** All the pixels that a comparison draws. */
export interface Build {
  /** The source as it is. */
  plain: MipChain;
  chain: MipChain;
  /** The chain as the loader compresses it, if it was asked to and could. */
  blocks?: Texture;
  milliseconds: number;
  /** For the metal scene. */
  normals?: MipChain;
}

let normalMap: Source | undefined;

export async function build(
  source: Source,
  settings: Settings,
  renderer: WebGLRenderer,
  signal: AbortSignal,
): Promise<Build> {
  if (settings.layout === 'array' && settings.scene !== 'tiles')
    throw new Error('Only the tiles scene draws an array. Choose that scene, or layout=volume.');
  const options = optionsOf(settings);
  if (options.normalMap) options.normalMap = normalMapUrl;

  const plain = await source.decode(colorSpaceOf(settings));
  let start = performance.now();
  const chain = await source.build(options, signal);
  let blocks: Texture | undefined;
  if (settings.compress !== 'false') {
    // The loader does all the work again, so its time is the one that an app would see.
    start = performance.now();
    blocks = await source.compress(
      { ...options, ...compressOptionsOf(settings) },
      renderer,
      signal,
    );
  }
  const milliseconds = performance.now() - start;
  if (settings.scene !== 'metal') return { plain, chain, blocks, milliseconds };

  normalMap ??= await Source.download(NORMAL_MAP_NAME, normalMapUrl, source.maxSize);
  return { plain, chain, blocks, milliseconds, normals: await normalMap.decode('linear') };
}
