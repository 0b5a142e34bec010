import { type MipChain, MipmapError } from '@mipwright/core';
import { type Device, errorAbout, type GpuChain, loading } from '@mipwright/core/internal';
import type { Load } from './options.js';

export interface EngineDevice extends Device {
  engine: string;
}

/** RGBA of bytes, of halves and, if they can be filtered, of floats. */
export function rgbaFormats(filtersFloats: boolean): string[] {
  return ['rgba8', 'rgba16f', ...(filtersFloats ? ['rgba32f'] : [])];
}

function refuseLayers({ layout, depth = 1 }: Partial<MipChain>, { engine }: EngineDevice): void {
  if (!layout && depth === 1) return;
  const shape = layout ? { array: 'an array texture', cube: 'a cube map' }[layout] : 'a volume';
  throw new MipmapError(
    'unsupported',
    `This is ${shape}, and the ${engine} adapter makes 2D textures only. ` +
      'Load it with loadChain from @mipwright/core/runtime, and upload its levels yourself.',
  );
}

/** A 2D chain that the engine can upload as it is. */
export async function loadLevels(load: Load, engine: EngineDevice): Promise<GpuChain> {
  const { flipY = engine.flipY } = load.options;
  // Such an image was multiplied by another tool, and the engine would upload it as it is.
  const alpha = load.options.alpha === 'premultiplied' ? 'as-stored' : engine.alpha;
  try {
    const { chain } = await loading.loadTexture({
      ...load,
      destination(baked) {
        if (baked) refuseLayers(baked, engine);
        return { device: { ...engine, flipY, alpha } };
      },
    });
    refuseLayers(chain, engine);
    return chain;
  } catch (error) {
    throw error instanceof MipmapError ? errorAbout(load.url, error) : error;
  }
}
