// The plain mean, on rows as they are stored. The two rows (four in a volume) start at `rows`,
// `pitch` bytes apart; `elements` counts the output's. Only SIMD needs the `pairing` table.
import { fromHalf, toHalf } from '../../pixels/half.js';
import { heap } from '../heap.js';

/** The index of the left one of the two source elements under an output element. */
function leftOf(element: number, channels: number): number {
  return 2 * element - (element % channels);
}

function integerView(elementBytes: number, signed: boolean) {
  const { buffer } = heap;
  if (elementBytes === 1) return signed ? new Int8Array(buffer) : heap.bytes;
  if (elementBytes === 2) return signed ? new Int16Array(buffer) : heap.shorts;
  return signed ? heap.ints : new Uint32Array(buffer);
}

/** Means of integers: halves round up, or all is cut toward zero with `truncate`. */
export function meanOfIntegers(
  rows: number,
  pitch: number,
  volume: boolean,
  out: number,
  elements: number,
  channels: number,
  _pairing: number,
  elementBytes: number,
  signed: boolean,
  truncate: boolean,
): void {
  const view = integerView(elementBytes, signed);
  const [first, down, target] = [rows / elementBytes, pitch / elementBytes, out / elementBytes];
  const rowCount = volume ? 4 : 2;
  for (let i = 0; i < elements; i++) {
    let sum = 0;
    for (let row = 0, at = first + leftOf(i, channels); row < rowCount; row++, at += down) {
      sum += view[at] + view[at + channels];
    }
    const mean = sum / (2 * rowCount);
    view[target + i] = truncate ? Math.trunc(mean) : Math.floor(mean + 0.5);
  }
}

/** Means of packed words, field by field. `evenFields` masks every other field. */
export function meanOfFields(
  rows: number,
  pitch: number,
  volume: boolean,
  out: number,
  elements: number,
  evenFields: number,
  elementBytes: number,
): void {
  const view = integerView(elementBytes, false);
  const rowCount = volume ? 4 : 2;
  view.fill(0, out / elementBytes, out / elementBytes + elements);
  for (let shift = 0, end = 1; shift < elementBytes * 8; shift = end++) {
    while (end < elementBytes * 8 && ((evenFields >>> end) & 1) === ((evenFields >>> shift) & 1))
      end++;
    const mask = (1 << (end - shift)) - 1;
    for (let i = 0; i < elements; i++) {
      let sum = rowCount;
      for (let row = 0; row < rowCount; row++) {
        const at = (rows + row * pitch) / elementBytes + 2 * i;
        sum += ((view[at] >>> shift) & mask) + ((view[at + 1] >>> shift) & mask);
      }
      view[out / elementBytes + i] |= Math.floor(sum / (2 * rowCount)) << shift;
    }
  }
}

/**
 * Means of halves or floats. Returns whether the row is done: SIMD gives up on a row that holds
 * NaN or infinity, or overflows, and leaves it to this twin.
 */
export function meanOfFloats(
  rows: number,
  pitch: number,
  volume: boolean,
  out: number,
  elements: number,
  channels: number,
  _pairing: number,
  elementBytes: number,
): boolean {
  const floats = new Float32Array(heap.buffer);
  const [first, down, target] = [rows / elementBytes, pitch / elementBytes, out / elementBytes];
  const read = (at: number) => (elementBytes === 2 ? fromHalf(heap.shorts[at]) : floats[at]);
  const meanAt = (left: number, round: (value: number) => number) => {
    const pair = (at: number) => round(read(at) + read(at + down));
    const column = (at: number) => (volume ? round(pair(at) + pair(at + 2 * down)) : pair(at));
    return round(column(left) + column(left + channels)) / (volume ? 8 : 4);
  };
  for (let i = 0; i < elements; i++) {
    const left = first + leftOf(i, channels);
    let mean = meanAt(left, Math.fround);
    if (!Number.isFinite(mean)) mean = meanAt(left, Number);
    if (elementBytes === 2) heap.shorts[target + i] = toHalf(mean);
    else if (Number.isNaN(mean)) heap.ints[target + i] = 0x7fc00000;
    else floats[target + i] = mean;
  }
  return true;
}
