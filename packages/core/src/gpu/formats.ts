// The one table of GPU formats. Plain pixels are formats whose block is one texel.
import { type Format, type PixelType, type TexelFormat, texelBits } from '../pixels/formats.js';
import type { Size } from '../types.js';

/** `format` and `type` say what a texel decodes to. */
export interface GpuFormat extends TexelFormat {
  name: string;
  blockSide: number;
  blockBytes: number;
  /** Of blocks: WebGL's internal format without sRGB, which is also Three's constant. */
  gl?: number;
  /** What WebGL 2 must have to sample and filter it. */
  extensions?: readonly string[];
  /** The same on WebGPU, or false if it has no such format. */
  feature?: string | false;
  /** WebGL takes a level 0 that is not whole blocks. WebGPU never does. */
  isAnySizeOnWebGl?: boolean;
  /** The engine's own constants, where its transcoder chose the format. */
  inEngine?: { format: number; type: number };
}

export function formatOfPixels({ format, type }: TexelFormat): GpuFormat {
  const blockBytes = texelBits({ format, type }) / 8;
  return { name: `${format} ${type}`, format, type, blockSide: 1, blockBytes };
}

function pixels(name: string, format: Format, type: PixelType, needs?: object): GpuFormat {
  return { ...formatOfPixels({ format, type }), name, ...needs };
}

function blocks(name: string, gl: number, blockBytes: number, more?: object): GpuFormat {
  return { name, format: 'rgba', type: 'unsigned_byte', blockSide: 4, blockBytes, gl, ...more };
}

const FLOATS = { extensions: ['OES_texture_float_linear'], feature: 'float32-filterable' };
const WEBGL_ONLY = { feature: false };
const BC = { feature: 'texture-compression-bc' };
const S3TC = 'WEBGL_compressed_texture_s3tc';
const ETC = {
  extensions: ['WEBGL_compressed_texture_etc'],
  feature: 'texture-compression-etc2',
  isAnySizeOnWebGl: true,
};
const ASTC = {
  extensions: ['WEBGL_compressed_texture_astc'],
  feature: 'texture-compression-astc',
  isAnySizeOnWebGl: true,
};

export const GPU_FORMATS: readonly GpuFormat[] = [
  pixels('rgba8', 'rgba', 'unsigned_byte'),
  pixels('rg8', 'rg', 'unsigned_byte'),
  pixels('r8', 'red', 'unsigned_byte'),
  pixels('rgba16f', 'rgba', 'half_float'),
  pixels('rg16f', 'rg', 'half_float'),
  pixels('r16f', 'red', 'half_float'),
  pixels('rgba32f', 'rgba', 'float', FLOATS),
  pixels('rg32f', 'rg', 'float', FLOATS),
  pixels('r32f', 'red', 'float', FLOATS),
  pixels('rgba4', 'rgba', 'unsigned_short_4_4_4_4', WEBGL_ONLY),
  pixels('rgb5a1', 'rgba', 'unsigned_short_5_5_5_1', WEBGL_ONLY),
  blocks('bc7', 0x8e8c, 16, { ...BC, extensions: ['EXT_texture_compression_bptc'] }),
  blocks('bc5', 0x8dbd, 16, { ...BC, extensions: ['EXT_texture_compression_rgtc'], format: 'rg' }),
  blocks('bc1', 0x83f0, 8, { ...BC, extensions: [S3TC, `${S3TC}_srgb`] }),
  blocks('astc', 0x93b0, 16, ASTC),
  blocks('eac_rg11', 0x9272, 16, { ...ETC, format: 'rg' }),
  blocks('etc2', 0x9274, 8, ETC),
];

/** These come only from a transcoder, which has checked that the device takes them. */
const TRANSCODED_FORMATS = [
  blocks('astc_6x6', 0x93b4, 16, { ...ASTC, blockSide: 6 }),
  blocks('etc2_rgba', 0x9278, 16, ETC),
  blocks('etc1', 0x8d64, 8, ETC),
];

/** The row for a transcoder's blocks. One that we do not know is taken as 4x4. */
export function formatOfBlocks(gl: number): GpuFormat {
  const known = [...GPU_FORMATS, ...TRANSCODED_FORMATS].find((format) => format.gl === gl);
  return known ?? blocks(`0x${gl.toString(16)}`, gl, 16);
}

export function gpuBytesOf(
  levels: readonly Size[],
  { blockSide, blockBytes }: Pick<GpuFormat, 'blockSide' | 'blockBytes'>,
): number {
  const blocksAlong = (side: number) => Math.ceil(side / blockSide);
  return levels.reduce(
    (sum, { width, height, depth }) =>
      sum + blocksAlong(width) * blocksAlong(height) * depth * blockBytes,
    0,
  );
}

export function isWholeBlocks({ width, height }: Size, { blockSide }: GpuFormat): boolean {
  return width % blockSide === 0 && height % blockSide === 0;
}
