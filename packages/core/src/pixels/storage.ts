import { FORMATS, oneOf, type TexelFormat, TYPES, type TypeInfo } from './formats.js';

/** Where one working lane (red, green, blue or alpha) is kept in a texel. */
export interface Channel {
  /** Counted from the texel's first, least significant, bit. */
  shift: number;
  bits: number;
  /** The stored value that stands for 1. */
  one: number;
}

/** A texel as the kernels see it. A bitmap has a byte for each bit by then. */
export interface Storage {
  kind: TypeInfo['kind'];
  /** Fields share bytes. The 8_8_8_8 types do not count: they are bytes in some order. */
  packed: boolean;
  texelBytes: number;
  elementBytes: number;
  /** By lane; luminance fills three. */
  channels: (Channel | undefined)[];
}

const LANES: Record<string, number[]> = {
  r: [0],
  g: [1],
  b: [2],
  a: [3],
  l: [0, 1, 2],
  d: [0],
  i: [0],
};
const known = new Map<number, Storage>();

function describe({ format, type }: TexelFormat): Storage {
  const { kind, bits, fields, array } = TYPES[type];
  const names = [...FORMATS[format].channels];
  const channels: Storage['channels'] = [undefined, undefined, undefined, undefined];
  names.forEach((name, i) => {
    const field = fields?.[i] ?? { bits, shift: i * array.BYTES_PER_ELEMENT * 8 };
    const channel = { ...field, one: oneOf({ kind, bits: field.bits }) };
    for (const lane of LANES[name]) channels[lane] = channel;
  });
  return {
    kind,
    channels,
    packed: fields !== undefined && bits !== 8,
    texelBytes: array.BYTES_PER_ELEMENT * (fields ? 1 : names.length),
    elementBytes: bits === 8 ? 1 : array.BYTES_PER_ELEMENT,
  };
}

export function storageOf(texelFormat: TexelFormat): Storage {
  const key = FORMATS[texelFormat.format].gl * 65536 + TYPES[texelFormat.type].gl;
  if (!known.has(key)) known.set(key, describe(texelFormat));
  return known.get(key) as Storage;
}

/** Whether single precision is too coarse for these texels. */
export function needsDoubles({ kind, packed, elementBytes }: Storage): boolean {
  return kind !== 'float' && !packed && elementBytes === 4;
}

/** Whether every channel is an unsigned byte, which the sRGB tables serve. */
export function isBytes({ kind, channels }: Storage): boolean {
  return kind === 'unsigned' && channels.every((channel) => !channel || channel.bits === 8);
}

export function isRgbaOrder({ channels }: Storage): boolean {
  return channels.every((channel, lane) => channel?.shift === lane * 8);
}
