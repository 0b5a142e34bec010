import { buildMipmaps, type MipChain, type MipLevel, type MipmapOptions } from '@mipwright/core';
import { createMipmapTexture } from '@mipwright/three-loader';
import * as THREE from 'three';
import { readGpuLevels } from './gpu-levels';
import { arrayTextureOf, sheetOf } from './layers';

/** One of the two chains that are compared. Rows run bottom first, as Three.js draws them. */
export interface Side {
  texture: THREE.Texture;
  /** As RGBA8, encoded like the source. */
  levels: MipLevel[];
}

export interface OurSide extends Side {
  /** Level 0 as RGBA8, with an array's layers one after another. */
  base: MipLevel;
}

const SRGB_OF_LINEAR = Uint8Array.from({ length: 65536 }, (_, i) => {
  const light = i / 65535;
  return Math.round(
    255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055),
  );
});

/** The source with no levels below its own. */
export function plainTextureOf({ levels: [base], colorSpace }: MipChain): THREE.Texture {
  const texture = new THREE.DataTexture(base.data, base.width, base.height);
  texture.colorSpace = colorSpace === 'linear' ? THREE.NoColorSpace : THREE.SRGBColorSpace;
  texture.minFilter = texture.magFilter = THREE.LinearFilter;
  texture.needsUpdate = true;
  return texture;
}

/**
 * The stock way, at its best: the source's own size, and an sRGB tag so that the GPU averages in
 * linear light.
 */
export function stockTextureOf(source: MipChain): THREE.Texture {
  const texture = plainTextureOf(source);
  texture.generateMipmaps = true;
  texture.minFilter = THREE.LinearMipmapLinearFilter;
  return texture;
}

export function gpuSideOf(source: MipChain): Side {
  const levels = readGpuLevels(source.levels[0], source.colorSpace !== 'linear');
  return { texture: stockTextureOf(source), levels };
}

function asRgba8(
  level: MipLevel,
  { format, type, colorSpace }: MipChain,
  source: MipChain,
): MipLevel {
  if (format === 'rgba' && type === 'unsigned_byte') return level;
  const convert = (to: MipmapOptions['type']) =>
    buildMipmaps(
      { ...level, format, type },
      { format: 'rgba', type: to, resize: 'none', levels: 1 },
    ).levels[0];
  if (colorSpace === source.colorSpace) return convert('unsigned_byte');

  // Wide types hold colour in linear light, which a 2D canvas would show too dark.
  const linear = convert('unsigned_short').data;
  const data = new Uint8Array(linear.length);
  for (let i = 0; i < data.length; i++)
    data[i] = i % 4 === 3 ? Math.round(linear[i] / 257) : SRGB_OF_LINEAR[linear[i]];
  return { ...level, data };
}

/** `columns` is the sheet's, for a chain of layers. `blocks` is the chain, compressed. */
export function mipwrightSideOf(
  chain: MipChain,
  source: MipChain,
  columns: number,
  renderer: THREE.WebGLRenderer,
  blocks?: THREE.Texture,
): OurSide {
  const levels = chain.levels.map((level) => asRgba8(level, chain, source));
  const [base] = levels;
  if (!chain.layout)
    return { base, texture: blocks ?? createMipmapTexture(chain, { renderer }), levels };
  return {
    base,
    texture: blocks ?? arrayTextureOf(levels, source.colorSpace !== 'linear'),
    levels: levels.map((level) => sheetOf(level, columns)),
  };
}
