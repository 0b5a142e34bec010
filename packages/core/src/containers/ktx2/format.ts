// How a format and type are declared in KTX2, derived from the table of formats.

import {
  KHR_DF_CHANNEL_RGBSDA_ALPHA,
  KHR_DF_CHANNEL_RGBSDA_DEPTH,
  KHR_DF_SAMPLE_DATATYPE_FLOAT,
  KHR_DF_SAMPLE_DATATYPE_LINEAR,
  KHR_DF_SAMPLE_DATATYPE_SIGNED,
  type KTX2BasicFormatSample,
} from 'ktx-parse';
import type { ChainInfo } from '../../chain.js';
import { FORMATS, type Format, oneOf, type TexelFormat, TYPES } from '../../pixels/formats.js';
import { floatBits } from '../../pixels/half.js';
import { storageOf } from '../../pixels/storage.js';

export const RECORD_KEY = 'mipwright';
/** The containers share their numbers, and version 2 added only to .mipw. */
export const RECORD_VERSIONS = [1, 3];
export const WRITER = 'mipwright';

/** The first VkFormat of each channel layout: its UNORM, or the UINT where there is none. */
const VK_LAYOUTS: Record<string, number | undefined> = {
  r4g4b4a4: 2,
  b4g4r4a4: 3,
  r5g6b5: 4,
  b5g6r5: 5,
  r5g5b5a1: 6,
  b5g5r5a1: 7,
  a1r5g5b5: 8,
  r8: 9,
  r8g8: 16,
  r8g8b8: 23,
  b8g8r8: 30,
  r8g8b8a8: 37,
  b8g8r8a8: 44,
  a2r10g10b10: 58,
  a2b10g10r10: 64,
  r16: 70,
  r16g16: 77,
  r16g16b16: 84,
  r16g16b16a16: 91,
  r32: 98,
  r32g32: 101,
  r32g32b32: 104,
  r32g32b32a32: 107,
  a4r4g4b4: 1000340000,
  a4b4g4r4: 1000340001,
  a1b5g5r5: 1000470000,
};
const VK_DEPTHS: Record<string, number | undefined> = { unsigned_short: 124, float: 126 };
/** An index is a whole number: R8_UINT and its like, or else a float. */
const VK_INDICES: Record<string, number | undefined> = {
  unsigned_byte: 13,
  byte: 14,
  unsigned_short: 74,
  short: 75,
  half_float: 76,
  unsigned_int: 98,
  int: 99,
  float: 100,
};
const GL_SRGB8_ALPHA8 = 0x8c43;
const GL_SLUMINANCE8_ALPHA8 = 0x8c45;

/** Formats that are stored in Vulkan's red and green, with a KTXswizzle. */
const SWIZZLES: Partial<Record<Format, string>> = {
  green: '0r01',
  blue: '00r1',
  alpha: '000r',
  luminance: 'rrr1',
  luminance_alpha: 'rrrg',
};

const CHANNEL_IDS: Record<string, number> = {
  r: 0,
  g: 1,
  b: 2,
  i: 0,
  d: KHR_DF_CHANNEL_RGBSDA_DEPTH,
  a: KHR_DF_CHANNEL_RGBSDA_ALPHA,
};

/**
 * KTX2 has no rows of single bits and no depth volumes: a bitmap is stored as bytes, and such a
 * volume as red.
 */
export function storedFormat({ format, type, depth, layout }: ChainInfo): TexelFormat {
  return {
    format: format === 'depth_component' && depth > 1 && !layout ? 'red' : format,
    type: type === 'bitmap' ? 'unsigned_byte' : type,
  };
}

/** As R8G8_SRGB, its alpha would be decoded like colour, so it is declared as red and alpha. */
function isSrgbLuminanceAlpha(format: Format, srgb: boolean): boolean {
  return srgb && format === 'luminance_alpha';
}

/** The stored channels, from the lowest bits up. */
function channelsOf(
  { format, type }: TexelFormat,
  srgb: boolean,
): { name: string; shift: number; bits: number }[] {
  const { fields, bits } = TYPES[type];
  const standIns = isSrgbLuminanceAlpha(format, srgb) ? 'ra' : SWIZZLES[format] && 'rg';
  return [...FORMATS[format].channels]
    .map((name, i) => ({
      name: standIns?.[i] ?? name,
      ...(fields?.[i] ?? { bits, shift: i * bits }),
    }))
    .sort((a, b) => a.shift - b.shift);
}

/** 0, VK_FORMAT_UNDEFINED, where Vulkan has no such format. */
export function vkFormatOf(texelFormat: TexelFormat, srgb: boolean): number {
  if (texelFormat.format === 'depth_component') return VK_DEPTHS[texelFormat.type] ?? 0;
  if (texelFormat.format === 'color_index') return VK_INDICES[texelFormat.type] ?? 0;
  const { packed } = storageOf(texelFormat);
  const names = channelsOf(texelFormat, srgb).map(({ name, bits }) => name + bits);
  const first = VK_LAYOUTS[(packed ? names.reverse() : names).join('')];
  const { kind: number, bits } = TYPES[texelFormat.type];
  if (first === undefined) return 0;
  if (packed) return first;
  // Vulkan has no normalised 32-bit integers.
  if (bits === 32) return number === 'float' ? first + 2 : 0;
  return first + (number === 'signed' ? 1 : number === 'float' || (srgb && bits === 8) ? 6 : 0);
}

export function swizzleOf(format: Format, srgb: boolean): string | undefined {
  return isSrgbLuminanceAlpha(format, srgb) ? 'rrra' : SWIZZLES[format];
}

/**
 * GL's internal format, format and type, for what Vulkan lacks. A swizzle applies on top of these
 * too.
 */
export function glFormatOf({ format, type }: TexelFormat, srgb: boolean): number[] {
  const { gl } = TYPES[type];
  if (isSrgbLuminanceAlpha(format, srgb)) return [GL_SLUMINANCE8_ALPHA8, FORMATS[format].gl, gl];
  const stored = !SWIZZLES[format] ? format : format === 'luminance_alpha' ? 'rg' : 'red';
  const unsized = stored === 'bgr' ? 'rgb' : stored === 'bgra' ? 'rgba' : stored;
  return [
    srgb && TYPES[type].bits === 8 ? GL_SRGB8_ALPHA8 : FORMATS[unsized].gl,
    FORMATS[stored].gl,
    gl,
  ];
}

export function samplesOf(texelFormat: TexelFormat, srgb: boolean): KTX2BasicFormatSample[] {
  const number = TYPES[texelFormat.type].kind;
  const flags =
    number === 'unsigned'
      ? 0
      : KHR_DF_SAMPLE_DATATYPE_SIGNED | (number === 'float' ? KHR_DF_SAMPLE_DATATYPE_FLOAT : 0);
  return channelsOf(texelFormat, srgb).map(({ name, shift, bits }) => {
    const one = name === 'i' ? 1 : oneOf({ kind: number, bits });
    return {
      bitOffset: shift,
      bitLength: bits - 1,
      channelType:
        CHANNEL_IDS[name] | flags | (srgb && name === 'a' ? KHR_DF_SAMPLE_DATATYPE_LINEAR : 0),
      samplePosition: [0, 0, 0, 0],
      sampleLower: number === 'float' ? floatBits(-1) : number === 'signed' ? -one : 0,
      sampleUpper: number === 'float' ? floatBits(1) : one,
    };
  });
}
