import type { MipChain } from '@mipwright/core';
import normalMapUrl from '../generated/metal_normal.png';
import { colorSpaceOf, NORMAL_MAP_NAME, optionsOf, type Settings } from './settings';
import { Source } from './source';

/** All the pixels that a comparison draws. */
export interface Build {
  /** The source as it is. */
  plain: MipChain;
  chain: MipChain;
  milliseconds: number;
  /** For the metal scene. */
  normals?: MipChain;
}

let normalMap: Source | undefined;

export async function build(
  source: Source,
  settings: Settings,
  signal: AbortSignal,
): Promise<Build> {
  if (settings.layout === 'array' && settings.scene !== 'tiles')
    throw new Error('Only the tiles scene draws an array. Choose that scene, or layout=volume.');
  const options = optionsOf(settings);
  if (options.normalMap) options.normalMap = normalMapUrl;

  const plain = await source.decode(colorSpaceOf(settings));
  const start = performance.now();
  const chain = await source.build(options, signal);
  const milliseconds = performance.now() - start;
  if (settings.scene !== 'metal') return { plain, chain, milliseconds };

  normalMap ??= await Source.download(NORMAL_MAP_NAME, normalMapUrl, source.maxSize);
  return { plain, chain, milliseconds, normals: await normalMap.decode('linear') };
}
