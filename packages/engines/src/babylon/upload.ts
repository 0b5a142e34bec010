import { useOpenGLOrientationForUV } from '@babylonjs/core/Compat/compatibilityOptions.js';
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js';
import { Constants } from '@babylonjs/core/Engines/constants.js';
import type { ThinEngine } from '@babylonjs/core/Engines/thinEngine.js';
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js';
import { type MipChain, type MipLevel, MipmapError } from '@mipwright/core';
import { buildMipmaps } from '@mipwright/core/internal';
import { type EngineDevice, rgbaFormats } from '../load-levels.js';

export function deviceOf(engine: AbstractEngine): EngineDevice {
  // WebGL 1 has mipmaps for some sizes and types only, and cannot end a chain early.
  if (glOf(engine) && (engine as ThinEngine).webGLVersion === 1) {
    throw new MipmapError('unsupported', 'The Babylon.js adapter needs WebGL 2 or WebGPU.');
  }
  const { maxTextureSize, textureFloatLinearFiltering } = engine.getCaps();
  return {
    engine: 'Babylon.js',
    maxSize: maxTextureSize,
    formats: rgbaFormats(textureFloatLinearFiltering),
    alpha: 'straight',
    flipY: !useOpenGLOrientationForUV,
  };
}

function glOf(engine: AbstractEngine): WebGL2RenderingContext | undefined {
  return (engine as ThinEngine)._gl;
}

function typeOf({ type }: MipChain): number {
  if (type === 'unsigned_byte') return Constants.TEXTURETYPE_UNSIGNED_BYTE;
  return type === 'half_float' ? Constants.TEXTURETYPE_HALF_FLOAT : Constants.TEXTURETYPE_FLOAT;
}

/** On WebGPU, Babylon forgets where a chain ends when it restores a lost device. */
function downToOneTexel({ levels, type, colorSpace }: MipChain): MipLevel[] {
  const smallest = { ...levels[levels.length - 1], type };
  return [...levels, ...buildMipmaps(smallest, { colorSpace, resize: 'none' }).levels.slice(1)];
}

/**
 * Uploads to a texture that Babylon has bound, with the internal calls that its own KTX2 loader
 * uses: no public one makes a level.
 */
export function upload(chain: MipChain, texture: InternalTexture): void {
  const engine = texture.getEngine();
  const { invertY, generateMipMaps } = texture;
  let levels = generateMipMaps ? chain.levels : chain.levels.slice(0, 1);
  if (engine.isWebGPU) {
    // Despite its name, WebGPU takes this as a count.
    texture._maxLodLevel = levels.length;
    if (generateMipMaps) levels = downToOneTexel(chain);
  } else {
    const gl = glOf(engine);
    gl?.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, levels.length - 1);
  }

  texture.type = typeOf(chain);
  texture.format = Constants.TEXTUREFORMAT_RGBA;
  if (chain.colorSpace === 'linear') texture._gammaSpace = false;
  // The rows are in their final order.
  texture.invertY = false;
  for (const [index, { data, width, height }] of levels.entries()) {
    // Left to work out a level's size, Babylon rounds it to a power of two.
    Object.assign(texture, { width, height });
    engine._uploadDataToTextureDirectly(texture, data, 0, index, undefined, true);
  }
  Object.assign(texture, { width: chain.width, height: chain.height, invertY });
  // Sprites and particles find their cells by this size, as after Babylon's own rescaling.
  texture.baseWidth = chain.sourceWidth;
  texture.baseHeight = chain.sourceHeight;
}
