import { Constants } from '@babylonjs/core/Engines/constants.js';
import type { WebGPUHardwareTexture } from '@babylonjs/core/Engines/WebGPU/webgpuHardwareTexture.js';
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js';
import type { MipChain } from '@mipwright/core';
import type { GpuChain } from '@mipwright/core/internal';
import { glOf } from './device.js';

function typeOf({ type }: MipChain): number {
  if (type === 'unsigned_byte') return Constants.TEXTURETYPE_UNSIGNED_BYTE;
  return type === 'half_float' ? Constants.TEXTURETYPE_HALF_FLOAT : Constants.TEXTURETYPE_FLOAT;
}

/** On WebGPU, Babylon forgets where a chain ends when it restores a lost device. */
function limitViews(hardware: WebGPUHardwareTexture, levelCount: number): void {
  const { createView } = hardware;
  hardware.createView = (descriptor, ...rest) => {
    const mipLevelCount = Math.min(descriptor?.mipLevelCount ?? levelCount, levelCount);
    createView.call(hardware, { ...descriptor, mipLevelCount }, ...rest);
  };
}

/**
 * Uploads to a texture that Babylon has bound, with the internal calls that its own KTX2 loader
 * uses: no public one makes a level.
 */
export function upload(chain: GpuChain, texture: InternalTexture): void {
  const engine = texture.getEngine();
  const { invertY, generateMipMaps } = texture;
  const levels = generateMipMaps ? chain.levels : chain.levels.slice(0, 1);
  if (engine.isWebGPU) {
    // Despite its name, WebGPU takes this as a count.
    texture._maxLodLevel = levels.length;
  } else {
    const gl = glOf(engine);
    gl?.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, levels.length - 1);
  }

  texture.type = typeOf(chain);
  // Babylon's constants for blocks are WebGL's.
  const blockFormat = chain.gpuFormat.gl;
  texture.format = blockFormat ?? Constants.TEXTUREFORMAT_RGBA;
  if (chain.colorSpace === 'linear') texture._gammaSpace = false;
  // The rows are in their final order.
  texture.invertY = false;
  for (const [index, { data, width, height }] of levels.entries()) {
    // Left to work out a level's size, Babylon rounds it to a power of two.
    Object.assign(texture, { width, height });
    if (blockFormat) {
      engine._uploadCompressedDataToTextureDirectly(
        texture,
        blockFormat,
        width,
        height,
        data,
        0,
        index,
      );
    } else {
      engine._uploadDataToTextureDirectly(texture, data, 0, index, undefined, true);
    }
  }
  if (engine.isWebGPU) limitViews(texture._hardwareTexture as WebGPUHardwareTexture, levels.length);
  Object.assign(texture, { width: chain.width, height: chain.height, invertY });
  // Sprites and particles find their cells by this size, as after Babylon's own rescaling.
  texture.baseWidth = chain.sourceWidth;
  texture.baseHeight = chain.sourceHeight;
}
