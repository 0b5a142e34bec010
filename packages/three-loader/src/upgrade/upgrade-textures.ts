import { MipmapError } from '@mipwright/core';
import { loading, messageOf } from '@mipwright/core/internal';
import type { Texture } from 'three';
import { checkRenderer, deviceOf, initialise, type Renderer } from '../renderer.js';
import { levelsOf } from '../texture/mipmap-texture.js';
import { fitBudget } from './budget.js';
import { footprintOf, ownsGpuCopy, whyLeft } from './describe.js';
import { upgradeImage } from './image-textures.js';
import { originalOf, upgradeOf } from './in-place.js';
import { type Candidate, type Job, planJobs, usageOf } from './jobs.js';
import { originOf, upgradeLoaded } from './loader-textures.js';
import {
  parseSelection,
  parseUpgradeOptions,
  type TextureUse,
  type UpgradeOptions,
} from './options.js';
import {
  forEachPaced,
  holdBack,
  release,
  uploadQueue,
  wasDrawn,
  watchDisposals,
} from './pacing.js';
import { findSlots, type Root, type Slot } from './slots.js';

/** What became of one texture. */
export interface UpgradedTexture {
  texture: Texture;
  name: string;
  use: TextureUse;
  /** As it is now: `bc7`, `astc`, `bc5`, `eac_rg11`, `bc1`, `etc2`, `rgba8` or another. */
  format: string;
  width: number;
  height: number;
  /** Of GPU memory. It is 0 for a texture that shares the copy of one listed earlier. */
  bytesBefore: number;
  bytesAfter: number;
  /** Why this call left it as it was. */
  skipped?: string;
}

/** What `upgradeTextures` did. The totals count every texture found, taken or not. */
export interface UpgradeReport {
  bytesBefore: number;
  bytesAfter: number;
  textures: UpgradedTexture[];
}

const UNKNOWN_USE =
  "Its use is unknown: a ShaderMaterial's uniform or a node holds it. Return options for it from select.";

/** Calls run one after another, since two may be given the same texture. */
let lastCall: Promise<unknown> = Promise.resolve();

function useOf(texture: Texture, slots: Slot[]): TextureUse {
  return slots.every((slot) => slot.usage) ? usageOf(texture, slots).kind : 'unknown';
}

