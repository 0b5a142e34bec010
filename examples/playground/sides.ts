import {
  buildMipmaps,
  type MipChain,
  type MipLevel,
  type MipmapOptions,
  type PixelImage,
} from '@mipwright/core';
import { createMipmapTexture } from '@mipwright/three-loader';
import * as THREE from 'three';
import { readGpuLevels } from './gpu-levels';

/** One half of the comparison. Rows run bottom first, as Three.js draws them. */
export interface Side {
  texture: THREE.Texture;
  /** As RGBA8, encoded like the source. */
  levels: MipLevel[];
}

const SRGB_OF_LINEAR = Uint8Array.from({ length: 65536 }, (_, i) => {
  const light = i / 65535;
  return Math.round(
    255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055),
  );
});

/**
 * The stock way, at its best: the source's own size, and an sRGB tag so that the GPU averages in
 * linear light.
 */
export function buildGpuSide(image: PixelImage, renderer: THREE.WebGLRenderer): Side {
  // This only flips the rows, and shrinks what the GPU could not hold at all.
  const maxSize = renderer.capabilities.maxTextureSize;
  const [base] = buildMipmaps(image, {
    preset: 'data',
    resize: 'none',
    levels: 1,
    flipY: true,
    maxSize,
  }).levels;
  const isSrgb = image.colorSpace === 'srgb';

  const texture = new THREE.DataTexture(base.data, base.width, base.height);
  texture.colorSpace = isSrgb ? THREE.SRGBColorSpace : THREE.NoColorSpace;
  texture.generateMipmaps = true;
  texture.minFilter = THREE.LinearMipmapLinearFilter;
  texture.magFilter = THREE.LinearFilter;
  texture.needsUpdate = true;
  return { texture, levels: readGpuLevels(base, isSrgb) };
}

function asRgba8(
  level: MipLevel,
  { format, type, colorSpace }: MipChain,
  source: PixelImage,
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

export function buildMipwrightSide(
  image: PixelImage,
  options: MipmapOptions,
  renderer: THREE.WebGLRenderer,
): Side & { milliseconds: number } {
  const maxSize = Math.min(
    options.maxSize ?? Number.POSITIVE_INFINITY,
    renderer.capabilities.maxTextureSize,
  );
  const start = performance.now();
  const chain = buildMipmaps(image, { ...options, maxSize, flipY: true });
  const milliseconds = performance.now() - start;
  return {
    texture: createMipmapTexture(chain, { renderer }),
    levels: chain.levels.map((level) => asRgba8(level, chain, image)),
    milliseconds,
  };
}
