// ASTC with blocks of 4x4, a weight for every texel, and endpoints stored directly.
// What the other formats call an index, ASTC calls a weight.
import { clearFields, mirrorFields, setField } from '../bit-fields';
import { Line, line, secondLine } from '../fit/line';
import { colorImportance, keepClearAndOpaque } from '../fit/opacity';
import { moveStart } from '../fit/rounding';
import { queueForSecondPlane, secondPlaneQueue } from '../fit/second-plane';
import { ALPHA, improves, keepImproved, RED, RGB, RGBA, takeGroup } from '../group';
import { add, floats, ints, subtract, toInt, Vectors, where } from '../lanes';
import { ONES, packRow } from '../planes';
import { Queue } from '../run';
import {
  channelOf,
  opaqueColor,
  opaqueGrey,
  sortBlocks,
  translucentColor,
  translucentGrey,
} from '../sort-blocks';
import { RANGE_48, RANGE_160, RANGE_192, RANGE_256, Range } from './astc-ranges';

/** Grey blocks are fitted in red alone. */
const GREY = 1 << RED;
const GREY_ALPHA = GREY | (1 << ALPHA);

const BLOCK_MODE_AT = 0;
const ENDPOINT_MODE_AT = 13;
const ENDPOINTS_AT = 17;

const GRID_4X4 = 0x40;
const TWO_PLANES = 0x400;
/** The block mode's bits for weights of 2, 3, 4 and 5 bits. */
const WEIGHT_RANGES = memory.data<u16>([0x002, 0x013, 0x202, 0x213]);

const endpoints = Vectors.create(8);

/** A mask of the blocks whose endpoints are stored as a base and an offset. */
let usesOffsets = ints(0);

function lineWith(channel: i32): Line {
  return line.channels & (1 << channel) ? line : secondLine;
}

/** Endpoints within 31 of each other need no rounding beyond whole numbers, if the range is fine. */
function roundForRange(channels: i32, range: Range): void {
  let widest = floats(0);
  for (let rest = channels; rest; rest &= rest - 1) {
    const fitted = lineWith(ctz(rest));
    widest = f32x4.pmax(
      widest,
      f32x4.abs(subtract(fitted.end[ctz(rest)], fitted.start[ctz(rest)])),
    );
  }
  usesOffsets = f32x4.lt(widest, floats(range.holdsOffsets ? 30 : 0));
  for (let rest = channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    const fitted = lineWith(channel);
    const start = fitted.start[channel];
    moveStart(fitted, channel, where(usesOffsets, f32x4.nearest(start), range.round(start)));
    const end = fitted.end[channel];
    fitted.end[channel] = where(usesOffsets, f32x4.nearest(end), range.round(end));
  }
}

/** In the offset modes the first value is the base's low 7 bits, and the second its top bit and the offset. */
function listEndpoints(at: i32, fitted: Line, channel: i32): void {
  const start = toInt(fitted.start[channel]);
  const end = toInt(fitted.end[channel]);
  const base = i32x4.shl(v128.and(start, ints(0x7f)), 1);
  const offset = i32x4.shl(v128.and(i32x4.sub(end, start), ints(0x3f)), 1);
  endpoints[at] = where(usesOffsets, base, start);
  endpoints[at + 1] = where(usesOffsets, v128.or(offset, v128.and(start, ints(0x80))), end);
}

/** Where the first endpoint is the brighter, a decoder would apply blue contraction. */
function putDarkerFirst(hasTwoPlanes: bool): void {
  let rise = floats(0);
  for (let channel = 0; channel < 3; channel++) {
    rise = add(rise, subtract(lineWith(channel).end[channel], lineWith(channel).start[channel]));
  }
  const falls = f32x4.lt(rise, floats(0));
  line.reverseWhere(falls);
  if (hasTwoPlanes) secondLine.reverseWhere(falls);
}

/** Weights fill the block from its top bit down. Returns the lowest bit that they take. */
function setWeights(hasTwoPlanes: bool): i32 {
  const bits = line.indexBits;
  const texelBits = hasTwoPlanes ? 2 * bits : bits;
  let at = 0;
  for (let row = 0; row < 4; row++) {
    let weights = packRow(line.indices, row, texelBits);
    if (hasTwoPlanes) {
      weights = v128.or(weights, i32x4.shl(packRow(secondLine.indices, row, texelBits), bits));
    }
    at = setField(at, 4 * texelBits, weights);
  }
  mirrorFields();
  return 128 - at;
}

