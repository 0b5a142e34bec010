import { Constants } from '@babylonjs/core/Engines/constants.js';
import type { Engine } from '@babylonjs/core/Engines/engine.js';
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

/** The canvas has its rows in their final order. */
export function uploadCanvas(canvas: HTMLCanvasElement, texture: InternalTexture): void {
  const { invertY } = texture;
  const { width, height } = canvas;
  const [type, format] = [Constants.TEXTURETYPE_UNSIGNED_BYTE, Constants.TEXTUREFORMAT_RGBA];
  Object.assign(texture, { width, height, type, format, invertY: false });
  const engine = texture.getEngine() as Engine;
  const gl = glOf(engine);
  if (gl) {
    // Babylon's own call would unbind the texture before its levels are generated.
    engine._unpackFlipY(false);
    const internalFormat = texture._useSRGBBuffer ? gl.SRGB8_ALPHA8 : gl.RGBA8;
    gl.texImage2D(gl.TEXTURE_2D, 0, internalFormat, gl.RGBA, gl.UNSIGNED_BYTE, canvas);
  } else {
    engine._uploadImageToTexture(texture, canvas as unknown as HTMLImageElement, 0, 0);
  }
  texture.invertY = invertY;
}
