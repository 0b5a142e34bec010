import { checkSize } from '@mipwright/core/internal';
import { bytesAt, type Decoded, unsupported } from './decoded.js';
import { placementOf } from './placement.js';

const HEADER_BYTES = 1 << 16;
const RESOLUTION = /^[ \t]*([-+])([XY])[ \t]+(\d+)[ \t]+([-+])(?!\2)[XY][ \t]+(\d+)[ \t\r]*\n/m;

/** By exponent. Dividing by 255 is what Three's loader does, so both give the same light. */
const SCALES = Float64Array.from({ length: 256 }, (_, e) => (e === 0 ? 0 : 2 ** (e - 128) / 255));

/** Each of these fills `line` with RGBE from the bytes at `at`, and returns where they end. */
function readChannelRuns(file: Buffer, at: number, line: Buffer): number {
  if (file.readUInt16BE(at + 2) !== line.length / 4) throw new Error('a row has the wrong length');
  at += 4;
  for (let channel = 0; channel < 4; channel++) {
    for (let i = channel; i < line.length; ) {
      const isRun = file[at] > 128;
      const count = file[at++] - (isRun ? 128 : 0);
      if (!(at + (isRun ? 1 : count) <= file.length)) throw new Error('the pixels end early');
      if (count === 0 || i + 4 * (count - 1) >= line.length) throw new Error('a run overflows');
      for (let n = 0; n < count; n++, i += 4) line[i] = isRun ? file[at] : file[at++];
      if (isRun) at++;
    }
  }
  return at;
}

/** In the oldest files, (1, 1, 1, n) repeats the texel before it. */
function readTexelRuns(file: Buffer, at: number, line: Buffer): number {
  let weight = 1;
  // A run at the start of a line goes on from the line before.
  let texel = line.readUInt32BE(line.length - 4);
  for (let i = 0; i < line.length; at += 4) {
    if (at + 4 > file.length) throw new Error('the pixels end early');
    const word = file.readUInt32BE(at);
    const isRun = word >>> 8 === 0x010101;
    const end = i + 4 * (isRun ? (word & 255) * weight : 1);
    if (!(end <= line.length)) throw new Error('a run overflows');
    if (!isRun) texel = word;
    for (; i < end; i += 4) line.writeUInt32BE(texel, i);
    weight = isRun ? weight * 256 : 1;
  }
  return at;
}

function readFlat(file: Buffer, at: number, line: Buffer): number {
  return at + bytesAt(file, at, line.length).copy(line);
}

function xyzToRgb(data: Float32Array): void {
  for (let i = 0; i < data.length; i += 4) {
    const x = data[i];
    const y = data[i + 1];
    const z = data[i + 2];
    data[i] = 3.24097 * x - 1.537383 * y - 0.498611 * z;
    data[i + 1] = -0.969244 * x + 1.875968 * y + 0.041555 * z;
    data[i + 2] = 0.05563 * x - 0.203977 * y + 1.056972 * z;
  }
}

function readHeader(file: Buffer) {
  const text = file.toString('latin1', 0, HEADER_BYTES);
  const found = RESOLUTION.exec(text);
  if (!found) throw new Error('its header gives no size');
  const [resolution, lineSign, lineAxis, lines, texelSign, lineLength] = found;
  const format = /^FORMAT=[ \t]*(\S+)/m.exec(text.slice(0, found.index))?.[1] ?? '32-bit_rle_rgbe';
  if (!/^32-bit_rle_(rgb|xyz)e$/.test(format))
    throw unsupported(`a Radiance file of format ${format.slice(0, 40)}`, 'as RGBE or OpenEXR');
  const byColumns = lineAxis === 'X';
  const [xSign, ySign] = byColumns ? [lineSign, texelSign] : [texelSign, lineSign];
  return {
    lines: Number(lines),
    lineLength: Number(lineLength),
    order: { byColumns, fromRight: xSign === '-', fromBottom: ySign === '+' },
    isXyz: format.endsWith('xyze'),
    start: found.index + resolution.length,
  };
}

export function sizeOfRadiance(file: Buffer) {
  const { lines, lineLength, order } = readHeader(file);
  return placementOf(lineLength, lines, order);
}

/** `EXPOSURE` records what was already done to the pixels, so it is not applied. */
export function decodeRadiance(file: Buffer): Decoded {
  const { lines, lineLength, order, isXyz, start } = readHeader(file);
  const { width, height, first, step, lineStep } = placementOf(lineLength, lines, order);
  checkSize({ width, height });
  bytesAt(file, start, 4 * lines);
  const data = new Float32Array(4 * width * height);
  const line = Buffer.alloc(4 * lineLength);
  const mayHaveChannelRuns = lineLength >= 8 && lineLength < 0x8000;
  const readTexels = file.length - start === data.length ? readFlat : readTexelRuns;
  for (let y = 0, at = start; y < lines; y++) {
    const isMarked = file[at] === 2 && file[at + 1] === 2 && file[at + 2] < 128;
    at = (mayHaveChannelRuns && isMarked ? readChannelRuns : readTexels)(file, at, line);
    for (let i = 0, to = first + y * lineStep; i < line.length; i += 4, to += step) {
      const scale = SCALES[line[i + 3]];
      data[to] = line[i] * scale;
      data[to + 1] = line[i + 1] * scale;
      data[to + 2] = line[i + 2] * scale;
      data[to + 3] = 1;
    }
  }
  if (isXyz) xyzToRgb(data);
  return { data, width, height, type: 'float' };
}
