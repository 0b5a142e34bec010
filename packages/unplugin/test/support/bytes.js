export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));

const littleEndian =
  (Type) =>
  (...values) =>
    Buffer.from(Type.from(values).buffer);
export const shorts = littleEndian(Uint16Array);
export const ints = littleEndian(Int32Array);
export const floats = littleEndian(Float32Array);

export const times = (length, make) => Array.from({ length }, (_, i) => make(i));

/** The bits of a half float, for 0 or a positive number that one holds exactly. */
export function halfBits(value) {
  if (value === 0) return 0;
  const exponent = Math.floor(Math.log2(value));
  return ((exponent + 15) << 10) | ((value / 2 ** exponent - 1) * 1024);
}