function keepBlock(channels: i32, range: Range): void {
  const hasTwoPlanes = line.channels !== channels;
  if ((channels & RGB) === RGB) putDarkerFirst(hasTwoPlanes);
  clearFields();
  const weightsAt = setWeights(hasTwoPlanes);
  if (hasTwoPlanes) setField(weightsAt - 2, 2, ints(ctz(secondLine.channels)));

  const weightRange: i32 = load<u16>(WEIGHT_RANGES + 2 * (line.indexBits - 2));
  setField(BLOCK_MODE_AT, 11, ints(GRID_4X4 | weightRange | (hasTwoPlanes ? TWO_PLANES : 0)));
  // The direct modes are 0 for grey, 4 for grey and alpha, 8 for RGB and 12 for RGBA.
  // Each one's offset mode comes next.
  setField(ENDPOINT_MODE_AT, 4, i32x4.sub(ints(4 * (popcnt(channels) - 1)), usesOffsets));
  let count = 0;
  for (let rest = channels; rest; rest &= rest - 1, count += 2) {
    listEndpoints(count, lineWith(ctz(rest)), ctz(rest));
  }
  range.setSequence(ENDPOINTS_AT, endpoints, count);
  keepImproved();
}

function importanceIn(channels: i32): Vectors {
  return channels & (1 << ALPHA) ? colorImportance() : ONES;
}

function tryOnePlane(channels: i32, weightBits: i32, range: Range): void {
  line.fit(weightBits);
  keepClearAndOpaque(line);
  roundForRange(channels, range);
  line.chooseIndices();
  if (improves(line.measureError(importanceIn(channels), ONES))) keepBlock(channels, range);
}

function tryTwoPlanes(channels: i32, apart: i32, range: Range): void {
  const importance = importanceIn(channels);
  line.aim(channels & ~(1 << apart), apart === ALPHA ? importance : ONES);
  line.fit(2);
  secondLine.aim(1 << apart, ONES);
  secondLine.fit(2);
  keepClearAndOpaque(lineWith(ALPHA));
  roundForRange(channels, range);
  line.chooseIndices();
  secondLine.chooseIndices();
  const error = add(line.measureError(importance, ONES), secondLine.measureError(importance, ONES));
  if (improves(error)) keepBlock(channels, range);
}

function encodeColor(queue: Queue, channels: i32, weightBits: i32, twoPlaneRange: Range): void {
  while (takeGroup(queue)) {
    line.aim(channels, ONES);
    tryOnePlane(channels, weightBits, RANGE_192);
    queueForSecondPlane(channels, 0.04);
  }
  for (let apart = 0; apart < 4; apart++) {
    while (takeGroup(secondPlaneQueue(channels, apart)))
      tryTwoPlanes(channels, apart, twoPlaneRange);
  }
}

/** A void-extent block holds one colour in 16 bits a channel. */
function encodeFlat(target: usize, color: u32): void {
  const VOID_EXTENT = 0xdfc;
  const NO_BOUNDS: i64 = -1 << 12;
  store<i64>(target, NO_BOUNDS | VOID_EXTENT);
  for (let channel = 0; channel < 4; channel++) {
    store<u16>(target + 8 + 2 * channel, channelOf(color, channel) * 257);
  }
}

export function encodeAstc(): void {
  sortBlocks(encodeFlat, true);
  while (takeGroup(opaqueGrey)) {
    line.aim(GREY, ONES);
    tryOnePlane(GREY, 5, RANGE_256);
  }
  while (takeGroup(translucentGrey)) {
    line.aim(GREY_ALPHA, ONES);
    tryOnePlane(GREY_ALPHA, 4, RANGE_256);
    tryTwoPlanes(GREY_ALPHA, ALPHA, RANGE_256);
  }
  encodeColor(opaqueColor, RGB, 4, RANGE_160);
  encodeColor(translucentColor, RGBA, 3, RANGE_48);
}
