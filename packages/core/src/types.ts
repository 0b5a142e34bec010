import type { Format, PixelType, TypedArray } from './pixels/formats.js';

/** How colour values are encoded. */
export type ColorSpace = 'srgb' | 'display-p3' | 'linear';

/** What lies past an edge. */
export type WrapMode = 'clamp' | 'repeat' | 'mirror';

/** One mode for all axes, or one each for x, y and z. An axis left out clamps. */
export type Wrap = WrapMode | readonly WrapMode[];

/** An array of layers, or the faces +x -x +y -y +z -z of a cube. */
export type Layout = 'array' | 'cube';

/** Where the pixels lie in `data`, as OpenGL's unpack state says it. By default they are tight. */
export interface UnpackLayout {
  /** Rows start at multiples of this many bytes: 1 (the default), 2, 4 or 8. */
  alignment?: number;
  /** Pixels in a stored row; 0, the default, means `width`. */
  rowLength?: number;
  /** Rows before the first one used. */
  skipRows?: number;
  /** Pixels before the first one used in each row. */
  skipPixels?: number;
  /** Rows in a stored slice; 0, the default, means `height`. */
  imageHeight?: number;
  /** Slices before the first one used. */
  skipImages?: number;
  /** Elements of 2 and 4 bytes are big-endian. */
  swapBytes?: boolean;
  /** A bitmap's first pixel is the low bit of its byte. */
  lsbFirst?: boolean;
}

/** Pixels in memory. An `ImageData` is one as it stands. */
export interface PixelImage {
  data: ArrayBufferView;
  width: number;
  /** Default: 1. */
  height?: number;
  /** Default: 1. */
  depth?: number;
  /** Default: `rgba`, or `rgb` for the packed types of three fields. */
  format?: Format;
  /**
   * Default: from the class of `data`.
   *
   * A `half_float` is in a `Uint16Array`. A `bitmap` has its high bit first, and rows that end on a
   * byte. Packed types of three fields are `rgb`, and those of four `rgba` or `bgra`.
   */
  type?: PixelType;
  /** Pixels that say `srgb` or `display-p3` default to the `color` preset. */
  colorSpace?: ColorSpace;
  unpack?: UnpackLayout;
}

/** A size in texels. */
export interface Size {
  width: number;
  height: number;
  depth: number;
}

/** One level: rows tight, first row first. */
export interface MipLevel extends Size {
  data: TypedArray;
}

/** A texture with its levels. The size is level 0's. */
export interface MipChain extends Size {
  format: Format;
  type: PixelType;
  /** Of the levels as they are stored. */
  colorSpace: ColorSpace;
  /** Colour is multiplied by alpha. */
  premultiplied: boolean;
  /** Where that product is of the stored values, and not of linear light. */
  alpha?: 'premultiplied-srgb';
  /** The rows are in the reverse of the source's order. */
  flipY: boolean;
  /** The edge behaviour that the levels were filtered for. */
  wrap: Wrap;
  sourceWidth: number;
  sourceHeight: number;
  /** Where `depth` counts layers or faces, which every level has all of. */
  layout?: Layout;
  /** The columns and rows of a grid whose cells were built alone, and must stay apart. */
  tiles?: readonly [columns: number, rows: number];
  /** Level 0 first. */
  levels: MipLevel[];
}

/** What a `?mipmaps` import gives: plain data about one baked file. */
export interface BakedMipmaps extends Size {
  /** Of the content-hashed file. */
  url: string;
  format: Format;
  type: PixelType;
  colorSpace: ColorSpace;
  levelCount: number;
  sourceWidth: number;
  sourceHeight: number;
  encode: 'ktx2' | 'webp' | 'source' | 'uastc' | 'etc1s';
  /** Where `depth` counts layers or faces. */
  layout?: Layout;
}

/** What a `?mipmaps` import of a glTF model gives. */
export interface BakedModel {
  /** Of one content-hashed GLB, whose textures are `KHR_texture_basisu` or `EXT_texture_webp`. */
  url: string;
}
