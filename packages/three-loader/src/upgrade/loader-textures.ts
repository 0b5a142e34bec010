// MipmapLoader's own textures. Their plain levels stand for the image.
import {
  type ChainInfo,
  type GpuChain,
  loading,
  type PixelsRequest,
  type Usage,
} from '@mipwright/core/internal';
import type { Texture } from 'three';
import type { Rebuilder } from '../memory/pixel-keeper.js';
import { levelsOf, replaceLevels } from '../texture/mipmap-texture.js';
import { SharedLevels } from '../texture/shared-levels.js';
import { createSource } from '../texture/traps.js';
import { compressedByUpgrade } from './describe.js';

/** What the loader first gave a texture. Every upgrade starts from this. */
interface Origin {
  info: ChainInfo & { levelCount: number };
  /** What its levels were built for, if they are of an image and nobody said. */
  assumedKind: Usage['kind'] | undefined;
  chain(): GpuChain | Promise<GpuChain>;
  /** Of the upgrade that the texture has now. */
  recipe?: string;
}

/** By the rebuilder of upgraded levels, which both row orders share. */
const origins = new WeakMap<Rebuilder, Origin>();

/** `undefined` for a texture that is not the loader's. */
export function originOf(texture: Texture): Origin | undefined {
  const levels = levelsOf(texture);
  if (!levels) return undefined;
  const { outline, rebuilder } = levels;
  const known = rebuilder && origins.get(rebuilder);
  if (known) return known;
  // Levels that are to be freed must not be kept from here.
  const kept = rebuilder ? undefined : levels.chain;
  const { usage, loadedFrom, tiles, premultiplied } = outline;
  const isGuessed = usage.isAssumed && loadedFrom === 'image' && !tiles && !premultiplied;
  return {
    info: { ...outline, levelCount: outline.levels.length },
    assumedKind: isGuessed ? usage.kind : undefined,
    chain: () => kept ?? (rebuilder as Rebuilder).rebuild(outline.flipY),
  };
}

/** Builds the levels, and gives the step that puts them on a texture. */
export async function upgradeLoaded(
  texture: Texture,
  request: PixelsRequest,
  recipe: string,
  signal: AbortSignal | undefined,
): Promise<(member: Texture) => void> {
  const origin = originOf(texture) as Origin;
  const before = levelsOf(texture) as SharedLevels;
  const build = async (flipY: boolean, until?: AbortSignal) =>
    loading.reloadChain(
      await origin.chain(),
      { ...request, device: { ...request.device, flipY } },
      until,
    );
  const rebuilder: Rebuilder = {
    url: texture.name || 'A texture',
    renderer: undefined,
    keepPixels: true,
    onRebuild: undefined,
    ...before.rebuilder,
    rebuild: build,
  };
  origins.set(rebuilder, { ...origin, recipe });
  compressedByUpgrade.add(rebuilder);
  const levels = new SharedLevels(
    await build(before.outline.flipY, signal),
    createSource(),
    rebuilder,
  );
  return (member) => replaceLevels(member, levels);
}
