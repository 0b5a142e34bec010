import type { MipChain } from '@mipwright/core';
import {
  ADDRESS_CLAMP_TO_EDGE,
  ADDRESS_MIRRORED_REPEAT,
  ADDRESS_REPEAT,
  type GraphicsDevice,
  PIXELFORMAT_RGBA8,
  PIXELFORMAT_RGBA16F,
  PIXELFORMAT_RGBA32F,
  Texture,
  type WebglGraphicsDevice,
} from 'playcanvas';
import { type EngineDevice, rgbaFormats } from '../load-levels.js';
import { type Load, wrapModes } from '../options.js';

export type TextureOptions = ConstructorParameters<typeof Texture>[1];

const ADDRESS_MODES = {
  clamp: ADDRESS_CLAMP_TO_EDGE,
  repeat: ADDRESS_REPEAT,
  mirror: ADDRESS_MIRRORED_REPEAT,
};

export function deviceOf({ maxTextureSize, textureFloatFilterable }: GraphicsDevice): EngineDevice {
  return {
    engine: 'PlayCanvas',
    maxSize: maxTextureSize,
    formats: rgbaFormats(textureFloatFilterable),
    alpha: 'straight',
    flipY: false,
  };
}

/** As for a PNG, bytes are not tagged sRGB unless the asset says so: the shaders decode them. */
function formatOf({ type }: MipChain): number {
  if (type === 'unsigned_byte') return PIXELFORMAT_RGBA8;
  return type === 'half_float' ? PIXELFORMAT_RGBA16F : PIXELFORMAT_RGBA32F;
}

/**
 * On WebGL, PlayCanvas generates the levels that a short chain leaves out on purpose, and with
 * `numLevels` it draws black. So they are generated, and WebGL is told not to sample them.
 */
function stopAtLevel(texture: Texture, lastLevel: number, device: WebglGraphicsDevice): void {
  const apply = () => {
    const { gl } = device;
    device.setTexture(texture, 0);
    // `setTexture` leaves another unit active if this texture was already bound.
    device.activeTexture(0);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, lastLevel);
  };
  const restored = device.on('devicerestored', apply);
  // A texture has no event for its end.
  const { destroy } = texture;
  texture.destroy = () => {
    restored.off();
    destroy.call(texture);
  };
  apply();
}

/** `given` is what an asset says of its texture. */
export function createTexture(
  device: GraphicsDevice,
  chain: MipChain,
  { url, options }: Load,
  given?: TextureOptions,
): Texture {
  const { width, height, levels } = chain;
  const wrap = wrapModes(ADDRESS_MODES, chain, options);
  const texture = new Texture(device, {
    name: url,
    addressU: wrap?.[0],
    addressV: wrap?.[1],
    mipmaps: levels.length > 1,
    ...given,
    width,
    height,
    format: formatOf(chain),
    levels: levels.map(({ data }) => data as Uint8Array),
    numLevels: device.isWebGPU ? levels.length : undefined,
  });
  if (device.isWebGL2 && texture.numLevels > levels.length) {
    stopAtLevel(texture, levels.length - 1, device as WebglGraphicsDevice);
  }
  return texture;
}
