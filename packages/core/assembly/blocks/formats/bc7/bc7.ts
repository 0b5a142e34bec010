// BC7, in modes 6 (one line), 5 and 4 (a second plane for one channel), and 1 (two subsets).
import { clearFields, setField, words } from '../../bit-fields';
import { Line, line, secondLine } from '../../fit/line';
import { importanceIn, keepClearAndOpaque } from '../../fit/opacity';
import { aimAtSubsets, mergeIndices, patternAbove } from '../../fit/partitions';
import {
  firstTryError,
  planTries,
  secondPlaneQueue,
  subsetQueue,
  takeGroupToPlan,
} from '../../fit/retries';
import { roundEndpoints, widen } from '../../fit/rounding';
import { setSoftAlphaAside, trySoftAlpha } from '../../fit/soft-alpha';
import {
  ALPHA,
  improves,
  keepAll,
  keepImproved,
  keepTrying,
  leastError,
  RGB,
  RGBA,
  takeGroup,
} from '../../group';
import { add, firstOfPair, floats, ints, Vectors } from '../../lanes';
import { ONES, packRow } from '../../planes';
import { Queue } from '../../run';
import { channelOf, opaqueColor, sortBlocks, translucentColor } from '../../sort-blocks';
import {
  roundWithOwnBits,
  roundWithSharedBits,
  setEndpoints,
  setSharedBit,
  sharedBitFor,
} from './bc7-endpoints';
import { anchorOf, BC7_PARTITIONS } from './bc7-partitions';

/** About what a block loses to mode 4's endpoints of 5 bits. */
const MODE_4_ROUNDING_ERROR: f32 = 128;

const rows = Vectors.create(4);
const anchors = Vectors.create(2);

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

function fitOneLine(channels: i32): void {
  line.fit(4);
  keepClearAndOpaque(line);
  // Alpha is 255 only with the shared bit set.
  if (channels === RGB) roundWithSharedBits(line, 8, floats(1), floats(1));
  else roundWithOwnBits(line, 8);
  line.chooseIndices();
}

function keepLineIfBetter(error: v128): void {
  if (!improves(error)) return;

  anchorFirstTexel(line);
  let at = setMode(6);
  for (let channel = 0; channel < 4; channel++) at = setEndpoints(at, line, channel, 7);
  at = setSharedBit(at, line.start, 8);
  at = setSharedBit(at, line.end, 8);
  setIndices(at, line);
  keepImproved();
}

function fitPlane(fitted: Line, indexBits: i32, endpointBits: i32, importance: Vectors): v128 {
  fitted.fit(indexBits);
  keepClearAndOpaque(fitted);
  roundEndpoints(fitted, endpointBits);
  fitted.chooseIndices();
  return fitted.measureError(importance);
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

function withoutBit(bits: u64, bit: i32): u64 {
  const below = ((<u64>1) << bit) - 1;
  return (bits & below) | ((bits >> 1) & ~below);
}

/** The second subset has an anchor too, whose place depends on the pattern. */
function setSubsetIndices(at: i32): void {
  const bits = line.indexBits;
  for (let row = 0; row < 4; row++) rows[row] = packRow(line.indices, row, bits);
  for (let lane = 0; lane < 4; lane++) {
    let indices: u64 = 0;
    for (let row = 3; row >= 0; row--) indices = (indices << (4 * bits)) | rows.lane(row, lane);
    indices = withoutBit(indices, (anchors.lane(0, lane) + 1) * bits - 1);
    indices = withoutBit(indices, bits - 1) << (at - 64);
    words.setLane(2, lane, words.lane(2, lane) | <i32>indices);
    words.setLane(3, lane, words.lane(3, lane) | <i32>(indices >> 32));
  }
}

function anchorSecondSubset(partitions: v128): void {
  anchors[0] = partitions;
  anchors[1] = patternAbove(secondLine.indices, floats(<f32>((1 << (line.indexBits - 1)) - 1)));
  for (let lane = 0; lane < 4; lane++) {
    const anchor = anchorOf(anchors.lane(0, lane));
    anchors.setLane(0, lane, anchor);
    anchors.setLane(1, lane, -((anchors.lane(1, lane) >> anchor) & 1));
  }
  secondLine.reverseWhere(anchors[1]);
}

/** In mode 1 a subset's two endpoints share one lowest bit. */
function fitSubset(fitted: Line): void {
  fitted.fit(3);
  const sharedBit = sharedBitFor(fitted.start, RGB, 7);
  roundWithSharedBits(fitted, 7, sharedBit, sharedBit);
  fitted.chooseIndices();
}

function tryTwoSubsets(): void {
  const partitions = aimAtSubsets();
  fitSubset(line);
  fitSubset(secondLine);

  anchorFirstTexel(line);
  anchorSecondSubset(partitions);
  mergeIndices();
  let at = setField(setMode(1), 6, partitions);
  for (let channel = 0; channel < 3; channel++) {
    at = setEndpoints(at, line, channel, 6);
    at = setEndpoints(at, secondLine, channel, 6);
  }
  at = setSharedBit(at, line.start, 7);
  at = setSharedBit(at, secondLine.start, 7);
  setSubsetIndices(at);
  keepAll();
}

function trySecondPlane(channels: i32, apart: i32): void {
  const importance = importanceIn(channels);
  line.aim(channels & ~(1 << apart), apart === ALPHA ? importance : ONES);
  secondLine.aim(1 << apart, ONES);
  tryTwoPlanes(2, 2, importance);
  if (!keepTrying(f32x4.gt(leastError(), floats(MODE_4_ROUNDING_ERROR)))) return;
  tryTwoPlanes(3, 2, importance);
  tryTwoPlanes(2, 3, importance);
}

function tryAimedLine(): void {
  fitOneLine(RGBA);
  keepLineIfBetter(line.measureError(importanceIn(RGBA)));
}

function trySoftColor(): void {
  line.aimAlongAlpha(RGBA);
  tryAimedLine();
  line.aim(RGBA, ONES);
  tryAimedLine();
  trySecondPlane(RGBA, ALPHA);
}

function encodeQueue(queue: Queue, channels: i32): void {
  while (takeGroupToPlan(queue)) {
    line.aim(channels, ONES);
    if (channels === RGBA && !setSoftAlphaAside()) continue;
    if (!planTries(channels, BC7_PARTITIONS, 0.003, 0.025, 0)) continue;
    fitOneLine(channels);
    keepLineIfBetter(firstTryError(channels));
  }
  for (let apart = 0; apart < 4; apart++) {
    while (takeGroup(secondPlaneQueue(apart))) trySecondPlane(channels, apart);
  }
  while (takeGroup(subsetQueue)) tryTwoSubsets();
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
  trySoftAlpha(trySoftColor);
}
