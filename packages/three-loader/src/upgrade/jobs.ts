// Groups the textures that can share one set of levels, and says how to build each set.
import type { MipmapOptions } from '@mipwright/core';
import { type ChainInfo, type PixelsRequest, type Usage, usages } from '@mipwright/core/internal';
import { SRGBColorSpace, type Texture } from 'three';
import { wrapOf } from '../constants.js';
import type { RendererDevice } from '../renderer.js';
import { levelsOf } from '../texture/mipmap-texture.js';
import { sizeOfImage } from './describe.js';
import { originalOf, settingsOf, upgradeOf, usesMipmaps } from './in-place.js';
import { originOf } from './loader-textures.js';
import type { Selection, UpgradeOptions } from './options.js';
import type { Slot } from './slots.js';

/** A texture that is to be taken. */
export interface Candidate {
  texture: Texture;
  slots: Slot[];
  selection: Selection;
  /** A renderer may hold a copy of it, and a material a shader for its format. */
  wasDrawn: boolean;
}

export interface Job {
  candidates: Candidate[];
  /** Of the pixels that the levels are made from. */
  info: ChainInfo & { levelCount: number };
  request: PixelsRequest;
}

/** Colour or data follows the texture's own colour space, so that its brightness never changes. */
export function usageOf(texture: Texture, slots: Slot[]): Usage {
  const known = slots.map((slot): Usage => slot.usage ?? { kind: 'data' });
  const usage = { ...known.reduce(usages.mergeUsages), wrap: wrapOf(texture) };
  const isSrgb = texture.colorSpace === SRGBColorSpace;
  if (usage.kind === 'cutout' && !(isSrgb && usage.isMask)) return usage;
  if (isSrgb) return { kind: 'color', hasOpacity: usage.hasOpacity, wrap: usage.wrap };
  return usage.kind === 'color' ? { ...usage, kind: 'data' } : usage;
}

function infoOfImage(image: unknown): Job['info'] {
  const { width, height } = sizeOfImage(image);
  return {
    width,
    height,
    depth: 1,
    levelCount: 1,
    format: 'rgba',
    type: 'unsigned_byte',
    colorSpace: 'srgb',
    premultiplied: false,
    flipY: false,
    wrap: 'clamp',
    sourceWidth: width,
    sourceHeight: height,
  };
}

/** Two channels need a new shader, and we cannot reach every material that has drawn a texture. */
function canDropZ({ texture, slots, wasDrawn }: Candidate): boolean {
  const format = (upgradeOf(texture)?.chain ?? levelsOf(texture)?.outline)?.gpuFormat.format;
  const hasShaderForIt = !wasDrawn || format === 'rg';
  return (
    hasShaderForIt && texture.colorSpace !== SRGBColorSpace && slots.every((slot) => slot.rebuildsZ)
  );
}

function jobFor(candidates: Candidate[], options: UpgradeOptions, device: RendererDevice): Job {
  const [{ texture, selection }] = candidates;
  const { compress = options.compress ?? true, ...selected } = selection;
  const slot = candidates
    .map((each) => usageOf(each.texture, each.slots))
    .reduce(usages.mergeUsages);
  const isStated = selected.preset !== undefined || selected.normal !== undefined;
  const colorSpace = texture.colorSpace === SRGBColorSpace ? 'srgb' : 'linear';
  const implied: MipmapOptions = isStated
    ? { wrap: slot.wrap }
    : { ...usages.buildOptionsOf(slot), colorSpace };
  const { maxSize, filter, worker, createWorker } = options;
  const levels = usesMipmaps(texture) || levelsOf(texture) ? undefined : 1;
  const building = { ...implied, maxSize, filter, levels, ...selected };
  const changesAlpha = 'alpha' in selected || 'alphaTest' in selected;
  const usage = isStated || changesAlpha ? usages.usageOfOptions(building) : slot;
  const rebuildsZ = device.rebuildsZ && candidates.every(canDropZ);

  const origin = originOf(texture);
  const wasMistaken = (origin?.assumedKind ?? usage.kind) !== usage.kind;
  const isChosen = filter !== undefined || Object.keys(selected).some((key) => key !== 'maxSize');
  const request: PixelsRequest = {
    options: building,
    // Levels that were baked, or built for a stated use, are already as the app wants them.
    keepsLevels: origin && !wasMistaken && !isChosen,
    compress,
    usage,
    device: { ...device, rebuildsZ },
    worker,
    createWorker,
  };
  return { candidates, info: origin?.info ?? infoOfImage(texture.image), request };
}

export function planJobs(all: Candidate[], options: UpgradeOptions, device: RendererDevice): Job[] {
  const groupsOfSource = new Map<object, Map<string, Candidate[]>>();
  for (const candidate of all) {
    const { texture, selection } = candidate;
    const { source } = originalOf(texture);
    const groups = groupsOfSource.get(source) ?? new Map<string, Candidate[]>();
    const key = settingsOf(texture) + JSON.stringify(selection);
    groupsOfSource.set(source, groups.set(key, [...(groups.get(key) ?? []), candidate]));
  }
  return [...groupsOfSource.values()]
    .flatMap((groups) => [...groups.values()])
    .map((candidates) => jobFor(candidates, options, device));
}
