// Arrays and cubes. Three uploads their levels only if they pose as compressed textures, which may
// hold plain RGBA too: a DataArrayTexture drops them silently, and so does a CubeTexture on one
// back end.
import { type MipChain, MipmapError, type MipmapOptions } from '@mipwright/core';
import { ClampToEdgeWrapping, CompressedArrayTexture } from 'three';
import type { ChainInfo, TextureLevels } from './texture-levels.js';

/** `undefined` is a flat texture. */
export type Layout = MipChain['layout'];

type Level = TextureLevels['image'];

const METHODS = { array: 'loadArrayAsync', cube: 'loadCubeAsync', volume: 'load or loadAsync' };

/** Refuses what belongs to another method. */
export function checkLayout(subject: string, found: MipmapOptions['layout'], wanted: Layout): void {
  if (!found || found === (wanted ?? 'volume')) return;
  throw new MipmapError(
    'invalid-option',
    `${subject} layout=${found}, which is for MipmapLoader's ${METHODS[found]}.`,
  );
}

export function checkBakedLayout({ layout }: ChainInfo, wanted: Layout): void {
  checkLayout('The file has', layout, wanted);
  if (layout === wanted) return;
  throw new MipmapError(
    'invalid-option',
    `The file is no ${wanted}. Use ${METHODS.volume}, or bake it with layout=${wanted}.`,
  );
}

/** From levels that each hold all their layers or faces, one after another. */
export function inLayout(levels: TextureLevels, { layout, depth }: ChainInfo): TextureLevels {
  // A KTX2Loader splits some cubes itself.
  if (!layout || Array.isArray(levels.image)) return levels;
  if (layout === 'array') return { ...levels, image: { ...levels.image, depth } as Level };
  const faces = Array.from({ length: 6 }, (_, face) => {
    const mipmaps = (levels.mipmaps as Level[]).map(({ data, width, height }) => {
      const all = data as Uint8Array;
      const length = all.length / 6;
      return { data: all.subarray(face * length, (face + 1) * length), width, height };
    });
    return { width: mipmaps[0].width, height: mipmaps[0].height, mipmaps };
  });
  return { ...levels, image: faces as unknown as Level, mipmaps: [] };
}

/** Every object that has a `data`. */
export function pixelHolders({ image, mipmaps }: TextureLevels): Level[] {
  if (Array.isArray(image)) return image.flatMap((face) => face.mipmaps);
  return [image, ...(mipmaps as Level[])];
}

/** What renderers look for in each kind of compressed texture. */
export function compressedTraits(layout: Layout): object {
  const flat = { isDataTexture: false, isCompressedTexture: true };
  if (!layout) return flat;
  if (layout === 'cube') return { ...flat, isCubeTexture: true, isCompressedCubeTexture: true };
  const { addLayerUpdate, clearLayerUpdates } = CompressedArrayTexture.prototype;
  return {
    ...flat,
    isCompressedArrayTexture: true,
    wrapR: ClampToEdgeWrapping,
    layerUpdates: new Set(),
    addLayerUpdate,
    clearLayerUpdates,
  };
}
