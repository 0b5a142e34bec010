import { type MipChain, MipmapError } from '@mipwright/core';
import { errorAbout, loadTexture } from '@mipwright/core/internal';
import { toPlainColor } from './color.js';
import type { Request } from './options.js';

/** What an engine takes. */
export interface Device {
  engine: string;
  maxSize: number;
  filtersFloats: boolean;
  /** The row order of the engine's own images. */
  flipY: boolean;
}

function refuseLayers({ layout, depth = 1 }: Partial<MipChain>, { engine }: Device): void {
  if (!layout && depth === 1) return;
  const shape = layout ? { array: 'an array texture', cube: 'a cube map' }[layout] : 'a volume';
  throw new MipmapError(
    'unsupported',
    `This is ${shape}, and the ${engine} adapter makes 2D textures only. ` +
      'Load it with loadChain from @mipwright/core/runtime, and upload its levels yourself.',
  );
}

/** A 2D chain of RGBA bytes, halves or floats that fits the device, with straight alpha. */
export async function loadLevels(request: Request, device: Device): Promise<MipChain> {
  const { worker, createWorker, decodeImage, fetchOptions, signal, onLevel, ...options } =
    request.options;
  const { maxSize = device.maxSize, flipY = device.flipY } = options;
  const gpu = { filtersFloats: device.filtersFloats, needsRgba: true, hasPackedShorts: false };
  try {
    const { result } = await loadTexture({
      ...request,
      options,
      worker,
      createWorker,
      decodeImage,
      fetchOptions,
      onLevel,
      signal:
        signal && fetchOptions?.signal
          ? AbortSignal.any([signal, fetchOptions.signal])
          : (signal ?? fetchOptions?.signal ?? undefined),
      target(baked) {
        if (baked) refuseLayers(baked, device);
        return { maxSize: Math.min(maxSize, device.maxSize), flipY, gpu };
      },
    });
    refuseLayers(result, device);
    // Such an image was multiplied by another tool, and the engine would upload it as it is.
    const premultiplied = result.premultiplied && options.alpha !== 'premultiplied';
    return toPlainColor({ ...result, premultiplied });
  } catch (error) {
    throw error instanceof MipmapError ? errorAbout(request.url, error) : error;
  }
}
