// BC7, in modes 6 (one line) and 5 and 4 (a line, and one channel with indices of its own).
import { clearFields, setField } from '../bit-fields';
import { Line, line, secondLine } from '../fit/line';
import { colorImportance, keepClearAndOpaque } from '../fit/opacity';
import { moveStart, roundEndpoints, widen } from '../fit/rounding';
import { queueForSecondPlane, secondPlaneQueue } from '../fit/second-plane';
import { ALPHA, improves, keepImproved, RGB, RGBA, takeGroup } from '../group';
import { add, clamp, firstOfPair, floats, ints, scale, subtract, toInt, Vectors } from '../lanes';
import { ONES, packRow } from '../planes';
import { Queue } from '../run';
import { channelOf, opaqueColor, sortBlocks, translucentColor } from '../sort-blocks';

/** Starts a block: mode n is n zeros and a one. */
function setMode(mode: i32): i32 {
  clearFields();
  return setField(0, mode + 1, ints(1 << mode));
}

/** The first texel's index is stored without its top bit, so that bit must be zero. */
function anchorFirstTexel(fitted: Line): void {
  const firstHalf = ints((1 << (fitted.indexBits - 1)) - 1);
  fitted.reverseWhere(i32x4.gt_s(firstOfPair(fitted.indices[0]), firstHalf));
}

function setIndices(at: i32, fitted: Line): i32 {
  const bits = fitted.indexBits;
  const firstRow = packRow(fitted.indices, 0, bits);
  at = setField(at, bits - 1, v128.and(firstRow, ints((1 << bits) - 1)));
  at = setField(at, 3 * bits, i32x4.shr_u(firstRow, bits));
  for (let row = 1; row < 4; row++) at = setField(at, 4 * bits, packRow(fitted.indices, row, bits));
  return at;
}

/** Stores the top bits of a channel's two endpoints. */
function setEndpoints(at: i32, fitted: Line, channel: i32, bits: i32): i32 {
  const start = i32x4.shr_u(toInt(fitted.start[channel]), 8 - bits);
  const end = i32x4.shr_u(toInt(fitted.end[channel]), 8 - bits);
  return setField(at, 2 * bits, v128.or(start, i32x4.shl(end, bits)));
}

function roundToParity(value: v128, parity: v128): v128 {
  const halved = f32x4.nearest(scale(subtract(value, parity), 0.5));
  return add(scale(clamp(halved, 0, 127), 2), parity);
}

/** In mode 6 an endpoint's channels share their lowest bit. Alpha of 0 or 255 decides it. */
function sharedBitOf(endpoint: Vectors, channels: i32): v128 {
  if (channels === RGB) return floats(1);
  let oddGain = floats(0);
  for (let channel = 0; channel < 4; channel++) {
    const value = endpoint[channel];
    const toEven = f32x4.abs(subtract(value, roundToParity(value, floats(0))));
    oddGain = add(oddGain, subtract(toEven, floats(0.5)));
  }
  const isOpaque = f32x4.gt(endpoint[ALPHA], floats(254.5));
  const isClear = f32x4.lt(endpoint[ALPHA], floats(0.5));
  return v128.and(floats(1), v128.or(isOpaque, v128.andnot(f32x4.gt(oddGain, floats(0)), isClear)));
}

function roundWithSharedBits(fitted: Line, startBit: v128, endBit: v128): void {
  for (let rest = fitted.channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    moveStart(fitted, channel, roundToParity(fitted.start[channel], startBit));
    fitted.end[channel] = roundToParity(fitted.end[channel], endBit);
  }
}

function tryMode6(channels: i32): void {
  line.aim(channels, ONES);
  line.fit(4);
  keepClearAndOpaque(line);
  roundWithSharedBits(line, sharedBitOf(line.start, channels), sharedBitOf(line.end, channels));
  line.chooseIndices();
  if (!improves(line.measureError(channels === RGB ? ONES : colorImportance(), ONES))) return;

  if (channels === RGB) line.start[ALPHA] = line.end[ALPHA] = floats(255);
  anchorFirstTexel(line);
  let at = setMode(6);
  for (let channel = 0; channel < 4; channel++) at = setEndpoints(at, line, channel, 7);
  at = setField(at, 1, v128.and(toInt(line.start[ALPHA]), ints(1)));
  at = setField(at, 1, v128.and(toInt(line.end[ALPHA]), ints(1)));
  setIndices(at, line);
  keepImproved();
}

