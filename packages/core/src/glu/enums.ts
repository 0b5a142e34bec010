import {
  FORMAT_NAMES,
  FORMATS,
  type Format,
  type PixelType,
  TYPE_NAMES,
  TYPES,
} from '../pixels/formats.js';
import { INTERNAL_FORMATS } from './internal-formats.js';

function enumsOf<Name extends string>(
  table: Record<Name, { gl: number }>,
): Record<Uppercase<Name>, number> {
  const entries = Object.entries<{ gl: number }>(table).map(([name, { gl }]) => [
    name.toUpperCase(),
    gl,
  ]);
  return Object.fromEntries(entries);
}

/**
 * OpenGL's enums, without their `GL_` prefix: targets, formats, types, internal formats and errors.
 */
export const GL = Object.freeze({
  NO_ERROR: 0,
  INVALID_ENUM: 0x500,
  INVALID_VALUE: 0x501,
  INVALID_OPERATION: 0x502,
  STACK_OVERFLOW: 0x503,
  STACK_UNDERFLOW: 0x504,
  OUT_OF_MEMORY: 0x505,
  INVALID_FRAMEBUFFER_OPERATION: 0x506,
  TABLE_TOO_LARGE: 0x8031,
  TEXTURE_1D: 0xde0,
  TEXTURE_2D: 0xde1,
  TEXTURE_3D: 0x806f,
  TEXTURE_CUBE_MAP: 0x8513,
  TEXTURE_CUBE_MAP_POSITIVE_X: 0x8515,
  TEXTURE_CUBE_MAP_NEGATIVE_X: 0x8516,
  TEXTURE_CUBE_MAP_POSITIVE_Y: 0x8517,
  TEXTURE_CUBE_MAP_NEGATIVE_Y: 0x8518,
  TEXTURE_CUBE_MAP_POSITIVE_Z: 0x8519,
  TEXTURE_CUBE_MAP_NEGATIVE_Z: 0x851a,
  STENCIL_INDEX: 0x1901,
  ...enumsOf(FORMATS),
  ...enumsOf(TYPES),
  ...enumsOf(INTERNAL_FORMATS),
});

/** GLU's error codes, without their `GLU_` prefix. */
export const GLU = Object.freeze({
  INVALID_ENUM: 100900,
  INVALID_VALUE: 100901,
  OUT_OF_MEMORY: 100902,
  INCOMPATIBLE_GL_VERSION: 100903,
  INVALID_OPERATION: 100904,
});

const ERROR_TEXTS: [text: string, ...codes: number[]][] = [
  ['no error', GL.NO_ERROR],
  ['invalid enumerant', GL.INVALID_ENUM, GLU.INVALID_ENUM],
  ['invalid value', GL.INVALID_VALUE, GLU.INVALID_VALUE],
  ['invalid operation', GL.INVALID_OPERATION, GLU.INVALID_OPERATION],
  ['stack overflow', GL.STACK_OVERFLOW],
  ['stack underflow', GL.STACK_UNDERFLOW],
  ['out of memory', GL.OUT_OF_MEMORY, GLU.OUT_OF_MEMORY],
  ['invalid framebuffer operation', GL.INVALID_FRAMEBUFFER_OPERATION],
  ['table too large', GL.TABLE_TOO_LARGE],
  ['incompatible gl version', GLU.INCOMPATIBLE_GL_VERSION],
];

export function gluErrorString(error: number): string | null {
  return ERROR_TEXTS.find(([, ...codes]) => codes.includes(error))?.[0] ?? null;
}

export function formatOfEnum(gl: number): Format | undefined {
  return FORMAT_NAMES.find((name) => FORMATS[name].gl === gl);
}

export function typeOfEnum(gl: number): PixelType | undefined {
  return TYPE_NAMES.find((name) => TYPES[name].gl === gl);
}
