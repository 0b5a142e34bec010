// ASTC with blocks of 4x4, a weight for every texel, and endpoints stored directly.
// What the other formats call an index, ASTC calls a weight.
import { clearFields, mirrorFields, setField } from '../bit-fields';
import { Line, line, secondLine } from '../fit/line';
import { colorImportance, keepClearAndOpaque } from '../fit/opacity';
import { GOOD_ENOUGH, queueForSecondPlane, secondPlaneQueue } from '../fit/second-plane';
import { ALPHA, improves, keepImproved, RED, RGB, RGBA, takeGroup } from '../group';
import { add, floats, ints, subtract, Vectors } from '../lanes';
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

function fitPlane(fitted: Line, weightBits: i32, range: Range, importance: Vectors): v128 {
  fitted.fit(weightBits);
  keepClearAndOpaque(fitted);
  for (let rest = fitted.channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    fitted.start[channel] = range.round(fitted.start[channel]);
    fitted.end[channel] = range.round(fitted.end[channel]);
  }
  fitted.chooseIndices();
  return fitted.measureError(importance);
}

function lineWith(channel: i32): Line {
  return line.channels & (1 << channel) ? line : secondLine;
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
  setField(ENDPOINT_MODE_AT, 4, ints(4 * (popcnt(channels) - 1)));
  let count = 0;
  for (let rest = channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    endpoints[count++] = lineWith(channel).start[channel];
    endpoints[count++] = lineWith(channel).end[channel];
  }
  range.setSequence(ENDPOINTS_AT, endpoints, count);
  keepImproved();
}

function importanceIn(channels: i32): Vectors {
  return channels & (1 << ALPHA) ? colorImportance() : ONES;
}

function tryOnePlane(channels: i32, weightBits: i32, range: Range): void {
  line.aim(channels);
  if (improves(fitPlane(line, weightBits, range, importanceIn(channels))))
    keepBlock(channels, range);
}

function tryTwoPlanes(channels: i32, apart: i32, range: Range): void {
  const importance = importanceIn(channels);
  line.aim(channels & ~(1 << apart), apart === ALPHA ? importance : ONES);
  secondLine.aim(1 << apart);
  const error = add(
    fitPlane(line, 2, range, importance),
    fitPlane(secondLine, 2, range, importance),
  );
  if (improves(error)) keepBlock(channels, range);
}

function encodeColor(queue: Queue, channels: i32, weightBits: i32, twoPlaneRange: Range): void {
  while (takeGroup(queue)) {
    tryOnePlane(channels, weightBits, RANGE_192);
    queueForSecondPlane(channels);
  }
  for (let apart = 0; apart < 4; apart++) {
    while (takeGroup(secondPlaneQueue(channels, apart)))
      tryTwoPlanes(channels, apart, twoPlaneRange);
  }
}

/** A void-extent block holds one colour in 16 bits a channel. */
function encodeFlat(target: usize, color: u32): void {
  const VOID_EXTENT_WITHOUT_BOUNDS: u64 = 0xfffffffffffffdfc;
  store<u64>(target, VOID_EXTENT_WITHOUT_BOUNDS);
  for (let channel = 0; channel < 4; channel++) {
    store<u16>(target + 8 + 2 * channel, channelOf(color, channel) * 257);
  }
}

export function encodeAstc(): void {
  sortBlocks(encodeFlat, true);
  while (takeGroup(opaqueGrey)) tryOnePlane(GREY, 5, RANGE_256);
  while (takeGroup(translucentGrey)) {
    tryOnePlane(GREY_ALPHA, 4, RANGE_256);
    tryTwoPlanes(GREY_ALPHA, ALPHA, RANGE_256);
  }
  encodeColor(opaqueColor, RGB, 4, RANGE_160);
  encodeColor(translucentColor, RGBA, 3, RANGE_48);
}
