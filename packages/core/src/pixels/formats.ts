import { MipmapError, show } from '../errors.js';

export interface FormatInfo {
  gl: number;
  /** In memory order: r, g, b, a, or l for luminance, d for depth and i for an index. */
  channels: string;
}

/**
 * Every format. Validation, unpacking, packing and the KTX2, GL and Three.js mappings derive from
 * it.
 */
export const FORMATS = {
  red: { gl: 0x1903, channels: 'r' },
  green: { gl: 0x1904, channels: 'g' },
  blue: { gl: 0x1905, channels: 'b' },
  alpha: { gl: 0x1906, channels: 'a' },
  rg: { gl: 0x8227, channels: 'rg' },
  rgb: { gl: 0x1907, channels: 'rgb' },
  rgba: { gl: 0x1908, channels: 'rgba' },
  bgr: { gl: 0x80e0, channels: 'bgr' },
  bgra: { gl: 0x80e1, channels: 'bgra' },
  luminance: { gl: 0x1909, channels: 'l' },
  luminance_alpha: { gl: 0x190a, channels: 'la' },
  depth_component: { gl: 0x1902, channels: 'd' },
  color_index: { gl: 0x1900, channels: 'i' },
} satisfies Record<string, FormatInfo>;

/** Which channels a texel has, in memory order. */
export type Format = keyof typeof FORMATS;

/** The array classes that levels come in. */
export type TypedArray =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array;

export interface TypeInfo {
  gl: number;
  array: {
    new (length: number): TypedArray;
    new (buffer: ArrayBufferLike, byteOffset: number, length: number): TypedArray;
    BYTES_PER_ELEMENT: number;
  };
  kind: 'unsigned' | 'signed' | 'float';
  /** Of one channel; for a packed type, of its widest field. */
  bits: number;
  /** A packed type's fields, in the format's channel order. */
  fields?: { bits: number; shift: number }[];
}

function plain(
  gl: number,
  array: TypeInfo['array'],
  kind: TypeInfo['kind'],
  bits = array.BYTES_PER_ELEMENT * 8,
): TypeInfo {
  return { gl, array, kind, bits };
}

/** The first channel takes the high bits, or the low ones when `reversed`. */
function packed(
  gl: number,
  array: TypeInfo['array'],
  widths: number[],
  reversed = false,
): TypeInfo {
  let used = 0;
  const fields = widths.map((bits) => {
    used += bits;
    return { bits, shift: reversed ? used - bits : array.BYTES_PER_ELEMENT * 8 - used };
  });
  return { gl, array, kind: 'unsigned', bits: Math.max(...widths), fields };
}

/** Every type; see `FORMATS`. */
export const TYPES = {
  unsigned_byte: plain(0x1401, Uint8Array, 'unsigned'),
  byte: plain(0x1400, Int8Array, 'signed'),
  bitmap: plain(0x1a00, Uint8Array, 'unsigned', 1),
  unsigned_short: plain(0x1403, Uint16Array, 'unsigned'),
  short: plain(0x1402, Int16Array, 'signed'),
  unsigned_int: plain(0x1405, Uint32Array, 'unsigned'),
  int: plain(0x1404, Int32Array, 'signed'),
  half_float: plain(0x140b, Uint16Array, 'float'),
  float: plain(0x1406, Float32Array, 'float'),
  unsigned_byte_3_3_2: packed(0x8032, Uint8Array, [3, 3, 2]),
  unsigned_byte_2_3_3_rev: packed(0x8362, Uint8Array, [3, 3, 2], true),
  unsigned_short_5_6_5: packed(0x8363, Uint16Array, [5, 6, 5]),
  unsigned_short_5_6_5_rev: packed(0x8364, Uint16Array, [5, 6, 5], true),
  unsigned_short_4_4_4_4: packed(0x8033, Uint16Array, [4, 4, 4, 4]),
  unsigned_short_4_4_4_4_rev: packed(0x8365, Uint16Array, [4, 4, 4, 4], true),
  unsigned_short_5_5_5_1: packed(0x8034, Uint16Array, [5, 5, 5, 1]),
  unsigned_short_1_5_5_5_rev: packed(0x8366, Uint16Array, [5, 5, 5, 1], true),
  unsigned_int_8_8_8_8: packed(0x8035, Uint32Array, [8, 8, 8, 8]),
  unsigned_int_8_8_8_8_rev: packed(0x8367, Uint32Array, [8, 8, 8, 8], true),
  unsigned_int_10_10_10_2: packed(0x8036, Uint32Array, [10, 10, 10, 2]),
  unsigned_int_2_10_10_10_rev: packed(0x8368, Uint32Array, [10, 10, 10, 2], true),
};

