import { deflateSync } from 'node:zlib';
import { compressB44Block } from 'hdrify/dist/exr/compressB44.js';
import { compressDwaBlock } from 'hdrify/dist/exr/compressDwa.js';
import { hufCompress } from 'hdrify/dist/exr/pizHuffman.js';
import { floats, halfBits, ints, join, shorts, times } from './bytes.js';

const TYPES = { uint: 0, half: 1, float: 2 };
const SAMPLES = { uint: ints, half: (value) => shorts(halfBits(value)), float: floats };
const wordsOf = (bytes) => times(bytes.length / 2, (i) => bytes.readUInt16LE(2 * i));
const rowsOf = (block) => join(...block.flat(2));

/** Even bytes, then odd ones, each as its difference from the one before. */
function shuffled(bytes) {
  const split = [0, 1].flatMap((odd) => [...bytes].filter((_, i) => i % 2 === odd));
  return Buffer.from(split.map((byte, i) => (i === 0 ? byte : byte - split[i - 1] + 128)));
}

function runs(bytes) {
  const packets = [];
  for (let at = 0, count; at < bytes.length; at += count) {
    for (count = 1; count < 128 && bytes[at + count] === bytes[at]; ) count++;
    packets.push(count - 1, bytes[at]);
  }
  return Buffer.from(packets);
}

function wavelet(plane, width, height, stride, first) {
  function pair(x, y, right, down) {
    const [a, b] = [y * width + x, (y + down) * width + x + right].map((i) => first + i * stride);
    [plane[a], plane[b]] = [(plane[a] + plane[b]) >> 1, plane[a] - plane[b]];
  }
  for (let p = 1; 2 * p <= Math.min(width, height); p *= 2) {
    for (let y = 0; y + 2 * p <= height + p; y += 2 * p) {
      for (let x = 0; x + 2 * p <= width + p; x += 2 * p) {
        const [isWide, isTall] = [x + 2 * p <= width, y + 2 * p <= height];
        if (isWide) pair(x, y, p, 0);
        if (isWide && isTall) {
          pair(x, y + p, p, 0);
          pair(x + p, y, 0, p);
        }
        if (isTall) pair(x, y, 0, p);
      }
    }
  }
}

function piz(block, width, channels) {
  const stored = channels.map((_, c) => wordsOf(join(...block.flatMap((row) => row[c]))));
  const alphabet = [...new Set([0, ...stored.flat()])].sort((a, b) => a - b);
  const bitmap = Buffer.alloc((alphabet.at(-1) >> 3) + 1);
  for (const word of alphabet.slice(1)) bitmap[word >> 3] |= 1 << (word & 7);
  const first = alphabet[1] >> 3;
  const planes = stored.flatMap((words) => {
    const plane = words.map((word) => alphabet.indexOf(word));
    const stride = plane.length / (width * block.length);
    for (let word = 0; word < stride; word++) wavelet(plane, width, block.length, stride, word);
    return plane;
  });
  const coded = hufCompress(Uint16Array.from(planes));
  return join(shorts(first, bitmap.length - 1), bitmap.subarray(first), ints(coded.length), coded);
}

function pxr24(block, _, channels) {
  const planes = block.flatMap((row) =>
    row.flatMap((samples, c) => {
      const skipped = channels[c].pixelType === TYPES.float ? 1 : 0;
      const kept = samples[0].length - skipped;
      const values = samples.map((sample) => sample.readUIntLE(skipped, kept));
      const steps = values.map((value, x) => value - (values[x - 1] ?? 0));
      return times(kept, (byte) => steps.map((step) => step >> (8 * (kept - 1 - byte))));
    }),
  );
  return deflateSync(Buffer.from(planes.flat()));
}

const zip = (block) => deflateSync(shuffled(rowsOf(block)));
const dwa = (block, width, channels) =>
  compressDwaBlock(new Uint8Array(rowsOf(block)), width, block.length, channels);
const b44 = (isFlat) => (block, width, channels) =>
  compressB44Block(new Uint8Array(rowsOf(block)), width, block.length, channels, isFlat);

