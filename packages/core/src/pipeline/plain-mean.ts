// GLU's own reduction: stored values averaged as they are, and rounded level by level.
import { heap } from '../kernels/heap.js';
import { meanOfFloats } from '../kernels/scalar/index.js';
import {
  allocate,
  type Kernels,
  SLACK_BYTES,
  storeBytes,
  withKernels,
} from '../kernels/workspace.js';
import { type TexelFormat, TYPES } from '../pixels/formats.js';
import { createLevel, type Raster, rasterOfLevel } from '../pixels/raster.js';
import { storageOf } from '../pixels/storage.js';
import type { MipLevel, Size } from '../types.js';
import { plainRecipe } from './recipe.js';
import { resample } from './resample.js';
import { levelWriter, type RowMover, rowReader } from './rows.js';

type MeanKernel = (
  rows: number,
  pitch: number,
  volume: boolean,
  out: number,
  width: number,
  truncate: boolean,
) => void;

/** A byte order that puts each element next to the same element of the texel to its right. */
function pairingOrder(elementBytes: number, texelBytes: number): number[] {
  const order: number[] = [];
  for (let i = 0; i < 16; i++) {
    const inOutput = Math.floor(i / (2 * elementBytes)) * elementBytes + (i % elementBytes);
    const side = Math.floor(i / elementBytes) & 1;
    order.push(inOutput + (Math.floor(inOutput / texelBytes) + side) * texelBytes);
  }
  return order;
}

function meanKernel(kernels: Kernels, texelFormat: TexelFormat): MeanKernel {
  const storage = storageOf(texelFormat);
  const { elementBytes, texelBytes } = storage;
  const channels = texelBytes / elementBytes;
  const signed = storage.kind === 'signed';
  if (storage.packed) {
    const evenFields = (TYPES[texelFormat.type].fields ?? []).reduce(
      (mask, { bits, shift }, i) => (i & 1 ? mask : mask | (((1 << bits) - 1) << shift)),
      0,
    );
    return (rows, pitch, volume, out, width) =>
      kernels.meanOfFields(rows, pitch, volume, out, width, evenFields, elementBytes);
  }
  const pairing = storeBytes(pairingOrder(elementBytes, texelBytes));
  if (storage.kind !== 'float') {
    return (rows, pitch, volume, out, width, truncate) =>
      kernels.meanOfIntegers(
        rows,
        pitch,
        volume,
        out,
        width * channels,
        channels,
        pairing,
        elementBytes,
        signed,
        truncate,
      );
  }
  return (rows, pitch, volume, out, width) => {
    if (
      kernels.meanOfFloats(
        rows,
        pitch,
        volume,
        out,
        width * channels,
        channels,
        pairing,
        elementBytes,
      )
    )
      return;
    meanOfFloats(rows, pitch, volume, out, width * channels, channels, pairing, elementBytes);
  };
}

export function halvesExactly(from: Size, to: Size): boolean {
  const halves = (a: number, b: number) => a === 2 * b || (a === 1 && b === 1);
  return (
    halves(from.width, to.width) && halves(from.height, to.height) && halves(from.depth, to.depth)
  );
}

/**
 * Each row of a level pulls the two or four rows under it, so the source is read once, in cache.
 */
function halveInTurn(source: Raster, sizes: Size[], truncateLikeGlu: boolean): MipLevel[] {
  const levels = sizes.map((size) => createLevel(size, source));
  const { texelBytes } = storageOf(source);
  withKernels(false, (kernels) => {
    const mean = meanKernel(kernels, source);
    const top = levels.reduce<RowMover>(
      (pull, level, i) => {
        const from = i > 0 ? sizes[i - 1] : source;
        const volume = from.depth > 1;
        const length = Math.max(2, from.width) * texelBytes;
        const pitch = Math.ceil((length + SLACK_BYTES) / 64) * 64;
        const rows = allocate(4 * pitch);
        // Stale bytes past a row could look like NaN, which would send it down the slow path.
        if (TYPES[source.type].kind === 'float') heap.bytes.fill(0, rows, rows + 4 * pitch);
        const write = levelWriter(kernels, level, source);
        const truncate =
          truncateLikeGlu &&
          !TYPES[source.type].fields &&
          (volume || from.width === 1 || from.height === 1);
        return (y, z, out) => {
          // A side of 1 counts its texel twice, which leaves the mean as it is.
          for (let k = 0, row = rows; k < (volume ? 4 : 2); k++, row += pitch) {
            if (k & 1 && from.height === 1)
              heap.bytes.copyWithin(row, row - pitch, row - pitch + length);
            else pull(2 * y + (k & 1), 2 * z + (k >> 1), row);
            if (from.width === 1) heap.bytes.copyWithin(row + texelBytes, row, row + texelBytes);
          }
          mean(rows, pitch, volume, out, level.width, truncate);
          write(y, z, out);
        };
      },
      rowReader(kernels, source),
    );
    const last = sizes[sizes.length - 1];
    const out = allocate(last.width * texelBytes);
    for (let z = 0; z < last.depth; z++) for (let y = 0; y < last.height; y++) top(y, z, out);
  });
  return levels;
}

/**
 * Makes a level of each size from the rounded one before. libGLU rounds only the mean of a flat
 * 2x2 block and cuts the others toward zero; `truncateLikeGlu` does the same.
 */
export function plainMeans(source: Raster, sizes: Size[], truncateLikeGlu = false): MipLevel[] {
  if (sizes.length === 0) return [];
  let run = 0;
  while (
    source.type !== 'bitmap' &&
    run < sizes.length &&
    halvesExactly(sizes[run - 1] ?? source, sizes[run])
  )
    run++;
  const levels =
    run > 0
      ? halveInTurn(source, sizes.slice(0, run), truncateLikeGlu)
      : resample(source, [sizes[0]], plainRecipe(source, source));
  if (levels.length === sizes.length) return levels;
  return levels.concat(
    plainMeans(
      rasterOfLevel(levels[levels.length - 1], source),
      sizes.slice(levels.length),
      truncateLikeGlu,
    ),
  );
}
