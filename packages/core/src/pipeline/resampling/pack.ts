import { LANE_FIELD } from '../../kernels/constants.js';
import { heap } from '../../kernels/heap.js';
import {
  allocate,
  allocateRow,
  type Kernels,
  needSrgbTables,
  storeBytes,
  storeInts,
  storeReals,
} from '../../kernels/workspace.js';
import { FORMATS, hasColor, type TexelFormat } from '../../pixels/formats.js';
import { isBytes, isRgbaOrder, type Storage, storageOf } from '../../pixels/storage.js';
import { isBounded, isUnscaled, type Recipe } from './recipe.js';
import { laneTypeOf } from './unpack.js';

/** Packs a working row, which it leaves intact, and gives the address of the stored texels. */
export type RowPacker = (row: number, width: number, y: number) => number;

const DITHER_SIDE = 8;

/** The 8x8 Bayer matrix, as thresholds within (0, 1). */
function bayerThreshold(x: number, y: number): number {
  let rank = 0;
  for (let bit = 0; bit < 3; bit++)
    rank = (rank << 2) | ((((x ^ y) >> bit) & 1) << 1) | ((y >> bit) & 1);
  return (rank + 0.5) / 64;
}

/** Which lanes to dither: those that lose bits. Dithering a 1-bit alpha would only stipple it. */
function ditheredLanes(input: Storage, output: Storage, { dither }: Recipe): boolean[] {
  return output.channels.map((channel, lane) => {
    if (dither === 'none' || !channel || output.kind === 'float') return false;
    if (lane === 3 && (dither === 'color' || channel.bits === 1)) return false;
    return channel.bits < (input.channels[lane]?.bits ?? 0);
  });
}

/** For each byte of a stored texel, its index among four lanes of `laneBytes`. */
function byteOrder({ channels, elementBytes }: Storage, laneBytes: number): number[] {
  const order: number[] = new Array(16).fill(0);
  // Luminance is left in the red lane, so that one goes in last.
  for (let lane = 3; lane >= 0; lane--) {
    const channel = channels[lane];
    for (let i = 0; channel && i < elementBytes; i++)
      order[channel.shift / 8 + i] = lane * laneBytes + i;
  }
  return order;
}

function tablePacker(
  kernels: Kernels,
  storage: Storage,
  widest: number,
  unweigh: boolean,
): RowPacker {
  needSrgbTables();
  const rgba = allocate(widest * 4);
  const packRgba: RowPacker = (row, width) => {
    kernels.encodeSrgb(row, rgba, width, unweigh);
    return rgba;
  };
  if (isRgbaOrder(storage)) return packRgba;
  const { texelBytes } = storage;
  const stored = allocate(widest * texelBytes);
  const oneTexel = byteOrder(storage, 1);
  const order = storeBytes(
    oneTexel.map((_, i) => Math.floor(i / texelBytes) * 4 + oneTexel[i % texelBytes]),
  );
  const noFill = storeInts([0, 0, 0, 0]);
  return (row, width, y) => {
    kernels.shuffle(
      packRgba(row, width, y),
      16,
      stored,
      4 * texelBytes,
      Math.ceil(width / 4),
      order,
      noFill,
    );
    return stored;
  };
}

function packer(
  kernels: Kernels,
  input: TexelFormat,
  recipe: Recipe,
  widest: number,
  dithered: boolean[],
): RowPacker {
  const storage = storageOf(recipe.output);
  const ones = storage.channels.map((channel) => channel?.one ?? 0);
  const reachesBelow = (lane: number) =>
    input.type === recipe.output.type || isUnscaled(recipe, lane);
  const lowest = storeReals(
    ones.map((one, lane) => (storage.kind === 'signed' ? -one - Number(reachesBelow(lane)) : 0)),
  );
  const highest = storeReals(ones);
  const scale = storeReals(ones.map((one, lane) => (isUnscaled(recipe, lane) ? 1 : one)));
  const order = storage.packed
    ? storeInts(storage.channels.map((channel) => (channel ? 1 << channel.shift : 0)))
    : storeBytes(byteOrder(storage, 4));

  const patternRows = dithered.includes(true) ? DITHER_SIDE : 1;
  const pattern: number[] = [];
  for (let i = 0; i < patternRows * DITHER_SIDE * 4; i++) {
    pattern.push(dithered[i & 3] ? bayerThreshold((i >> 2) & 7, i >> 5) : 0.5);
  }
  const thresholds = storeReals(pattern);
  const stored = allocate(widest * storage.texelBytes);
  const lane = storage.packed ? LANE_FIELD : laneTypeOf(storage);
  return (row, width, y) => {
    const patternRow = thresholds + (y % patternRows) * DITHER_SIDE * 4 * heap.realBytes;
    kernels.pack(
      lane,
      row,
      stored,
      storage.texelBytes,
      width,
      order,
      scale,
      patternRow,
      lowest,
      highest,
    );
    return stored;
  };
}

/** A mean of normals shorter than this is the input's rounding noise, and has no direction. */
function shortestNormal({ kind, channels, elementBytes }: Storage): number {
  if (kind === 'float') return elementBytes === 2 ? 3 / 2048 : 1e-4;
  return Math.max(3 / (channels[0]?.one ?? 1), 1e-4);
}

export function rowPacker(
  kernels: Kernels,
  input: TexelFormat,
  recipe: Recipe,
  widest: number,
): RowPacker {
  const { normals, premultiply, unweigh } = recipe;
  const storage = storageOf(recipe.output);
  const dithered = ditheredLanes(storageOf(recipe.origin ?? input), storage, recipe);
  const byTable = recipe.toSrgb && isBytes(storage) && !dithered.includes(true);
  // A depth or an index lies in the red lane, but is no red.
  const makesLuminance =
    hasColor((recipe.origin ?? input).format) &&
    FORMATS[recipe.output.format].channels[0] === 'l' &&
    /[rgb]/.test(FORMATS[input.format].channels);
  const adjusts = premultiply || makesLuminance || normals || recipe.fromP3;
  if (byTable && !adjusts) return tablePacker(kernels, storage, widest, unweigh);

  const pack = byTable
    ? tablePacker(kernels, storage, widest, false)
    : packer(kernels, input, recipe, widest, dithered);
  if (!adjusts && !unweigh && !isBounded(recipe) && !recipe.toSrgb) return pack;

  const colorLowest = normals ? Number.NEGATIVE_INFINITY : recipe.lowest;
  const lowest = storeReals([colorLowest, colorLowest, colorLowest, unweigh ? 0 : recipe.lowest]);
  const highest = storeReals(new Array(4).fill(recipe.highest));
  const shortest = shortestNormal(storageOf(input));
  const copy = allocateRow(widest);
  return (row, width, y) => {
    kernels.restore(row, copy, width, unweigh, premultiply, lowest, highest);
    if (normals) kernels.fromVectors(copy, width, normals.renormalize, shortest, normals.toBiased);
    if (recipe.fromP3) kernels.fromP3(copy, width);
    if (makesLuminance) kernels.toLuminance(copy, width);
    if (recipe.toSrgb && !byTable) kernels.toSrgb(copy, width);
    return pack(copy, width, y);
  };
}