function nameOf({ name, image }: Texture): string {
  const url = (image as HTMLImageElement | null)?.src ?? '';
  return name || (/^(blob|data):/.test(url) ? '' : (url.split(/[?#]/)[0].split('/').pop() ?? ''));
}

/** The textures to take. The others get their reason in `skipped`. */
function chooseCandidates(
  found: Map<Texture, Slot[]>,
  { select }: UpgradeOptions,
  skipped: Map<Texture, string>,
): Candidate[] {
  // A clone draws from the copy that another has uploaded.
  const drawnSources = new Set(
    [...found.keys()].filter(wasDrawn).map((each) => originalOf(each).source),
  );
  return [...found].flatMap(([texture, slots]) => {
    const use = useOf(texture, slots);
    let why = whyLeft(texture, slots);
    const selected = why ? undefined : select?.(texture, use);
    if (selected === false) why = 'select returned false for it.';
    else if (use === 'unknown' && !selected) why ??= UNKNOWN_USE;
    if (why) {
      skipped.set(texture, why);
      return [];
    }
    const selection = parseSelection(Object(selected || {}));
    return { texture, slots, selection, wasDrawn: drawnSources.has(originalOf(texture).source) };
  });
}

/** Equal for jobs that give the same levels of one image. */
function recipeOf({ info, request }: Job): string {
  const { sizes, format } = loading.planPixels(info, request);
  const { maxSize, ...options } = request.options;
  const compress = format.blockSide > 1 && request.compress;
  return JSON.stringify([sizes[0], format.name, compress, request.keepsLevels, options]);
}

/** Of one of the loader's textures, which already has our levels. */
function changesNothing({ info, request, candidates: [{ texture }] }: Job): boolean {
  if (!request.keepsLevels || originOf(texture)?.recipe) return false;
  const { firstLevel, format } = loading.planPixels(info, request);
  return firstLevel === 0 && format.blockSide === 1;
}

async function runJobs(
  jobs: Job[],
  renderer: Renderer,
  { onProgress, signal }: UpgradeOptions,
  skipped: Map<Texture, string>,
): Promise<void> {
  const textures = jobs.flatMap((job) => job.candidates.map(({ texture }) => texture));
  const { disposed, stop } = watchDisposals(textures);
  const enqueue = uploadQueue();
  const texelsOf = ({ info }: Job) => info.width * info.height;
  let loaded = 0;

  async function run(job: Job): Promise<void> {
    const recipe = recipeOf(job);
    const [{ texture: first }] = job.candidates;
    const building = levelsOf(first)
      ? upgradeLoaded(first, job.request, recipe, signal)
      : upgradeImage(job, recipe, signal);
    for (const { texture, slots } of job.candidates) {
      try {
        const apply = await building;
        await enqueue(texelsOf(job), () => {
          if (signal?.aborted) return;
          const isInUse = !disposed.has(texture);
          release(texture);
          apply(texture);
          // Three reads a normal map's format only when it compiles a material.
          for (const { material, rebuildsZ } of slots)
            if (material && rebuildsZ) material.needsUpdate = true;
          if (isInUse) renderer.initTexture(texture);
        });
      } catch (error) {
        release(texture);
        skipped.set(texture, `It could not be upgraded: ${messageOf(error)}`);
      }
      if (signal?.aborted) return;
      const progress = { lengthComputable: true, loaded: ++loaded, total: textures.length };
      onProgress?.(new ProgressEvent('progress', progress));
    }
  }

  await forEachPaced(jobs, texelsOf, async (job) =>
    signal?.aborted ? undefined : run(job),
  ).finally(stop);
}

async function upgrade(
  found: Map<Texture, Slot[]>,
  candidates: Candidate[],
  renderer: Renderer,
  options: UpgradeOptions,
  skipped: Map<Texture, string>,
): Promise<UpgradeReport> {
  await initialise(renderer);
  const device = deviceOf(renderer);
  const sharesCopies = 'capabilities' in renderer;
  const textures = [...found.keys()];
  const measure = () =>
    ownsGpuCopy(textures, sharesCopies).map((ownsCopy, i) => {
      const footprint = footprintOf(textures[i], device.maxSize);
      return ownsCopy ? footprint : { ...footprint, bytes: 0 };
    });
  const before = measure();

  let jobs = planJobs(candidates, options, device);
  if (options.budget !== undefined) jobs = fitBudget(jobs, options.budget, sharesCopies);
  const isNew = (job: Job) => {
    const recipe = recipeOf(job);
    const isDone = ({ texture }: Candidate) =>
      (upgradeOf(texture) ?? originOf(texture))?.recipe === recipe;
    if (!job.candidates.every(isDone) && !changesNothing(job)) return true;
    for (const { texture } of job.candidates) skipped.set(texture, 'It is already upgraded.');
    return false;
  };
  await runJobs(jobs.filter(isNew), renderer, options, skipped);

  const rows = measure().map(({ bytes, ...footprint }, i): UpgradedTexture => {
    const texture = textures[i];
    const use = useOf(texture, found.get(texture) ?? []);
    const row = {
      texture,
      name: nameOf(texture),
      use,
      ...footprint,
      bytesBefore: before[i].bytes,
      bytesAfter: bytes,
    };
    return skipped.has(texture) ? { ...row, skipped: skipped.get(texture) } : row;
  });
  const total = (key: 'bytesBefore' | 'bytesAfter') => rows.reduce((sum, row) => sum + row[key], 0);
  return { bytesBefore: total('bytesBefore'), bytesAfter: total('bytesAfter'), textures: rows };
}

/**
 * Gives the textures of a scene that has loaded better levels and a quarter of the GPU memory, in
 * place, whatever loaded them. Each is built for the slots that hold it.
 *
 * A texture that has been drawn keeps its picture until the new one is ready. One that has not is
 * blank until then, so that its plain copy never reaches the GPU. If the app later changes its
 * image, row order, colour space or use of mipmaps, it becomes an ordinary texture again. A second
 * call takes only what is new, or what new options change.
 *
 * @example
 * const { bytesBefore, bytesAfter } = await upgradeTextures(gltf.scene, renderer);
 */
export async function upgradeTextures(
  root: Root,
  renderer: Renderer,
  options?: UpgradeOptions,
): Promise<UpgradeReport> {
  const parsed = parseUpgradeOptions(options);
  const found = findSlots(root);
  if (!checkRenderer(renderer)) {
    throw new MipmapError('invalid-option', 'Pass the renderer: upgradeTextures(root, renderer).');
  }
  const skipped = new Map<Texture, string>();
  const candidates = chooseCandidates(found, parsed, skipped);
  const undrawn = candidates.filter((each) => !each.wasDrawn).map(({ texture }) => texture);
  undrawn.forEach(holdBack);
  const call = lastCall.then(() => upgrade(found, candidates, renderer, parsed, skipped));
  lastCall = call.then(
    () => {},
    () => {},
  );
  return loading.untilAborted(call, parsed.signal).finally(() => undrawn.forEach(release));
}
