// From a chunk to rows of RGBA floats.
import { getHalfToFloatLut } from '../../generated/exr-codecs.js';
import { bytesAt } from '../decoded.js';
import type { Chunk } from './chunks.js';
import { type Compression, unpackBlock } from './compressions.js';
import { type Channel, FLOAT, HALF } from './header.js';
import type { Layer } from './layers.js';

/** Yields a chunk's rows, with the layer's colours in the first lanes and alpha in the last. */
export type RowReader = (
  chunk: Chunk,
  layer: Layer,
  compression: Compression,
) => Iterable<Float32Array>;

const bytesOf = (channels: Channel[]) => channels.reduce((sum, { bytes }) => sum + bytes, 0);

/** Gives `count` samples of each wanted channel, from planes that follow each other. */
function interleave(
  planes: Buffer,
  count: number,
  all: Channel[],
  wanted: (Channel | undefined)[],
) {
  const view = new DataView(planes.buffer, planes.byteOffset, planes.length);
  const halves: Float32Array = getHalfToFloatLut();
  const texels = new Float32Array(wanted.length * count);
  wanted.forEach((channel, lane) => {
    if (!channel) return;
    const { pixelType, bytes } = channel;
    let from = count * bytesOf(all.slice(0, all.indexOf(channel)));
    for (let to = lane; to < texels.length; to += wanted.length, from += bytes) {
      if (pixelType === HALF) texels[to] = halves[view.getUint16(from, true)];
      else if (pixelType === FLOAT) texels[to] = view.getFloat32(from, true);
      else texels[to] = view.getUint32(from, true);
    }
  });
  return texels;
}

const lanesOf = ({ colors, alpha }: Layer) => [colors[0], colors[1], colors[2], alpha];

export const readFlatRows: RowReader = function* ({ body, width, height }, layer, compression) {
  const { channels } = layer.part;
  const rowBytes = width * bytesOf(channels);
  const packed = bytesAt(body, 4, bytesAt(body, 0, 4).readInt32LE());
  const rows = unpackBlock(compression, packed, {
    width,
    height,
    channels,
    length: rowBytes * height,
  });
  for (let y = 0; y < height; y++)
    yield interleave(rows.subarray(y * rowBytes), width, channels, lanesOf(layer));
};

/** A deep texel has any number of samples, which are laid over each other, the nearest on top. */
export const readDeepRow: RowReader = function* ({ body, width }, layer, compression) {
  const { channels } = layer.part;
  const [tableBytes, packedBytes] = [0, 8].map((at) => Number(body.readBigUInt64LE(at)));
  const unpack = (packed: Buffer, length: number) =>
    unpackBlock(compression, packed, { width, height: 1, channels, length });
  const ends = unpack(bytesAt(body, 24, tableBytes), 4 * width);
  const count = ends.readUInt32LE(4 * (width - 1));
  const planes = unpack(bytesAt(body, 24 + tableBytes, packedBytes), count * bytesOf(channels));
  const samples = interleave(planes, count, channels, lanesOf(layer));
  const depths = interleave(planes, count, channels, [channels.find(({ name }) => name === 'Z')]);

  const row = new Float32Array(4 * width);
  for (let x = 0, start = 0; x < width; x++) {
    const end = ends.readUInt32LE(4 * x);
    if (end < start || end > count) throw new Error('its sample counts are out of order');
    const order = Array.from({ length: end - start }, (_, i) => start + i);
    for (const sample of order.sort((a, b) => depths[a] - depths[b])) {
      const showing = 1 - row[4 * x + 3];
      for (let lane = 0; lane < 3; lane++)
        row[4 * x + lane] += showing * samples[4 * sample + lane];
      row[4 * x + 3] += showing * (layer.alpha ? samples[4 * sample + 3] : 1);
    }
    start = end;
  }
  yield row;
};
