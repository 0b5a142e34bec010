import type { PixelType } from '../pixels/formats.js';

export interface InternalFormat {
  gl: number;
  /** What it keeps: r, g, b and a, or l for luminance, i for intensity and d for depth. */
  base: string;
  /**
   * The type to upload, for a format that WebGL 2 has. Of the others, `deep` ones keep more than
   * 8 bits and `srgb` ones are decoded when sampled.
   */
  storage?: PixelType | 'deep' | 'srgb';
  /** Sampled as whole numbers. */
  integer?: boolean;
}

function row(
  gl: number,
  base: string,
  storage?: InternalFormat['storage'],
  integer?: boolean,
): InternalFormat {
  return { gl, base, storage, integer };
}

/** GL's base and sized colour and depth formats, WebGL 2's among them. */
export const INTERNAL_FORMATS = {
  ALPHA: row(0x1906, 'a'),
  LUMINANCE: row(0x1909, 'l'),
  LUMINANCE_ALPHA: row(0x190a, 'la'),
  INTENSITY: row(0x8049, 'i'),
  RED: row(0x1903, 'r'),
  RG: row(0x8227, 'rg'),
  RGB: row(0x1907, 'rgb'),
  RGBA: row(0x1908, 'rgba'),
  R3_G3_B2: row(0x2a10, 'rgb'),
  ALPHA4: row(0x803b, 'a'),
  ALPHA8: row(0x803c, 'a'),
  ALPHA12: row(0x803d, 'a', 'deep'),
  ALPHA16: row(0x803e, 'a', 'deep'),
  LUMINANCE4: row(0x803f, 'l'),
  LUMINANCE8: row(0x8040, 'l'),
  LUMINANCE12: row(0x8041, 'l', 'deep'),
  LUMINANCE16: row(0x8042, 'l', 'deep'),
  LUMINANCE4_ALPHA4: row(0x8043, 'la'),
  LUMINANCE6_ALPHA2: row(0x8044, 'la'),
  LUMINANCE8_ALPHA8: row(0x8045, 'la'),
  LUMINANCE12_ALPHA4: row(0x8046, 'la', 'deep'),
  LUMINANCE12_ALPHA12: row(0x8047, 'la', 'deep'),
  LUMINANCE16_ALPHA16: row(0x8048, 'la', 'deep'),
  INTENSITY4: row(0x804a, 'i'),
  INTENSITY8: row(0x804b, 'i'),
  INTENSITY12: row(0x804c, 'i', 'deep'),
  INTENSITY16: row(0x804d, 'i', 'deep'),
  RGB4: row(0x804f, 'rgb'),
  RGB5: row(0x8050, 'rgb'),
  RGB8: row(0x8051, 'rgb', 'unsigned_byte'),
  RGB10: row(0x8052, 'rgb', 'deep'),
  RGB12: row(0x8053, 'rgb', 'deep'),
  RGB16: row(0x8054, 'rgb', 'deep'),
  RGBA2: row(0x8055, 'rgba'),
  RGBA4: row(0x8056, 'rgba', 'unsigned_byte'),
  RGB5_A1: row(0x8057, 'rgba', 'unsigned_byte'),
  RGBA8: row(0x8058, 'rgba', 'unsigned_byte'),
  RGB10_A2: row(0x8059, 'rgba', 'unsigned_int_2_10_10_10_rev'),
  RGBA12: row(0x805a, 'rgba', 'deep'),
  RGBA16: row(0x805b, 'rgba', 'deep'),
  R16: row(0x822a, 'r', 'deep'),
  RG16: row(0x822c, 'rg', 'deep'),
  DEPTH_COMPONENT: row(0x1902, 'l', 'deep'),
  DEPTH_COMPONENT32: row(0x81a7, 'l', 'deep'),
  DEPTH_COMPONENT16: row(0x81a5, 'd', 'unsigned_short'),
  DEPTH_COMPONENT24: row(0x81a6, 'd', 'unsigned_int'),
  DEPTH_COMPONENT32F: row(0x8cac, 'd', 'float'),
  SRGB: row(0x8c40, 'rgb', 'srgb'),
  SRGB8: row(0x8c41, 'rgb', 'srgb'),
  SRGB_ALPHA: row(0x8c42, 'rgba', 'srgb'),
  SRGB8_ALPHA8: row(0x8c43, 'rgba', 'srgb'),
  SLUMINANCE_ALPHA: row(0x8c44, 'la', 'srgb'),
  SLUMINANCE8_ALPHA8: row(0x8c45, 'la', 'srgb'),
  SLUMINANCE: row(0x8c46, 'l', 'srgb'),
  SLUMINANCE8: row(0x8c47, 'l', 'srgb'),
  R8: row(0x8229, 'r', 'unsigned_byte'),
  RG8: row(0x822b, 'rg', 'unsigned_byte'),
  RGB565: row(0x8d62, 'rgb', 'unsigned_byte'),
  R11F_G11F_B10F: row(0x8c3a, 'rgb', 'float'),
  RGB9_E5: row(0x8c3d, 'rgb', 'float'),
  RGB10_A2UI: row(0x906f, 'rgba', 'unsigned_int_2_10_10_10_rev', true),
  R8_SNORM: row(0x8f94, 'r', 'byte'),
  R16F: row(0x822d, 'r', 'half_float'),
  R32F: row(0x822e, 'r', 'float'),
  R8I: row(0x8231, 'r', 'byte', true),
  R8UI: row(0x8232, 'r', 'unsigned_byte', true),
  R16I: row(0x8233, 'r', 'short', true),
  R16UI: row(0x8234, 'r', 'unsigned_short', true),
  R32I: row(0x8235, 'r', 'int', true),
  R32UI: row(0x8236, 'r', 'unsigned_int', true),
  RG8_SNORM: row(0x8f95, 'rg', 'byte'),
  RG16F: row(0x822f, 'rg', 'half_float'),
  RG32F: row(0x8230, 'rg', 'float'),
  RG8I: row(0x8237, 'rg', 'byte', true),
  RG8UI: row(0x8238, 'rg', 'unsigned_byte', true),
  RG16I: row(0x8239, 'rg', 'short', true),
  RG16UI: row(0x823a, 'rg', 'unsigned_short', true),
  RG32I: row(0x823b, 'rg', 'int', true),
  RG32UI: row(0x823c, 'rg', 'unsigned_int', true),
  RGB8_SNORM: row(0x8f96, 'rgb', 'byte'),
  RGB16F: row(0x881b, 'rgb', 'half_float'),
  RGB32F: row(0x8815, 'rgb', 'float'),
  RGB8I: row(0x8d8f, 'rgb', 'byte', true),
  RGB8UI: row(0x8d7d, 'rgb', 'unsigned_byte', true),
  RGB16I: row(0x8d89, 'rgb', 'short', true),
  RGB16UI: row(0x8d77, 'rgb', 'unsigned_short', true),
  RGB32I: row(0x8d83, 'rgb', 'int', true),
  RGB32UI: row(0x8d71, 'rgb', 'unsigned_int', true),
  RGBA8_SNORM: row(0x8f97, 'rgba', 'byte'),
  RGBA16F: row(0x881a, 'rgba', 'half_float'),
  RGBA32F: row(0x8814, 'rgba', 'float'),
  RGBA8I: row(0x8d8e, 'rgba', 'byte', true),
  RGBA8UI: row(0x8d7c, 'rgba', 'unsigned_byte', true),
  RGBA16I: row(0x8d88, 'rgba', 'short', true),
  RGBA16UI: row(0x8d76, 'rgba', 'unsigned_short', true),
  RGBA32I: row(0x8d82, 'rgba', 'int', true),
  RGBA32UI: row(0x8d70, 'rgba', 'unsigned_int', true),
};

/** OpenGL 1.0 gave a count of components, 1 to 4. */
const BY_COUNT = [
  INTERNAL_FORMATS.LUMINANCE,
  INTERNAL_FORMATS.LUMINANCE_ALPHA,
  INTERNAL_FORMATS.RGB,
  INTERNAL_FORMATS.RGBA,
];

export function internalFormatOf(value: number): InternalFormat | undefined {
  return BY_COUNT[value - 1] ?? Object.values(INTERNAL_FORMATS).find(({ gl }) => gl === value);
}
