import { type MipChain, MipmapError } from '@mipwright/core';
import { type Device, errorAbout, gpu, loading } from '@mipwright/core/internal';
import { Levels } from './levels.js';
import type { Load } from './options.js';
import { canvasOf } from './picture.js';
import { warnIfNotBuiltAsPremultiplied } from './warnings.js';

export interface EngineDevice extends Device {
  engine: string;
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
export async function loadLevels(
  { keepPixels = true, ...load }: Load,
  engine: EngineDevice,
): Promise<Levels> {
  const { flipY = engine.flipY, alpha: givenAlpha } = load.options;
  // Another tool multiplied such an image's stored values, and the engine would upload it as it is.
  const isPremultiplied = givenAlpha === 'premultiplied' || givenAlpha === 'premultiplied-srgb';
  const alpha = isPremultiplied ? 'as-stored' : engine.alpha;
  const takesPictures = typeof document !== 'undefined';
  try {
    const { chain, isBaked, keepHandle } = await loading.loadTexture({
      ...load,
      options: { ...load.options, alpha: isPremultiplied ? 'premultiplied-srgb' : givenAlpha },
      destination(baked) {
        if (baked) refuseLayers(baked, engine);
        return { device: { ...engine, flipY, alpha, takesPictures } };
      },
    });
    refuseLayers(chain, engine);
    const canvas = canvasOf(chain, gpu.sizeLimitOf({ device: engine, limit: load.options }));
    const handle = keepPixels || canvas ? undefined : keepHandle();
    const levels = new Levels(load.url, chain, handle, canvas);
    if (isPremultiplied && isBaked && !canvas) warnIfNotBuiltAsPremultiplied(levels);
    return levels;
  } catch (error) {
    throw error instanceof MipmapError ? errorAbout(load.url, error) : error;
  }
}
