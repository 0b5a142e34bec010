import {
  LANE_FLOAT,
  LANE_HALF,
  LANE_INTEGER,
  LANE_UINT32,
  NO_BYTE,
  STRAIGHT_ALPHA_TABLE,
  WEIGHTED_ALPHA_TABLE,
} from '../../kernels/constants.js';
import { heap } from '../../kernels/heap.js';
import {
  allocate,
  type Kernels,
  needSrgbTables,
  storeBytes,
  storeInts,
  storeReals,
} from '../../kernels/workspace.js';
import { wrapOfAxis } from '../../options/settings.js';
import { oneOf, TYPES } from '../../pixels/formats.js';
import {
  type Channel,
  isBytes,
  isRgbaOrder,
  needsDoubles,
  type Storage,
  storageOf,
} from '../../pixels/storage.js';
import type { Raster } from '../../raster.js';
import type { Size } from '../../types.js';
import { isUnscaled, type Recipe } from './recipe.js';
import { bitCounter, type RowMover, rowReader } from './rows.js';
import { padRow } from './stages.js';
import { halvingWeights, isQuartered } from './taps.js';

export function laneTypeOf(storage: Storage): number {
  if (storage.kind === 'float') return storage.elementBytes === 2 ? LANE_HALF : LANE_FLOAT;
  return storage.kind === 'unsigned' && needsDoubles(storage) ? LANE_UINT32 : LANE_INTEGER;
}

/** Copies rows of any byte format into the heap as RGBA8. */
function rgbaReader(kernels: Kernels, source: Raster): RowMover {
  const storage = storageOf(source);
  const read = rowReader(kernels, source);
  if (isRgbaOrder(storage)) return read;
  const { channels, texelBytes } = storage;
  const stored = allocate(source.width * texelBytes);
  const order = storeBytes(
    Array.from({ length: 16 }, (_, i) => {
      const channel = channels[i & 3];
      return channel ? (i >> 2) * texelBytes + channel.shift / 8 : NO_BYTE;
    }),
  );
  const fill = storeInts(new Array(4).fill(channels[3] ? 0 : 0xff << 24));
  return (y, z, address) => {
    read(y, z, stored);
    kernels.shuffle(stored, 4 * texelBytes, address, 16, Math.ceil(source.width / 4), order, fill);
  };
}

/** The sRGB tables decode 8-bit colour in one step. Gives the alpha table to use, if they apply. */
function alphaTableFor(source: Raster, recipe: Recipe): number | undefined {
  if (!recipe.fromSrgb || !isBytes(storageOf(source)) || heap.realBytes !== 4) return undefined;
  needSrgbTables();
  return recipe.weigh ? WEIGHTED_ALPHA_TABLE : STRAIGHT_ALPHA_TABLE;
}

/**
 * Which bytes make up a channel's 32-bit lane, which of its bits count, and what its lowest bit is
 * worth.
 */
function placeInLane(
  storage: Storage,
  channel: Channel | undefined,
): { order: number[]; mask: number; step: number } {
  const order = [NO_BYTE, NO_BYTE, NO_BYTE, NO_BYTE];
  if (!channel) return { order, mask: 0, step: 1 };
  // A signed element goes at the top, which gives the lane its sign.
  const first = storage.kind === 'signed' ? 4 - storage.elementBytes : 0;
  const lowBit = channel.shift & 7;
  for (let i = 0; i * 8 < lowBit + channel.bits; i++) order[first + i] = (channel.shift >> 3) + i;
  return {
    order,
    mask: storage.packed ? channel.one << lowBit : -1,
    step: 1 << (first * 8 + lowBit),
  };
}

