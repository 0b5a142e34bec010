import { MipmapError } from '@mipwright/core';
import type { GpuChain } from '@mipwright/core/internal';
import { THREE_FORMATS, THREE_TYPES } from '../constants.js';

export interface Level {
  /** Null while it is freed. */
  data: GpuChain['levels'][number]['data'] | null;
  width: number;
  height: number;
}

/** The fields in which a Three.js texture holds its levels. */
export interface TextureLevels {
  image: (Level & { depth?: number }) | { width: number; height: number; mipmaps: Level[] }[];
  mipmaps: Level[];
  format: number;
  type: number;
}

/** Each level holds the six faces one after another. */
function facesOf(levels: GpuChain['levels']): TextureLevels['image'] {
  return Array.from({ length: 6 }, (_, face) => {
    const mipmaps = levels.map(({ data, width, height }) => {
      const length = data.length / 6;
      return { data: data.subarray(face * length, (face + 1) * length), width, height };
    });
    return { width: mipmaps[0].width, height: mipmaps[0].height, mipmaps };
  });
}

/** The pixels are not copied. */
export function textureLevelsOf(chain: GpuChain): TextureLevels {
  const { levels, depth, layout, gpuFormat, pictures } = chain;
  if (depth > 1 && !layout) {
    throw new MipmapError(
      'unsupported',
      'Three.js never uploads the levels of a 3D texture. Pass a 2D image, or upload the chain yourself.',
    );
  }
  const constants = gpuFormat.inEngine ?? {
    format: gpuFormat.gl ?? (THREE_FORMATS[gpuFormat.format] as number),
    type: THREE_TYPES[gpuFormat.type] as number,
  };
  if (pictures) {
    const image = (layout ? pictures : pictures[0]) as unknown as TextureLevels['image'];
    return { image, mipmaps: [], ...constants };
  }
  if (layout === 'cube') return { image: facesOf(levels), mipmaps: [], ...constants };
  const mipmaps = levels.map(({ data, width, height }) => ({ data, width, height }));
  return { image: { ...mipmaps[0], ...(layout && { depth }) }, mipmaps, ...constants };
}

/** Every object that has a `data`. */
export function pixelHolders({ image, mipmaps }: TextureLevels): Level[] {
  return Array.isArray(image) ? image.flatMap((face) => face.mipmaps) : [image, ...mipmaps];
}
