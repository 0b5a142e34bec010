// libGLU takes 1D images, bitmaps and gluScaleImage through 16 bits, by rules of its own.
import { NO_BYTE } from '../kernels/constants.js';
import { allocate, storeBytes, withKernels } from '../kernels/workspace.js';
import { copyRaster, levelWriter, rowReader, toLevel } from '../pipeline/resampling/rows.js';
import { FORMATS, type PixelType, type TexelFormat, TYPES } from '../pixels/formats.js';
import { fromHalf, toHalf } from '../pixels/half.js';
import { createLevel, type Raster, rasterOfLevel } from '../raster.js';
import type { MipLevel } from '../types.js';

type Convert = (value: number) => number;

const floatTo16 = (value: number) => Math.fround(value * 65535);

/** Unsigned bytes and bitmaps are left to `widenBytes`. */
const TO_16: Partial<Record<PixelType, Convert>> = {
  byte: (v) => v * 516,
  unsigned_short: (v) => v,
  short: (v) => v * 2,
  unsigned_int: (v) => v >>> 16,
  int: (v) => v >> 15,
  half_float: (v) => floatTo16(fromHalf(v)),
  float: floatTo16,
};

const FROM_16: Partial<Record<PixelType, Convert>> = {
  unsigned_byte: (v) => v >> 8,
  byte: (v) => v >> 9,
  bitmap: (v) => v >> 15,
  unsigned_short: (v) => v,
  short: (v) => v >> 1,
  unsigned_int: (v) => v * 65537,
  int: (v) => Math.floor((v * 65537) / 2),
  half_float: (v) => toHalf(v / 65535),
  float: (v) => v / 65535,
};

function widenerOf({ format, type }: TexelFormat): Convert {
  if (format !== 'color_index') return TO_16[type] as Convert;
  return type === 'half_float' ? (v) => fromHalf(v) & 0xffff : (v) => v & 0xffff;
}

function narrowerOf({ format, type }: TexelFormat): Convert {
  if (format !== 'color_index') return FROM_16[type] as Convert;
  if (type === 'half_float') return toHalf;
  return type === 'bitmap' ? (v) => v & 1 : (v) => v;
}

/** A bitmap is handled as bytes of 0 and 1. */
function asElements({ format, type }: TexelFormat): TexelFormat {
  return { format, type: type === 'bitmap' ? 'unsigned_byte' : type };
}

/** Bytes and bits. A fraction repeats its byte, which multiplies it by 257; an index does not. */
function widenBytes(source: Raster, target: MipLevel, texelFormat: TexelFormat): void {
  const isIndex = source.format === 'color_index';
  const count = source.width * FORMATS[source.format].channels.length;
  withKernels(false, (kernels) => {
    const read = rowReader(kernels, source, isIndex ? 1 : 255);
    const write = levelWriter(kernels, target, texelFormat);
    const order = storeBytes(
      Array.from({ length: 16 }, (_, i) => (isIndex && i & 1 ? NO_BYTE : i >> 1)),
    );
    const noFill = storeBytes(new Uint8Array(16));
    const [narrow, wide] = [allocate(count), allocate(2 * count)];
    for (let z = 0; z < source.depth; z++) {
      for (let y = 0; y < source.height; y++) {
        read(y, z, narrow);
        kernels.shuffle(narrow, 8, wide, 16, Math.ceil(count / 8), order, noFill);
        write(y, z, wide);
      }
    }
  });
}

export function toSixteenBits(source: Raster): Raster {
  const texelFormat: TexelFormat = { format: source.format, type: 'unsigned_short' };
  const level = createLevel(source, texelFormat);
  if (source.type === 'unsigned_byte' || source.type === 'bitmap') {
    widenBytes(source, level, texelFormat);
    return rasterOfLevel(level, texelFormat);
  }
  const stored = toLevel(source, true).data;
  const { data } = level;
  const { fields } = TYPES[source.type];
  if (fields) {
    fields.forEach(({ bits, shift }, channel) => {
      const most = (1 << bits) - 1;
      for (let i = 0; i < stored.length; i++)
        data[i * fields.length + channel] = (((stored[i] >>> shift) & most) * 65535) / most;
    });
  } else {
    const to16 = widenerOf(source);
    for (let i = 0; i < stored.length; i++) data[i] = Math.min(Math.max(to16(stored[i]), 0), 65535);
  }
  return rasterOfLevel(level, texelFormat);
}

/** Converts 16-bit pixels into the caller's memory, leaving its padding alone. */
export function fromSixteenBits(source: Raster, target: Raster): void {
  const wide = toLevel(source, true).data;
  const level = createLevel(target, asElements(target));
  const { data } = level;
  const { fields } = TYPES[target.type];
  if (fields) {
    fields.forEach(({ bits, shift }, channel) => {
      const most = (1 << bits) - 1;
      for (let i = 0; i < data.length; i++)
        data[i] |= Math.round((wide[i * fields.length + channel] * most) / 65535) << shift;
    });
  } else {
    const from16 = narrowerOf(target);
    for (let i = 0; i < data.length; i++) data[i] = from16(wide[i]);
  }
  copyRaster(rasterOfLevel(level, asElements(target)), target);
}
