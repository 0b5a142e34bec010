// OpenGL's numbers for the formats and types. Apart from their tables, since a build needs none.
import type { Format, PixelType } from './formats.js';

export const GL_FORMATS: Record<Format, number> = {
  red: 0x1903,
  green: 0x1904,
  blue: 0x1905,
  alpha: 0x1906,
  rg: 0x8227,
  rgb: 0x1907,
  rgba: 0x1908,
  bgr: 0x80e0,
  bgra: 0x80e1,
  luminance: 0x1909,
  luminance_alpha: 0x190a,
  depth_component: 0x1902,
  color_index: 0x1900,
};

export const GL_TYPES: Record<PixelType, number> = {
  unsigned_byte: 0x1401,
  byte: 0x1400,
  bitmap: 0x1a00,
  unsigned_short: 0x1403,
  short: 0x1402,
  unsigned_int: 0x1405,
  int: 0x1404,
  half_float: 0x140b,
  float: 0x1406,
  unsigned_byte_3_3_2: 0x8032,
  unsigned_byte_2_3_3_rev: 0x8362,
  unsigned_short_5_6_5: 0x8363,
  unsigned_short_5_6_5_rev: 0x8364,
  unsigned_short_4_4_4_4: 0x8033,
  unsigned_short_4_4_4_4_rev: 0x8365,
  unsigned_short_5_5_5_1: 0x8034,
  unsigned_short_1_5_5_5_rev: 0x8366,
  unsigned_int_8_8_8_8: 0x8035,
  unsigned_int_8_8_8_8_rev: 0x8367,
  unsigned_int_10_10_10_2: 0x8036,
  unsigned_int_2_10_10_10_rev: 0x8368,
};