function fitPlane(fitted: Line, indexBits: i32, endpointBits: i32, importance: Vectors): v128 {
  fitted.fit(indexBits);
  keepClearAndOpaque(fitted);
  roundEndpoints(fitted, endpointBits);
  fitted.chooseIndices();
  return fitted.measureError(importance, ONES);
}

/** Mode 5 has indices of 2 bits in both planes. Mode 4 gives up endpoint bits for 3 in one. */
function tryTwoPlanes(lineIndexBits: i32, apartIndexBits: i32, importance: Vectors): void {
  const mode = lineIndexBits === apartIndexBits ? 5 : 4;
  const lineBits = mode === 5 ? 7 : 5;
  const lineError = fitPlane(line, lineIndexBits, lineBits, importance);
  const apartError = fitPlane(secondLine, apartIndexBits, lineBits + 1, importance);
  if (!improves(add(lineError, apartError))) return;

  anchorFirstTexel(line);
  anchorFirstTexel(secondLine);
  if (((line.channels | secondLine.channels) & (1 << ALPHA)) === 0) {
    line.start[ALPHA] = line.end[ALPHA] = floats(255);
  }
  // The channel set apart trades places with alpha.
  const apart = ctz(secondLine.channels);
  const rotation = (apart + 1) & 3;
  const lineComesLast = lineIndexBits === 3;
  let at = setField(setMode(mode), 2, ints(rotation));
  if (mode === 4) at = setField(at, 1, ints(<i32>lineComesLast));
  for (let channel = 0; channel < 3; channel++) {
    at = setEndpoints(at, line, channel === apart ? ALPHA : channel, lineBits);
  }
  at = setEndpoints(at, secondLine, apart, lineBits + 1);
  at = setIndices(at, lineComesLast ? secondLine : line);
  setIndices(at, lineComesLast ? line : secondLine);
  keepImproved();
}

function encodeQueue(queue: Queue, channels: i32): void {
  while (takeGroup(queue)) {
    tryMode6(channels);
    queueForSecondPlane(channels, 0.02);
  }
  for (let apart = 0; apart < 4; apart++) {
    while (takeGroup(secondPlaneQueue(channels, apart))) {
      const importance = channels === RGB ? ONES : colorImportance();
      line.aim(channels & ~(1 << apart), apart === ALPHA ? importance : ONES);
      secondLine.aim(1 << apart, ONES);
      tryTwoPlanes(2, 2, importance);
      tryTwoPlanes(3, 2, importance);
      tryTwoPlanes(2, 3, importance);
    }
  }
}

/** Mode 5 reaches any byte a third of the way between two endpoints of 7 bits. */
function encodeFlat(target: usize, color: u32): void {
  const MODE_5: u64 = 1 << 5;
  const COLOR_AT = 8;
  const ALPHA_AT = 50;
  const ALL_INDICES_ONE: u64 = 0x2aaaaaab << 2;

  let low = MODE_5;
  for (let channel = 0; channel < 3; channel++) {
    const value = channelOf(color, channel);
    const start = value >> 1;
    const end = start + value - widen(start, 7);
    low |= (<u64>(start | (end << 7))) << (COLOR_AT + 14 * channel);
  }
  // Alpha's indices are all zero, so its second endpoint is not needed.
  store<u64>(target, low | ((<u64>channelOf(color, ALPHA)) << ALPHA_AT));
  store<u64>(target + 8, ALL_INDICES_ONE);
}

export function encodeBc7(): void {
  sortBlocks(encodeFlat, false);
  encodeQueue(opaqueColor, RGB);
  encodeQueue(translucentColor, RGBA);
}
