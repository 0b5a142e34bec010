// Carries out an upload's plan on a chain's pixels.

import { type BlockFormat, encodeLevel } from '../blocks/encode-level.js';
import { convertChain, fitChain } from '../chain.js';
import type { PixelType } from '../pixels/formats.js';
import type { MipChain } from '../types.js';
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

function inDeviceColor(chain: MipChain, { usage, device }: Upload): MipChain {
  const { alpha, needsBytes } = device;
  if (!alpha) return chain;
  // The engine would upload the source of these levels as it is.
  if (chain.alpha === 'premultiplied-srgb') return toSrgbProduct(chain);
  const plain = toPlainColor(alpha === 'as-stored' ? { ...chain, premultiplied: false } : chain);
  const typed = needsBytes ? toBytes(plain, usage) : plain;
  return alpha === 'multiplied' ? multiplyByAlpha(typed) : typed;
}

function encodeBlocks(
  chain: MipChain,
  { name }: GpuFormat,
  usage: Usage,
  encoders: WebAssembly.Instance,
): MipChain {
  const hints = {
    alphaIsOpacity: usage.hasOpacity === true && !chain.premultiplied,
    isNormalMap: usage.kind === 'normal',
  };
  const levels = chain.levels.map((level) => ({
    ...level,
    data: encodeLevel(encoders, level, name as BlockFormat, hints),
  }));
  return { ...chain, levels };
}

function planFor(chain: MipChain, { usage, device, limit }: Upload): UploadPlan {
  const info = { ...chain, levelCount: chain.levels.length };
  const plan = planUpload(info, usage, device, limit);
  // Only these choose a format by the pixels, which takes a pass over them.
  const needsContent = limit.compress === 'small' || (usage.kind === 'normal' && device.rebuildsZ);
  if (plan.format.blockSide === 1 || !needsContent) return plan;
  return planUpload({ ...info, content: contentOf(chain) }, usage, device, limit);
}

/** An upload that compresses needs the `encoders`. */
export function toGpuChain(
  built: MipChain,
  upload: Upload,
  encoders?: WebAssembly.Instance,
): GpuChain {
  const { usage } = upload;
  const plan = planFor(built, encoders ? upload : withoutCompression(upload));
  let chain = convertChain(fitChain(built, sizeLimitOf(upload)), plan.pixels, plan.flipY);
  if (plan.z === 'lost' && looksLikeRgNormals(built)) warnOfLostZ();
  if (plan.z === 'rebuilt') {
    const levels = chain.levels.map((level) => rebuildZ(level, plan.pixels.type, built.type));
    chain = { ...chain, levels };
  }
  chain = inDeviceColor(chain, upload);
  if (encoders && plan.format.blockSide > 1) {
    chain = encodeBlocks(chain, plan.format, usage, encoders);
  }
  return { ...chain, gpuFormat: plan.format, usage, builtType: built.type };
}

/** A chain of pixels in the other row order. */
export function flipChain(chain: GpuChain): GpuChain {
  return { ...chain, ...convertChain(chain, chain, !chain.flipY) };
}
