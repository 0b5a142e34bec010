import { deflateSync } from 'node:zlib';
import { halfBits, join, times } from './bytes.js';

/** TIFF's sample format, the bytes of a sample, and DataView's name for it. */
const TYPES = {
  uint8: [1, 1, 'Uint8'],
  uint16: [1, 2, 'Uint16'],
  uint32: [1, 4, 'Uint32'],
  int8: [2, 1, 'Int8'],
  int16: [2, 2, 'Int16'],
  int32: [2, 4, 'Int32'],
  half: [3, 2, 'Uint16'],
  float: [3, 4, 'Float32'],
  double: [3, 8, 'Float64'],
};

function encode(type, values, isLittle) {
  const [, size, name] = TYPES[type];
  const view = new DataView(new ArrayBuffer(size * values.length));
  for (const [i, value] of values.entries())
    view[`set${name}`](i * size, type === 'half' ? halfBits(value) : value, isLittle);
  return Buffer.from(view.buffer);
}

const differences = (values, stride) => values.map((value, i) => value - (values[i - stride] ?? 0));

function encodeRow(values, stride, { type, predictor, isLittle }) {
  if (predictor !== 3)
    return encode(type, predictor === 2 ? differences(values, stride) : values, isLittle);
  const bytes = [...encode(type, values, false)];
  const size = TYPES[type][1];
  const planes = times(size, (byte) => bytes.filter((_, i) => i % size === byte));
  return Buffer.from(differences(planes.flat(), stride));
}

/** Deflated, with its directory first. `tags` adds to or replaces its tags, by number. */
export function writeTiff([width, height], samplesAt, options = {}) {
  const { type = 'uint8', predictor = 1, isLittle = true, planar, tile, tags } = options;
  const samples = samplesAt(0, 0).length;
  const [blockWidth, blockHeight] = tile ?? [width, 4];
  const blocks = [];
  for (let plane = 0; plane < (planar ? samples : 1); plane++) {
    const pick = (texel) => (planar ? texel[plane] : texel);
    for (let top = 0; top < height; top += blockHeight) {
      for (let left = 0; left < width; left += blockWidth) {
        const rows = times(tile ? blockHeight : Math.min(blockHeight, height - top), (y) => {
          const values = times(blockWidth, (x) => pick(samplesAt(left + x, top + y))).flat();
          return encodeRow(values, planar ? 1 : samples, { type, predictor, isLittle });
        });
        blocks.push(deflateSync(join(...rows)));
      }
    }
  }

  const shorts = (...values) => encode('uint16', values, isLittle);
  const longs = (...values) => encode('uint32', values, isLittle);
  const lengths = blocks.map(({ length }) => length);
  function directory(firstBlock) {
    const offsets = lengths.map((_, i) => lengths.slice(0, i).reduce((a, b) => a + b, firstBlock));
    const all = Object.entries({
      256: width,
      257: height,
      258: times(samples, () => 8 * TYPES[type][1]),
      259: 8,
      262: samples < 3 ? 1 : 2,
      277: samples,
      284: planar ? 2 : 1,
      317: predictor,
      339: times(samples, () => TYPES[type][0]),
      ...(tile
        ? { 322: blockWidth, 323: blockHeight, 324: offsets, 325: lengths }
        : { 273: offsets, 278: blockHeight, 279: lengths }),
      ...tags,
    });
    let overflow = Buffer.alloc(0);
    const entries = all.map(([tag, value]) => {
      const isBytes = Buffer.isBuffer(value);
      const bytes = isBytes ? value : encode('uint32', [value].flat(), isLittle);
      const field = bytes.length === 4 ? bytes : longs(14 + 12 * all.length + overflow.length);
      if (bytes.length > 4) overflow = join(overflow, bytes);
      return join(shorts(tag, isBytes ? 7 : 4), longs(bytes.length / (isBytes ? 1 : 4)), field);
    });
    const header = join(isLittle ? 'II' : 'MM', shorts(42), longs(8));
    return join(header, shorts(all.length), ...entries, longs(0), overflow);
  }
  return join(directory(directory(0).length), ...blocks);
}