/** In OpenEXR's order: the rows of a block, and its compressor. */
const COMPRESSIONS = {
  none: [1, rowsOf],
  rle: [1, (block) => runs(shuffled(rowsOf(block)))],
  zips: [1, zip],
  zip: [16, zip],
  piz: [32, piz],
  pxr24: [16, pxr24],
  b44: [32, b44(false)],
  b44a: [32, b44(true)],
  dwaa: [32, dwa],
  dwab: [256, dwa],
  htj2k: [256, rowsOf],
};

const attribute = (name, type, value) => join(`${name}\0${type}\0`, ints(value.length), value);
const box = ([x, y, width, height]) => ints(x, y, x + width - 1, y + height - 1);

/** For a deep part, `at` gives a list of samples. */
function deepChunk(width, y, channels) {
  const ends = ints(
    ...times(width, (last) => times(last + 1, (x) => channels[0].at(x, y)).flat().length),
  );
  const samples = join(
    ...channels.flatMap(({ at, type }) =>
      times(width, (x) => at(x, y))
        .flat()
        .map((value) => SAMPLES[type](value)),
    ),
  );
  return join(ints(ends.length, 0, samples.length, 0, samples.length, 0), ends, samples);
}

function writePart({ size, origin = [0, 0], display, compression = 'zip', tile, deep, ...part }) {
  const [width, height] = size;
  const channels = Object.keys(part.channels)
    .sort()
    .map((name) => {
      const [type, at, sampling = 1] = part.channels[name];
      return { name, type, at, pixelType: TYPES[type], xSampling: sampling, ySampling: sampling };
    });
  const [rows, compress] = COMPRESSIONS[compression];
  const [blockWidth, blockHeight] = tile ?? [width, rows];
  const chunks = [];
  for (let top = 0; top < height; top += blockHeight) {
    for (let left = 0; left < width; left += blockWidth) {
      const place = tile ? ints(left / blockWidth, top / blockHeight, 0, 0) : ints(origin[1] + top);
      if (deep) {
        chunks.push(join(place, deepChunk(width, top, channels)));
        continue;
      }
      const columns = Math.min(blockWidth, width - left);
      const block = times(Math.min(blockHeight, height - top), (y) =>
        channels.map(({ type, at }) => times(columns, (x) => SAMPLES[type](at(left + x, top + y)))),
      );
      const [plain, packed] = [rowsOf(block), compress(block, columns, channels)];
      const stored = packed.length < plain.length ? packed : plain;
      chunks.push(join(place, ints(stored.length), stored));
    }
  }
  const list = channels.map(({ name, pixelType, xSampling }) =>
    join(`${name}\0`, ints(pixelType, 0, xSampling, xSampling)),
  );
  const kind = deep ? 'deepscanline' : tile ? 'tiledimage' : 'scanlineimage';
  const header = join(
    attribute('channels', 'chlist', join(...list, [0])),
    attribute('compression', 'compression', [Object.keys(COMPRESSIONS).indexOf(compression)]),
    attribute('dataWindow', 'box2i', box([...origin, ...size])),
    attribute('displayWindow', 'box2i', box(display ?? [...origin, ...size])),
    attribute('lineOrder', 'lineOrder', [0]),
    attribute('chunkCount', 'int', ints(chunks.length)),
    attribute('type', 'string', kind),
    part.name ? attribute('name', 'string', part.name) : '',
    tile ? attribute('tiles', 'tiledesc', join(ints(...tile), [0])) : '',
    part.primaries ? attribute('chromaticities', 'chromaticities', floats(...part.primaries)) : '',
    [0],
  );
  return { header, chunks };
}

/** A part's `channels` are `name: [type, (x, y) => value]`. */
export function writeExr(...parts) {
  const isMultipart = parts.length > 1;
  const flags = isMultipart ? 0x1000 : parts[0].deep ? 0x800 : parts[0].tile ? 0x200 : 0;
  const written = parts.map(writePart);
  const headers = written.map(({ header }) => header);
  const start = join(ints(20000630, 2 | flags), ...headers, isMultipart ? [0] : []);
  const chunks = written.flatMap((part, number) =>
    part.chunks.map((chunk) => join(isMultipart ? ints(number) : [], chunk)),
  );
  let at = start.length + 8 * chunks.length;
  const table = chunks.map(({ length }) => {
    at += length;
    return ints(at - length, 0);
  });
  return join(start, ...table, ...chunks);
}
