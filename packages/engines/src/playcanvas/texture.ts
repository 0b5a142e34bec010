import { type GpuApi, gpu } from '@mipwright/core/internal';
import {
  ADDRESS_CLAMP_TO_EDGE,
  ADDRESS_MIRRORED_REPEAT,
  ADDRESS_REPEAT,
  type GraphicsDevice,
  PIXELFORMAT_ASTC_4x4,
  PIXELFORMAT_BC7,
  PIXELFORMAT_DXT1,
  PIXELFORMAT_ETC2_RGB,
  PIXELFORMAT_RGBA8,
  PIXELFORMAT_RGBA16F,
  PIXELFORMAT_RGBA32F,
  Texture,
  type WebglGraphicsDevice,
} from 'playcanvas';
import type { Levels } from '../levels.js';
import type { EngineDevice } from '../load-levels.js';
import { type Load, wrapModes } from '../options.js';
import { keepSourceSizeInAtlases } from './atlas.js';
import { freeAfterUploads } from './free-levels.js';
import { onDeviceRestored, wrap } from './hooks.js';
import { failsOnPartialBlocks, uploadWholeBlocks } from './partial-blocks.js';

export type AssetSettings = ConstructorParameters<typeof Texture>[1];

const ADDRESS_MODES = {
  clamp: ADDRESS_CLAMP_TO_EDGE,
  repeat: ADDRESS_REPEAT,
  mirror: ADDRESS_MIRRORED_REPEAT,
};

/** As for a PNG, none is tagged sRGB unless the asset says so: the shaders decode them. */
const FORMATS: Record<string, number> = {
  rgba8: PIXELFORMAT_RGBA8,
  rgba16f: PIXELFORMAT_RGBA16F,
  rgba32f: PIXELFORMAT_RGBA32F,
  bc7: PIXELFORMAT_BC7,
  bc1: PIXELFORMAT_DXT1,
  astc: PIXELFORMAT_ASTC_4x4,
  etc2: PIXELFORMAT_ETC2_RGB,
};

export function deviceOf(device: GraphicsDevice): EngineDevice {
  const { gl, wgpu } = device as unknown as Record<'gl' | 'wgpu', GpuApi | undefined>;
  // The null device, for servers and tests, has neither.
  const api = wgpu ?? gl ?? { getExtension: () => null };
  return {
    engine: 'PlayCanvas',
    maxSize: device.maxTextureSize,
    formats: gpu.formatsOffered(api, { needsRgba: true }),
    alpha: 'straight',
    flipY: false,
  };
}

/**
 * On WebGL, PlayCanvas generates the levels that a short chain leaves out on purpose, and with
 * `numLevels` it draws black. So they are generated, and WebGL is told not to sample them.
 */
function stopAtLevel(texture: Texture, lastLevel: number, device: WebglGraphicsDevice): void {
  const apply = () => {
    const { gl } = device;
    if (gl.isContextLost()) return;
    device.setTexture(texture, 0);
    // `setTexture` leaves another unit active if this texture was already bound.
    device.activeTexture(0);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, lastLevel);
  };
  onDeviceRestored(texture, apply);
  // Setting `srgb` makes a new WebGL texture.
  wrap(texture, 'recreateImpl', (recreate) => {
    recreate();
    apply();
  });
  apply();
}

/** `given` is what an asset says of its texture. */
export function createTexture(
  device: GraphicsDevice,
  levels: Levels,
  options: Load['options'],
  given?: AssetSettings,
): Texture {
  const { url, outline } = levels;
  const count = outline.levels.length;
  const modes = wrapModes(ADDRESS_MODES, outline, options);
  const settings = { name: url, addressU: modes?.[0], addressV: modes?.[1] };
  if (levels.canvas) {
    const texture = new Texture(device, { ...settings, ...given, format: PIXELFORMAT_RGBA8 });
    texture.setSource(levels.canvas);
    return texture;
  }
  const uploadsByHand = failsOnPartialBlocks(device, levels);
  const texture = new Texture(device, {
    ...settings,
    mipmaps: count > 1,
    ...given,
    width: outline.width,
    height: outline.height,
    format: FORMATS[outline.gpuFormat.name],
    levels: uploadsByHand ? undefined : levels.buffers(),
    numLevels: device.isWebGPU ? count : undefined,
  });
  if (uploadsByHand) uploadWholeBlocks(texture, levels);
  if (levels.canBeFreed) freeAfterUploads(texture, levels);
  const fullCount = 1 + Math.floor(Math.log2(Math.max(outline.width, outline.height)));
  if (device.isWebGL2 && count < fullCount) {
    stopAtLevel(texture, count - 1, device as WebglGraphicsDevice);
  }
  keepSourceSizeInAtlases(texture, levels);
  return texture;
}
