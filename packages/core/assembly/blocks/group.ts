// The group is the four blocks that are in the lanes now.
import { words } from './bit-fields';
import { ints, shorts, transpose, Vectors } from './lanes';
import { PAIRS } from './planes';
import { MOST_BLOCKS, Queue, run } from './run';

export const RED = 0;
export const GREEN = 1;
export const BLUE = 2;
export const ALPHA = 3;
/** Sets of channels have a bit for each. */
export const RGB = 0b0111;
export const RGBA = 0b1111;

const texels = Vectors.create(4 * PAIRS);
const columns = Vectors.create(4);
const BLOCKS = memory.data(16, 16);
const LEAST_ERRORS = memory.data(16, 16);
const NOTES = memory.data(MOST_BLOCKS * 4);
/** A bit for each lane whose block is being worked on. */
let liveLanes = 0;
let improvedLanes = 0;

export function planeOf(channel: i32): Vectors {
  return texels.from(channel * PAIRS);
}

function blockIn(lane: i32): i32 {
  return load<i32>(BLOCKS + lane * 4);
}

function enter(lane: i32, block: i32): usize {
  store<i32>(BLOCKS + lane * 4, block);
  store<f32>(LEAST_ERRORS + lane * 4, load<f32>(run.errorOf(block)));
  return run.originOf(block);
}

function loadByChannel(address: usize): v128 {
  const row = v128.load(address);
  return i8x16.shuffle(row, row, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
}

function splitRow(row: Vectors, channel: i32): void {
  row[channel * PAIRS] = v128.and(columns[channel], shorts(255));
  row[channel * PAIRS + 1] = i16x8.shr_u(columns[channel], 8);
}

/** Loads up to four blocks from a queue. Returns false once it is empty. */
export function takeGroup(queue: Queue): bool {
  if (queue.length === 0) return false;
  const a = enter(0, queue.fromEnd(0));
  const b = enter(1, queue.fromEnd(1));
  const c = enter(2, queue.fromEnd(2));
  const d = enter(3, queue.fromEnd(3));
  const count = min(queue.length, 4);
  queue.length -= count;
  liveLanes = (1 << count) - 1;

  for (let y = 0; y < 4; y++) {
    const down = y * run.pitch;
    const first = loadByChannel(a + down);
    const second = loadByChannel(b + down);
    transpose(columns, first, second, loadByChannel(c + down), loadByChannel(d + down));
    const row = texels.from(2 * y);
    splitRow(row, RED);
    splitRow(row, GREEN);
    splitRow(row, BLUE);
    splitRow(row, ALPHA);
  }
  return true;
}

/** Of the best encoding of each block so far. */
export function leastError(): v128 {
  return v128.load(LEAST_ERRORS);
}

/** Puts each block in its lane's queue, where that is not 0. */
export function requeue(queues: v128): void {
  columns[0] = queues;
  const lanes = i32x4.bitmask(i32x4.ne(queues, ints(0))) & liveLanes;
  for (let rest = lanes; rest; rest &= rest - 1) {
    changetype<Queue>(columns.lane(0, ctz(rest))).push(blockIn(ctz(rest)));
  }
}

/** Keeps a number with each block, for when it is taken again. */
export function setNotes(values: v128): void {
  columns[0] = values;
  for (let lane = 0; lane < 4; lane++) store<i32>(NOTES + 4 * blockIn(lane), columns.lane(0, lane));
}

export function notes(): v128 {
  for (let lane = 0; lane < 4; lane++)
    columns.setLane(0, lane, load<i32>(NOTES + 4 * blockIn(lane)));
  return columns[0];
}

export function isTryingAny(mask: v128): bool {
  return (liveLanes & i32x4.bitmask(mask)) !== 0;
}

/** Leaves the blocks outside the mask as they are. Returns whether any others remain. */
export function keepTrying(mask: v128): bool {
  liveLanes &= i32x4.bitmask(mask);
  return liveLanes !== 0;
}

/** Whether any block gains by an encoding with this error. If so, set its fields and keep it. */
export function improves(error: v128): bool {
  improvedLanes = i32x4.bitmask(f32x4.lt(error, leastError())) & liveLanes;
  v128.store(LEAST_ERRORS, f32x4.pmin(leastError(), error));
  return improvedLanes !== 0;
}

function writeLanes(lanes: i32): void {
  transpose(columns, words[0], words[1], words[2], words[3]);
  for (let rest = lanes; rest; rest &= rest - 1) {
    const lane = ctz(rest);
    const block = blockIn(lane);
    if (run.blockBytes === 16) v128.store(run.targetOf(block), columns[lane]);
    else v128.store64_lane(run.targetOf(block), columns[lane], 0);
    store<f32>(run.errorOf(block), load<f32>(LEAST_ERRORS + lane * 4));
  }
}

/** Writes out the fields of the blocks that the last `improves` found to gain. */
export function keepImproved(): void {
  writeLanes(improvedLanes);
}

export function keepAll(): void {
  writeLanes(liveLanes);
}
