import { useOpenGLOrientationForUV } from '@babylonjs/core/Compat/compatibilityOptions.js';
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js';
import type { ThinEngine } from '@babylonjs/core/Engines/thinEngine.js';
import type { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js';
import { MipmapError } from '@mipwright/core';
import { type GpuApi, gpu, warnOnce } from '@mipwright/core/internal';
import type { EngineDevice } from '../load-levels.js';
import type { Load } from '../options.js';

export function glOf(engine: AbstractEngine): WebGL2RenderingContext | undefined {
  return (engine as ThinEngine)._gl;
}

/** Babylon asks WebGPU for no feature unless it is told to. */
function warnIfBlocksWereNotAskedFor({ _options, supportedExtensions }: WebGPUEngine): void {
  const isCompression = (feature: string) => feature.startsWith('texture-compression');
  const asked = [...(_options.deviceDescriptor?.requiredFeatures ?? [])];
  if (_options.enableAllFeatures || asked.some(isCompression)) return;
  if (!supportedExtensions.some(isCompression)) return;
  warnOnce(
    'babylon-features',
    'compress has no effect, because the WebGPUEngine has no compressed formats. Create it with ' +
      'enableAllFeatures: true.',
  );
}

function apiOf(engine: AbstractEngine): GpuApi {
  if (engine.isWebGPU) return (engine as WebGPUEngine)._device;
  // A NullEngine has no context.
  return glOf(engine) ?? { getExtension: () => null };
}

export function deviceOf(engine: AbstractEngine, { compress }: Load): EngineDevice {
  // WebGL 1 has mipmaps for some sizes and types only, and cannot end a chain early.
  if (glOf(engine) && (engine as ThinEngine).webGLVersion === 1) {
    throw new MipmapError('unsupported', 'The Babylon.js adapter needs WebGL 2 or WebGPU.');
  }
  if (compress && engine.isWebGPU) warnIfBlocksWereNotAskedFor(engine as WebGPUEngine);
  return {
    engine: 'Babylon.js',
    maxSize: engine.getCaps().maxTextureSize,
    formats: gpu.formatsOffered(apiOf(engine), { needsRgba: true }),
    alpha: 'straight',
    flipY: !useOpenGLOrientationForUV,
  };
}
