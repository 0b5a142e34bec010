// Carries out an upload's plan on a chain's pixels.

import { type BlockFormat, type BlockHints, encodeLevel } from '../blocks/encode-level.js';
import { convertChain, fitChain } from '../chain.js';
import { flipInPlace } from '../pixels/flip-in-place.js';
import type { PixelType } from '../pixels/formats.js';
import { freeUnused } from '../pixels/free.js';
import type { MipChain, MipLevel } from '../types.js';
import { looksLikeRgNormals } from '../usage/guess.js';
import type { Usage } from '../usage/usage.js';
import { warnOnce } from '../warnings.js';
import { multiplyByAlpha, toPlainColor, toSrgbBytes, toSrgbProduct } from './color.js';
import { contentOf } from './content.js';
import type { GpuFormat } from './formats.js';
import {
  planUpload,
  sizeLimitOf,
  type Upload,
  type UploadPlan,
  withoutCompression,
} from './plan-upload.js';
import { rebuildZ } from './rebuild-z.js';

export type Picture = HTMLImageElement | HTMLCanvasElement | OffscreenCanvas;

/** Levels as the GPU takes them: each holds blocks of `gpuFormat`. */
export interface GpuChain extends MipChain {
  gpuFormat: GpuFormat;
  usage: Usage;
  /** The type that the levels were built or stored in. */
  builtType: PixelType;
  /** An engine's transcoder made the levels, so no rebuild can flip or reduce them. */
  isTranscoded?: boolean;
  /** What kind of file a loader read. */
  loadedFrom?: 'image' | 'baked';
  /** Level 0 was resampled, and no option of the load asked for that. */
  isResizedByDefault?: boolean;
  /**
   * Where the browser hides pixels: the upright image, or a cube's six, for the engine to upload as
   * it does its own. The one level is then a size alone, and `flipY` is yet to be applied.
   */
  pictures?: Picture[];
}

/** The public chain of a GPU chain that holds pixels. */
export function pixelsOf({ gpuFormat, usage, builtType, ...chain }: GpuChain): MipChain {
  return chain;
}

function warnOfLostZ(): void {
  warnOnce(
    'rg-normals',
    'A texture of two channels gets blue 0 here, which draws black as a normal map. ' +
      "If it is one, load it with preset: 'normal', or bake it without format=rg. " +
      "If it is not, load it with preset: 'data'.",
  );
}

/** A wider type holds linear light, unless it holds data. */
function toBytes(chain: MipChain, { kind }: Usage): MipChain {
  if (chain.type === 'unsigned_byte') return chain;
  if (kind === 'color' || kind === 'cutout') return toSrgbBytes(chain);
  return convertChain(chain, { format: 'rgba', type: 'unsigned_byte' }, chain.flipY);
}

/** One step from a chain to the next. Levels that need no change are shared. */
type Step = (chain: MipChain) => MipChain;

function stepsToDeviceColor(built: MipChain, { usage, device }: Upload): Step[] {
  const { alpha, needsBytes } = device;
  if (!alpha) return [];
  // The engine would upload the source of these levels as it is.
  if (built.alpha === 'premultiplied-srgb') return [toSrgbProduct];
  const steps: Step[] = [
    (chain) => toPlainColor(alpha === 'as-stored' ? { ...chain, premultiplied: false } : chain),
  ];
  if (needsBytes) steps.push((chain) => toBytes(chain, usage));
  if (alpha === 'multiplied') steps.push(multiplyByAlpha);
  return steps;
}

function flippedInPlace(chain: MipChain): MipChain {
  for (const level of chain.levels) flipInPlace(level);
  return { ...chain, flipY: !chain.flipY };
}

export interface Encoding {
  format: BlockFormat;
  hints: BlockHints;
}

export function encodingOf(
  chain: Pick<GpuChain, 'gpuFormat' | 'usage' | 'premultiplied'>,
): Encoding {
  const { gpuFormat, usage, premultiplied } = chain;
  const alphaIsOpacity = usage.hasOpacity === true && !premultiplied;
  const hints = { alphaIsOpacity, isNormalMap: usage.kind === 'normal' };
  return { format: gpuFormat.name as BlockFormat, hints };
}

function planFor(chain: MipChain, { usage, device, limit }: Upload): UploadPlan {
  const info = { ...chain, levelCount: chain.levels.length };
  const plan = planUpload(info, usage, device, limit);
  // Only these choose a format by the pixels, which takes a pass over them.
  const needsContent = limit.compress === 'small' || (usage.kind === 'normal' && device.rebuildsZ);
  if (plan.format.blockSide === 1 || !needsContent) return plan;
  return planUpload({ ...info, content: contentOf(chain) }, usage, device, limit);
}

/**
 * All but the encoding: the levels are still pixels, whatever `gpuFormat` says. If `isDisposable`,
 * nobody else holds the built levels, so they may be changed, and each step frees what came before.
 */
export function toGpuPixels(built: MipChain, upload: Upload, isDisposable: boolean): GpuChain {
  const { usage } = upload;
  const plan = planFor(built, upload);
  if (plan.z === 'lost' && looksLikeRgNormals(built)) warnOfLostZ();

  const steps: Step[] = [(chain) => fitChain(chain, sizeLimitOf(upload))];
  if (isDisposable && plan.flipY !== built.flipY) steps.push(flippedInPlace);
  steps.push((chain) => convertChain(chain, plan.pixels, plan.flipY));
  if (plan.z === 'rebuilt') {
    const withZ = (level: MipLevel) => rebuildZ(level, plan.pixels.type, built.type);
    steps.push((chain) => ({ ...chain, levels: chain.levels.map(withZ) }));
  }
  steps.push(...stepsToDeviceColor(built, upload));

  let chain = built;
  for (const step of steps) {
    const before = chain.levels;
    chain = step(chain);
    if (isDisposable) freeUnused(before, chain.levels);
  }
  return { ...chain, gpuFormat: plan.format, usage, builtType: built.type };
}

/** An upload that compresses needs the `encoders`. */
export function toGpuChain(
  built: MipChain,
  upload: Upload,
  encoders?: WebAssembly.Instance,
  isDisposable = false,
): GpuChain {
  const chain = toGpuPixels(built, encoders ? upload : withoutCompression(upload), isDisposable);
  if (!encoders || chain.gpuFormat.blockSide === 1) return chain;
  const { format, hints } = encodingOf(chain);
  const levels = chain.levels.map((level) => ({
    ...level,
    data: encodeLevel(encoders, level, format, hints),
  }));
  if (isDisposable) freeUnused(chain.levels, levels);
  return { ...chain, levels };
}

/** A chain of pixels in the other row order. */
export function flipChain(chain: GpuChain): GpuChain {
  return { ...chain, ...convertChain(chain, chain, !chain.flipY) };
}
