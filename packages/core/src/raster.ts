import { MipmapError, show } from './errors.js';
import { numberWhere, onOrOff } from './options/option-types.js';
import { parseOptions, readValue } from './options/parse.js';
import { SHARED_OPTIONS } from './options/schema.js';
import {
  bytesOf,
  checkTexelFormat,
  type PixelType,
  rowBytes,
  type TexelFormat,
  TYPES,
  texelBits,
  typedView,
} from './pixels/formats.js';
import { checkSize, showSize } from './sizes/plan.js';
import type { MipLevel, PixelImage, Size, UnpackLayout } from './types.js';

/** Pixels that have been checked, and where each row of them lies. */
export interface Raster extends Size, TexelFormat {
  bytes: Uint8Array;
  /** Of the first row's first pixel, in bytes and, for a bitmap, further bits. */
  start: number;
  startBit: number;
  /** Negative for rows read in reverse. */
  rowPitch: number;
  slicePitch: number;
  swapBytes: boolean;
  lsbFirst: boolean;
}

const TYPE_OF_CLASS: Record<string, PixelType | undefined> = {
  Uint8Array: 'unsigned_byte',
  Uint8ClampedArray: 'unsigned_byte',
  DataView: 'unsigned_byte',
  Int8Array: 'byte',
  Uint16Array: 'unsigned_short',
  Int16Array: 'short',
  Uint32Array: 'unsigned_int',
  Int32Array: 'int',
  Float16Array: 'half_float',
  Float32Array: 'float',
};

const offset = numberWhere(
  (value) => Number.isSafeInteger(value) && value >= 0,
  'a whole number, 0 or more',
);
const LAYOUT = {
  alignment: numberWhere((value) => [1, 2, 4, 8].includes(value), '1, 2, 4 or 8'),
  rowLength: offset,
  skipRows: offset,
  skipPixels: offset,
  imageHeight: offset,
  skipImages: offset,
  swapBytes: onOrOff,
  lsbFirst: onOrOff,
};

function texelFormatOf(image: PixelImage): TexelFormat {
  // The tag, unlike instanceof, also knows arrays from other realms.
  const className = (image.data as Uint8Array)[Symbol.toStringTag];
  const natural = TYPE_OF_CLASS[className];
  if (!natural) {
    throw new MipmapError(
      'invalid-image',
      `No pixel type is stored in a ${className}. Copy it into a Float32Array or an integer array.`,
    );
  }
  const type = readValue('image type', SHARED_OPTIONS.type, image.type ?? natural, 'invalid-image');
  if (TYPES[natural].kind === 'float' && type !== natural) {
    throw new MipmapError(
      'invalid-image',
      `A ${className} does not hold ${type} pixels. To convert them, put type in the options, not the image.`,
    );
  }
  const usual = TYPES[type].fields?.length === 3 ? 'rgb' : 'rgba';
  const texelFormat = {
    format: readValue(
      'image format',
      SHARED_OPTIONS.format,
      image.format ?? usual,
      'invalid-image',
    ),
    type,
  };
  checkTexelFormat(texelFormat, 'invalid-image');
  return texelFormat;
}

/** Lays pixels out over `bytes`, and refuses if they would run past the end. */
export function rasterOver(
  bytes: Uint8Array,
  size: Size,
  texelFormat: TexelFormat,
  layout?: UnpackLayout,
): Raster {
  const { width, height, depth } = size;
  const given: UnpackLayout = layout === undefined ? {} : parseOptions(LAYOUT, layout);
  const {
    alignment = 1,
    skipRows = 0,
    skipPixels = 0,
    skipImages = 0,
    swapBytes = false,
    lsbFirst = false,
  } = given;
  const rowPitch =
    Math.ceil(rowBytes(texelFormat, given.rowLength || width) / alignment) * alignment;
  const slicePitch = rowPitch * (given.imageHeight || height);
  const firstRow = skipImages * slicePitch + skipRows * rowPitch;
  const needed =
    firstRow +
    (depth - 1) * slicePitch +
    (height - 1) * rowPitch +
    rowBytes(texelFormat, skipPixels + width);
  if (bytes.length < needed) {
    throw new MipmapError(
      'data-too-short',
      `The data is too short: ${showSize(size)} ${texelFormat.format} ${texelFormat.type} needs ${needed} bytes, but there are ${bytes.length}. Check the size, format, type and unpack layout.`,
    );
  }
  const skippedBits = skipPixels * texelBits(texelFormat);
  return {
    width,
    height,
    depth,
    format: texelFormat.format,
    type: texelFormat.type,
    bytes,
    start: firstRow + Math.floor(skippedBits / 8),
    startBit: skippedBits % 8,
    rowPitch,
    slicePitch,
    swapBytes: swapBytes && TYPES[texelFormat.type].array.BYTES_PER_ELEMENT > 1,
    lsbFirst: lsbFirst && texelFormat.type === 'bitmap',
  };
}

export function rasterOfImage(image: PixelImage): Raster {
  if (!ArrayBuffer.isView(image?.data)) {
    throw new MipmapError(
      'invalid-image',
      `The image's data must be a typed array or a DataView; got ${show(image?.data)}. Pass { data, width, height }.`,
    );
  }
  const size = checkSize(image);
  // A view of a transferred buffer cannot be viewed again.
  const bytes = image.data.buffer.byteLength === 0 ? new Uint8Array(0) : bytesOf(image.data);
  return rasterOver(bytes, size, texelFormatOf(image), image.unpack);
}

export function rasterOfLevel(level: MipLevel, texelFormat: TexelFormat): Raster {
  return rasterOver(bytesOf(level.data), level, texelFormat);
}

export function flipped(raster: Raster): Raster {
  return {
    ...raster,
    start: raster.start + (raster.height - 1) * raster.rowPitch,
    rowPitch: -raster.rowPitch,
  };
}

/** A box within a raster, in the same memory. */
export function cropped(raster: Raster, [x, y, z]: readonly number[], size: Size): Raster {
  const bit = raster.startBit + x * texelBits(raster);
  const start = rowStart(raster, y, z) + Math.floor(bit / 8);
  const { width, height, depth } = size;
  return { ...raster, width, height, depth, start, startBit: bit % 8 };
}

export function rowStart(raster: Raster, y: number, z: number): number {
  return raster.start + y * raster.rowPitch + z * raster.slicePitch;
}

export function levelBytes(size: Size, texelFormat: TexelFormat): number {
  return rowBytes(texelFormat, size.width) * size.height * size.depth;
}

export function createLevel(size: Size, texelFormat: TexelFormat): MipLevel {
  const { array } = TYPES[texelFormat.type];
  try {
    const data = new array(levelBytes(size, texelFormat) / array.BYTES_PER_ELEMENT);
    return { data, width: size.width, height: size.height, depth: size.depth };
  } catch (cause) {
    throw new MipmapError(
      'out-of-memory',
      `There is no memory for a level of ${showSize(size)}. Set maxSize, or use a smaller type.`,
      { cause },
    );
  }
}

/** The raster as a level without copying it, if it lies in memory as one. */
export function viewAsLevel(raster: Raster): MipLevel | undefined {
  const { width, height, depth, start } = raster;
  const tight = rowBytes(raster, width);
  if (raster.swapBytes || raster.type === 'bitmap') return undefined;
  if (
    (height > 1 && raster.rowPitch !== tight) ||
    (depth > 1 && raster.slicePitch !== tight * height)
  )
    return undefined;
  return {
    data: typedView(raster.bytes.subarray(start, start + tight * height * depth), raster.type),
    width,
    height,
    depth,
  };
}
