import { Constants } from '@babylonjs/core/Engines/constants.js';
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js';
import type { MipChain, MipLevel } from '@mipwright/core';
import { buildMipmaps, type GpuChain, type GpuFormat } from '@mipwright/core/internal';
import { glOf } from './device.js';

function typeOf({ type }: MipChain): number {
  if (type === 'unsigned_byte') return Constants.TEXTURETYPE_UNSIGNED_BYTE;
  return type === 'half_float' ? Constants.TEXTURETYPE_HALF_FLOAT : Constants.TEXTURETYPE_FLOAT;
}

/** The next level of blocks, made of every other block: they cannot be averaged. */
function halveBlocks({ data, width, height }: MipLevel, { blockBytes }: GpuFormat): MipLevel {
  const size = { width: Math.max(1, width >> 1), height: Math.max(1, height >> 1), depth: 1 };
  const [across, down] = [Math.ceil(size.width / 4), Math.ceil(size.height / 4)];
  const blocks = new Uint8Array(across * down * blockBytes);
  for (let y = 0; y < down; y++) {
    for (let x = 0; x < across; x++) {
      const from = 2 * (y * Math.ceil(width / 4) + x) * blockBytes;
      blocks.set(data.subarray(from, from + blockBytes), (y * across + x) * blockBytes);
    }
  }
  return { ...size, data: blocks };
}

/** On WebGPU, Babylon forgets where a chain ends when it restores a lost device. */
function downToOneTexel({ levels, type, colorSpace, gpuFormat }: GpuChain): MipLevel[] {
  let smallest = levels[levels.length - 1];
  if (gpuFormat.blockSide === 1) {
    const rest = buildMipmaps({ ...smallest, type }, { colorSpace, resize: 'none' });
    return [...levels, ...rest.levels.slice(1)];
  }
  const all = [...levels];
  while (smallest.width > 1 || smallest.height > 1) {
    smallest = halveBlocks(smallest, gpuFormat);
    all.push(smallest);
  }
  return all;
}

/**
 * Uploads to a texture that Babylon has bound, with the internal calls that its own KTX2 loader
 * uses: no public one makes a level.
 */
export function upload(chain: GpuChain, texture: InternalTexture): void {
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
  Object.assign(texture, { width: chain.width, height: chain.height, invertY });
  // Sprites and particles find their cells by this size, as after Babylon's own rescaling.
  texture.baseWidth = chain.sourceWidth;
  texture.baseHeight = chain.sourceHeight;
}
