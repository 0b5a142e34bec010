import type { MipLevel } from '@mipwright/core';
import * as THREE from 'three';

/** DataArrayTexture uploads level 0 alone. This class uploads them all, and takes RGBA8 too. */
export function arrayTextureOf(levels: MipLevel[], isSrgb: boolean): THREE.Texture {
  const [{ width, height, depth }] = levels;
  const format = THREE.RGBAFormat as unknown as THREE.CompressedPixelFormat;
  const texture = new THREE.CompressedArrayTexture(levels, width, height, depth, format);
  texture.colorSpace = isSrgb ? THREE.SRGBColorSpace : THREE.NoColorSpace;
  texture.needsUpdate = true;
  return texture;
}

/** Lays a level's RGBA8 layers out as the sheet that they were cut from, bottom row first. */
export function sheetOf({ data, width, height, depth }: MipLevel, columns: number): MipLevel {
  const rows = depth / columns;
  const sheet = new Uint8Array(data.length);
  for (let layer = 0; layer < depth; layer++) {
    const bottom = (rows - 1 - Math.floor(layer / columns)) * height;
    for (let y = 0; y < height; y++) {
      const from = (layer * height + y) * width * 4;
      const to = ((bottom + y) * columns + (layer % columns)) * width * 4;
      sheet.set(data.subarray(from, from + width * 4), to);
    }
  }
  return { data: sheet, width: width * columns, height: height * rows, depth: 1 };
}