/** `read` may give sums of `samples` stored values each, which come out as their means. */
function unpacker(
  kernels: Kernels,
  source: Raster,
  recipe: Recipe,
  read = rowReader(kernels, source),
  samples = 1,
): RowMover {
  const storage = storageOf(source);
  const places = storage.channels.map((channel) => placeInLane(storage, channel));
  const biased = (lane: number) => lane < 3 && recipe.normals?.fromBiased && storage.channels[lane];
  const divisors = storage.channels.map(
    (channel, lane) =>
      (samples * places[lane].step * (channel && !isUnscaled(recipe, lane) ? channel.one : 1)) /
      (biased(lane) ? 2 : 1),
  );
  // Adding -0 changes nothing, not even a zero's sign.
  const offsets = places.map((_, lane): number => (biased(lane) ? -1 : -0));
  if (!storage.channels[3]) offsets[3] = isUnscaled(recipe, 3) ? oneOf(TYPES[source.type]) : 1;
  // The most negative integer lies a step below -1, and survives only in its own type.
  const clamps = storage.kind === 'signed' && source.type !== recipe.output.type;
  const leastValues = places.map((_, lane) =>
    clamps && !isUnscaled(recipe, lane) ? -1 : Number.NEGATIVE_INFINITY,
  );

  const order = storeBytes(
    places[0].order.concat(places[1].order, places[2].order, places[3].order),
  );
  const mask = storeInts(places.map((place) => place.mask));
  const [divisor, offset, lowest] = [divisors, offsets, leastValues].map(storeReals);
  const stored = allocate(source.width * storage.texelBytes);
  const lane = laneTypeOf(storage);
  return (y, z, row) => {
    read(y, z, stored);
    kernels.unpack(
      lane,
      stored,
      storage.texelBytes,
      row,
      source.width,
      order,
      mask,
      divisor,
      offset,
      lowest,
    );
  };
}

/** Turns a stored row into a working row: linear, alpha-weighted RGBA reals. */
export function rowUnpacker(kernels: Kernels, source: Raster, recipe: Recipe): RowMover {
  const { width } = source;
  const alphaTable = alphaTableFor(source, recipe);
  if (alphaTable !== undefined) {
    const read = rgbaReader(kernels, source);
    const rgba = allocate(width * 4);
    return (y, z, row) => {
      read(y, z, rgba);
      kernels.decodeSrgb(rgba, row, width, alphaTable);
    };
  }
  const unpack = unpacker(kernels, source, recipe);
  return (y, z, row) => {
    unpack(y, z, row);
    if (recipe.normals?.rebuildZ) kernels.rebuildZ(row, width);
    if (recipe.fromSrgb) kernels.toLinear(row, width);
    if (recipe.weigh) kernels.weigh(row, width);
  };
}

/** Gives the working rows of an image of `size`. */
export interface Unpacker {
  size: Size;
  unpack: RowMover;
}

/**
 * Decodes and takes the first step towards `to` at once, where a kernel for that exists: the common
 * cases, and the costliest.
 */
export function halvingUnpacker(
  kernels: Kernels,
  source: Raster,
  recipe: Recipe,
  to: Size,
): Unpacker | undefined {
  const { width, height, depth } = source;
  const isAsStored = !recipe.fromSrgb && !recipe.weigh && !recipe.normals;
  if (source.type === 'bitmap' && isAsStored && isQuartered(source, to, recipe.filter)) {
    const counts = { ...source, width: to.width };
    return { size: to, unpack: unpacker(kernels, counts, recipe, bitCounter(kernels, source), 4) };
  }

  const alphaTable = alphaTableFor(source, recipe);
  if (alphaTable === undefined) return undefined;
  const read = rgbaReader(kernels, source);
  if (isQuartered(source, to, recipe.filter)) {
    const [above, below] = [allocate(width * 4), allocate(width * 4)];
    const unpack: RowMover = (y, z, row) => {
      read(2 * y, z, above);
      read(2 * y + 1, z, below);
      kernels.decodeSrgbQuartered(above, below, row, to.width, alphaTable);
    };
    return { size: to, unpack };
  }

  const wrap = wrapOfAxis(recipe.wrap, 0);
  const pairWeights = halvingWeights({ from: width, to: to.width, filter: recipe.filter, wrap });
  if (pairWeights?.length !== 4) return undefined;
  const weights = storeReals(pairWeights);
  const rgba = allocate((width + 8) * 4) + 16;
  const unpack: RowMover = (y, z, row) => {
    read(y, z, rgba);
    padRow(rgba, width, 4, 3, wrap);
    kernels.decodeSrgbHalved(weights, rgba, row, to.width, alphaTable);
  };
  return { size: { width: to.width, height, depth }, unpack };
}