/** How a channel, or a whole packed texel, is stored. */
export type PixelType = keyof typeof TYPES;

export const FORMAT_NAMES = Object.keys(FORMATS) as Format[];
export const TYPE_NAMES = Object.keys(TYPES) as PixelType[];

export interface TexelFormat {
  format: Format;
  type: PixelType;
}

/** The formats a type can hold, the usual one first. */
export function formatsOf(type: PixelType): readonly Format[] {
  const { fields } = TYPES[type];
  if (!fields) return FORMAT_NAMES;
  return fields.length === 3 ? ['rgb'] : ['rgba', 'bgra'];
}

export function checkTexelFormat({ format, type }: TexelFormat, code: string): void {
  const legal = formatsOf(type);
  if (legal.includes(format)) return;
  throw new MipmapError(
    code,
    `Type ${type} cannot hold format ${format}. Use format ${legal.join(' or ')}, or another type.`,
  );
}

export function hasAlpha(format: Format): boolean {
  return FORMATS[format].channels.includes('a');
}

export function hasRgb(format: Format): boolean {
  return /rgb|bgr/.test(FORMATS[format].channels);
}

export function hasColor(format: Format): boolean {
  return format !== 'alpha' && format !== 'depth_component' && format !== 'color_index';
}

/**
 * Whether colour written to this type stays sRGB-encoded: 8 bits or fewer would band in linear
 * light.
 */
export function keepsSrgb(type: PixelType): boolean {
  return TYPES[type].kind === 'unsigned' && TYPES[type].bits <= 8 && type !== 'bitmap';
}

export function texelBits({ format, type }: TexelFormat): number {
  const { fields, array, bits } = TYPES[type];
  return fields ? array.BYTES_PER_ELEMENT * 8 : bits * FORMATS[format].channels.length;
}

/** Of a tight row. A bitmap's rows end on a byte. */
export function rowBytes(texelFormat: TexelFormat, width: number): number {
  return Math.ceil((texelBits(texelFormat) * width) / 8);
}

/** The stored value that stands for 1. */
export function oneOf({ kind, bits }: Pick<TypeInfo, 'kind' | 'bits'>): number {
  if (kind === 'float') return 1;
  return 0xffffffff >>> (kind === 'signed' ? 33 - bits : 32 - bits);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  // Asking a small array for its buffer is slow. A Buffer is viewed anew, since its slice() does
  // not copy.
  if (view.constructor === Uint8Array) return view as Uint8Array;
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** The bytes as a type's own array: a view where they are aligned for it, else a copy. */
export function typedView(bytes: Uint8Array, type: PixelType): TypedArray {
  const { array } = TYPES[type];
  const aligned = bytes.byteOffset % array.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new array(aligned.buffer, aligned.byteOffset, aligned.length / array.BYTES_PER_ELEMENT);
}

/** A view of a file's bytes, however the caller holds them. */
export function toBytes(bytes: ArrayBufferView | ArrayBuffer): Uint8Array {
  if (ArrayBuffer.isView(bytes)) return bytesOf(bytes);
  if (typeof bytes?.byteLength === 'number') return new Uint8Array(bytes);
  throw new MipmapError(
    'invalid-file',
    `Expected a file's bytes; got ${show(bytes)}. Pass a Uint8Array or an ArrayBuffer.`,
  );
}
