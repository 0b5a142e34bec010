// Between stored texels and working rows. An `order` is 16 byte indices; 16 and above give zero.
import { floatBits, floatOfBits, fromHalf, toHalf } from '../../pixels/half.js';
import { LANE_FIELD, LANE_FLOAT, LANE_HALF, LANE_UINT32 } from '../constants.js';
import { heap, real, realIndex } from '../heap.js';

function pick(from: number, order: number): number {
  const index = heap.bytes[order];
  return index < 16 ? heap.bytes[from + index] : 0;
}

/** Rearranges groups of bytes and ORs `fill` in. The two rows must not overlap. */
export function shuffle(
  from: number,
  fromStep: number,
  out: number,
  outStep: number,
  groups: number,
  order: number,
  fill: number,
): void {
  const { bytes } = heap;
  for (let group = 0; group < groups; group++) {
    for (let i = 0; i < outStep; i++) {
      bytes[out + group * outStep + i] = pick(from + group * fromStep, order + i) | bytes[fill + i];
    }
  }
}

/**
 * Any stored texels to a working row: each lane is `max(bits & mask / divisor + offset, lowest)`.
 */
export function unpack(
  lane: number,
  from: number,
  step: number,
  out: number,
  count: number,
  order: number,
  mask: number,
  divisor: number,
  offset: number,
  lowest: number,
): void {
  const { bytes, ints, reals } = heap;
  for (let c = 0; c < 4; c++) {
    const [by, plus, least] = [divisor, offset, lowest].map(
      (vector) => reals[realIndex(vector) + c],
    );
    const indices = bytes.subarray(order + 4 * c, order + 4 * c + 4);
    const kept = indices.reduce(
      (bits, index, i) => (index < 16 ? bits : bits & ~(0xff << (8 * i))),
      ints[(mask >>> 2) + c],
    );
    const [b0, b1, b2, b3] = indices.map((index) => index & 15);
    for (let x = 0, at = from; x < count; x++, at += step) {
      let value =
        (bytes[at + b0] | (bytes[at + b1] << 8) | (bytes[at + b2] << 16) | (bytes[at + b3] << 24)) &
        kept;
      if (lane === LANE_HALF) value = fromHalf(value);
      else if (lane === LANE_FLOAT) value = floatOfBits(value);
      else if (lane === LANE_UINT32) value >>>= 0;
      value = real(real(value / by) + plus);
      reals[realIndex(out) + 4 * x + c] = Math.max(value, least);
    }
  }
}

/**
 * A working row to stored texels. Integers are `floor(value * scale + threshold)`, clamped, with
 * eight thresholds in turn. For packed words `order` holds the value of each field's lowest bit.
 */
export function pack(
  lane: number,
  row: number,
  out: number,
  step: number,
  count: number,
  order: number,
  scale: number,
  thresholds: number,
  lowest: number,
  highest: number,
): void {
  const { bytes, ints, reals } = heap;
  const lanes = new Int32Array(4);
  const laneBytes = new Uint8Array(lanes.buffer);
  const [values, scales, pattern, low, high] = [row, scale, thresholds, lowest, highest].map(
    realIndex,
  );
  for (let x = 0; x < count; x++) {
    for (let c = 0; c < 4; c++) {
      const value = reals[values + 4 * x + c];
      if (lane === LANE_HALF) lanes[c] = toHalf(value);
      else if (lane === LANE_FLOAT) lanes[c] = Number.isNaN(value) ? 0x7fc00000 : floatBits(value);
      else {
        const steps = real(real(value * reals[scales + c]) + reals[pattern + 4 * (x & 7) + c]);
        lanes[c] = Math.floor(Math.min(Math.max(steps, reals[low + c]), reals[high + c]));
      }
    }
    if (lane === LANE_FIELD) {
      lanes[0] = lanes.reduce(
        (word, field, c) => word | Math.imul(field, ints[(order >>> 2) + c]),
        0,
      );
    }
    for (let i = 0; i < step; i++)
      bytes[out + x * step + i] = laneBytes[lane === LANE_FIELD ? i : bytes[order + i]];
  }
}
