// Formats and types as OpenGL defines them, written apart from the engine's own table.
export const CHANNELS = {
  red: 'r',
  green: 'g',
  blue: 'b',
  alpha: 'a',
  rg: 'rg',
  rgb: 'rgb',
  rgba: 'rgba',
  bgr: 'bgr',
  bgra: 'bgra',
  luminance: 'l',
  luminance_alpha: 'la',
  depth_component: 'd',
  color_index: 'i',
};

const PLAIN = {
  unsigned_byte: { array: Uint8Array, one: 255 },
  byte: { array: Int8Array, one: 127, signed: true },
  bitmap: { array: Uint8Array, one: 1 },
  unsigned_short: { array: Uint16Array, one: 65535 },
  short: { array: Int16Array, one: 32767, signed: true },
  unsigned_int: { array: Uint32Array, one: 2 ** 32 - 1 },
  int: { array: Int32Array, one: 2 ** 31 - 1, signed: true },
  half_float: { array: Uint16Array, one: 1, float: true },
  float: { array: Float32Array, one: 1, float: true },
};

const PACKED = [
  'unsigned_byte_3_3_2',
  'unsigned_byte_2_3_3_rev',
  'unsigned_short_5_6_5',
  'unsigned_short_5_6_5_rev',
  'unsigned_short_4_4_4_4',
  'unsigned_short_4_4_4_4_rev',
  'unsigned_short_5_5_5_1',
  'unsigned_short_1_5_5_5_rev',
  'unsigned_int_8_8_8_8',
  'unsigned_int_8_8_8_8_rev',
  'unsigned_int_10_10_10_2',
  'unsigned_int_2_10_10_10_rev',
];

/**
 * A name lists its fields from the high bits down; with _rev the first channel is the last of them.
 */
function packedType(name) {
  const { array } = PLAIN[name.match(/^unsigned_[a-z]+/)[0]];
  let shift = array.BYTES_PER_ELEMENT * 8;
  const fields = name.match(/\d+/g).map((bits) => {
    shift -= Number(bits);
    return { shift, bits: Number(bits), one: 2 ** bits - 1 };
  });
  return { array, fields: name.endsWith('_rev') ? fields.reverse() : fields };
}

export const TYPES = {
  ...PLAIN,
  ...Object.fromEntries(PACKED.map((name) => [name, packedType(name)])),
};

export function formatsOf(type) {
  const { fields } = TYPES[type];
  return !fields ? Object.keys(CHANNELS) : fields.length === 3 ? ['rgb'] : ['rgba', 'bgra'];
}

/** Every legal pair of format and type. */
export const KINDS = Object.keys(TYPES).flatMap((type) =>
  formatsOf(type).map((format) => ({ format, type })),
);
export const FILTERS = ['box', 'triangle', 'mitchell', 'kaiser', 'lanczos', 'min', 'max'];
export const WRAPS = ['clamp', 'repeat', 'mirror'];

/** The stored value that stands for 1, for each channel. */
export function onesOf({ format, type }) {
  return [...CHANNELS[format]].map((_, i) => TYPES[type].fields?.[i].one ?? TYPES[type].one);
}

export function fromHalf(half) {
  const [exponent, fraction] = [(half >> 10) & 31, (half & 1023) / 1024];
  const special = fraction ? Number.NaN : Number.POSITIVE_INFINITY;
  const size =
    exponent === 31
      ? special
      : exponent
        ? (1 + fraction) * 2 ** (exponent - 15)
        : fraction * 2 ** -14;
  return half & 0x8000 ? -size : size;
}

export function toHalf(value) {
  if (Number.isNaN(value)) return 0x7e00;
  const size = Math.abs(value);
  const exponent = Math.max(-14, Math.floor(Math.log2(size)));
  const bits =
    size > 65504 ? 0x7c00 : (exponent + 14) * 1024 + Math.round(size / 2 ** (exponent - 10));
  return value < 0 ? bits | 0x8000 : bits;
}

/** An image from its channels' stored values, in memory order. */
export function pack(values, { width, height = 1, depth = 1 }, { format, type }) {
  const { array, fields } = TYPES[type];
  const channels = CHANNELS[format].length;
  let data;
  if (fields) {
    data = new array(values.length / channels).map((_, texel) =>
      fields.reduce((word, { shift }, i) => word + values[texel * channels + i] * 2 ** shift, 0),
    );
  } else if (type === 'bitmap') {
    const [row, pitch] = [width * channels, Math.ceil((width * channels) / 8)];
    data = new array(pitch * height * depth);
    for (const [i, bit] of values.entries())
      data[Math.floor(i / row) * pitch + ((i % row) >> 3)] |= bit << (7 - ((i % row) & 7));
  } else data = array.from(type === 'half_float' ? values.map(toHalf) : values);
  return { data, width, height, depth, format, type };
}

/** The reverse of `pack`. */
export function unpack(level, { format, type } = level) {
  const { data, width, height, depth } = level;
  const { fields } = TYPES[type];
  if (fields)
    return [...data].flatMap((word) => fields.map(({ shift, one }) => (word >>> shift) & one));
  if (type !== 'bitmap')
    return type === 'half_float' ? Array.from(data, fromHalf) : Array.from(data);
  const row = width * CHANNELS[format].length;
  return Array.from(
    { length: row * height * depth },
    (_, i) =>
      (data[Math.floor(i / row) * Math.ceil(row / 8) + ((i % row) >> 3)] >> (7 - ((i % row) & 7))) &
      1,
  );
}

/** One channel of a level, as fractions of 1. */
export function channelOf(level, kind, name) {
  const channels = CHANNELS[kind.format];
  const index = channels.indexOf(name);
  const one = onesOf(kind)[index];
  return unpack(level, kind)
    .filter((_, i) => i % channels.length === index)
    .map((value) => value / one);
}

/** Stored values over the type's whole range, its ends included; floats run from -0.5 to 1.5. */
export function randomValues(random, kind, texels) {
  const { signed, float } = TYPES[kind.type];
  const ones = onesOf(kind);
  return Array.from({ length: texels * ones.length }, (_, i) => {
    const one = ones[i % ones.length];
    const least = signed ? -one - 1 : 0;
    if (random() < 0.15) return random.pick([least, 0, one]);
    if (!float) return random.int(least, one);
    const value = random() * 2 - 0.5;
    return kind.type === 'float' ? Math.fround(value) : fromHalf(toHalf(value));
  });
}

export const texelsOf = ({ width, height = 1, depth = 1 }) => width * height * depth;

export function randomImage(random, kind, size) {
  return pack(randomValues(random, kind, texelsOf(size)), size, kind);
}

export function flatImage(texel, size, kind) {
  return pack(new Array(texelsOf(size)).fill(texel).flat(), size, kind);
}

/** A line, a picture or a volume; half of the sides are powers of two. */
export function randomSize(random, dimensions = random.pick([1, 2, 2, 2, 3])) {
  const most = [0, 70, 20, 8][dimensions];
  const side = () =>
    random() < 0.5 ? 2 ** random.int(0, Math.floor(Math.log2(most))) : random.int(1, most);
  return { width: side(), height: dimensions > 1 ? side() : 1, depth: dimensions > 2 ? side() : 1 };
}
