// The load path for a texture whose pixels the page already has.
import type { ChainInfo } from '../../chain.js';
import type { Compression } from '../../gpu/compression.js';
import type { Device } from '../../gpu/device.js';
import { type GpuChain, pixelsOf } from '../../gpu/gpu-chain.js';
import {
  baseSizeFor,
  planUpload,
  sizeLimitOf,
  type Upload,
  type UploadPlan,
} from '../../gpu/plan-upload.js';
import type { MipmapOptions } from '../../options/schema.js';
import { bytesOf } from '../../pixels/formats.js';
import { planSizes } from '../../sizes/plan.js';
import type { Usage } from '../../usage/usage.js';
import { dispatch, type WorkerOptions } from '../workers/dispatch.js';
import { imageOptionsFor } from './load-texture.js';

export interface PixelsRequest extends WorkerOptions {
  /** An image keeps its size unless these say otherwise. */
  options: MipmapOptions;
  /** A chain's levels are only fitted and encoded, and not built again by the options. */
  keepsLevels?: boolean;
  compress: Compression;
  usage: Usage;
  device: Device;
}

/** Small enough to be copied for a worker without holding the page. */
const CHUNK_BYTES = 1 << 20;

function prepare({ options, compress, usage, device }: PixelsRequest) {
  const { stretches } = imageOptionsFor(options, compress);
  const upload: Upload = {
    usage,
    device,
    limit: { maxSize: options.maxSize, compress, stretches },
  };
  return { upload, options: { ...options, resize: options.resize ?? 'none' } };
}

/** What `loadBitmap` or `reloadChain` will give. Where the pixels decide, it is the larger format. */
export function planPixels(
  info: ChainInfo & { levelCount: number },
  request: PixelsRequest,
): UploadPlan {
  const { upload, options } = prepare(request);
  const { usage, device, limit } = upload;
  if (request.keepsLevels) return planUpload(info, usage, device, limit);
  const sizes = planSizes(info, { ...options, maxSize: sizeLimitOf(upload) }, (base, source) =>
    baseSizeFor({ ...info, ...base }, source, upload),
  );
  return planUpload({ ...info, ...sizes[0], levelCount: sizes.length }, usage, device, limit);
}

export function loadBitmap(
  bitmap: ImageBitmap,
  ownsBitmap: boolean,
  request: PixelsRequest,
  signal?: AbortSignal,
): Promise<GpuChain> {
  const task = { step: 'build-bitmap', bitmap, ownsBitmap, ...prepare(request) } as const;
  return dispatch({ ...task, chunks: [] }, request, signal);
}

/** `chain` holds plain pixels, and is left as it is. */
export function reloadChain(
  chain: GpuChain,
  request: PixelsRequest,
  signal?: AbortSignal,
): Promise<GpuChain> {
  const { upload, options } = prepare(request);
  const { levels, ...info } = pixelsOf(chain);
  const sent = request.keepsLevels ? levels : levels.slice(0, 1);
  const chunks = sent.flatMap(({ data }) => {
    const bytes = bytesOf(data);
    return Array.from({ length: Math.ceil(bytes.length / CHUNK_BYTES) }, (_, i) =>
      bytes.subarray(i * CHUNK_BYTES, (i + 1) * CHUNK_BYTES),
    );
  });
  const rebuilding = request.keepsLevels ? undefined : options;
  return dispatch(
    { step: 'convert-chain', info, levelCount: sent.length, options: rebuilding, chunks, upload },
    request,
    signal,
  );
}
