// Each stage filters one axis of the working rows pushed into it, and pushes its own rows on.
import { heap } from '../../kernels/heap.js';
import {
  allocate,
  allocateRow,
  type Kernels,
  storeInts,
  storeReals,
} from '../../kernels/workspace.js';
import type { WrapMode } from '../../types.js';
import {
  type Axis,
  combineOf,
  halvingOffset,
  halvingWeights,
  resamplingTaps,
  type Taps,
  wrapIndex,
} from './taps.js';

export interface Stage {
  /** Where to write the next row. */
  nextRow(): number;
  /** Takes the row that was written there. Rows may come in any order. */
  push(row: number, y: number, z: number): void;
}

/** Fills `margin` texels on each side of a row with what lies past its edges. */
export function padRow(
  row: number,
  width: number,
  texelBytes: number,
  margin: number,
  wrap: WrapMode,
): void {
  const { ints } = heap;
  for (let i = 0; i < 2 * margin; i++) {
    const x = i < margin ? -1 - i : width + i - margin;
    const source = (row + wrapIndex(x, width, wrap) * texelBytes) >>> 2;
    const target = (row + x * texelBytes) >>> 2;
    for (let word = 0; word < texelBytes / 4; word++) ints[target + word] = ints[source + word];
  }
}

/** Filters along each row. */
export function rowStage(kernels: Kernels, axis: Axis, next: Stage): Stage {
  const { from, to, wrap, apron = 0 } = axis;
  const texel = 4 * heap.realBytes;
  const pairWeights = halvingWeights(axis);
  const margin = pairWeights ? pairWeights.length - 1 : 0;
  const input = allocateRow(from + 2 * (margin + apron)) + margin * texel;
  let filter: (out: number) => void;

  if (pairWeights) {
    const addresses: number[] = [];
    for (let tap = 0; tap < 2 * pairWeights.length; tap++)
      addresses.push(input + halvingOffset(tap) * texel);
    const offsets = storeInts(addresses);
    const weights = storeReals(pairWeights);
    filter = (out) => {
      padRow(input, from, texel, margin, wrap);
      kernels.halve(pairWeights.length, offsets, weights, 2 * texel, out, to);
    };
  } else {
    const taps = resamplingTaps(axis);
    const offsets = storeInts(taps.indices.map((index) => input + index * texel));
    const weights = storeReals(taps.weights);
    const combine = combineOf(axis.filter);
    filter = (out) => kernels.gather(combine, taps.count, offsets, weights, true, out, to);
  }

  return {
    nextRow: () => input,
    push(_row, y, z) {
      const out = next.nextRow();
      filter(out);
      next.push(out, y, z);
    },
  };
}

/**
 * `columnStage` for a box that halves the height, and perhaps the width too. Rows then come in
 * order, so there is nothing to track.
 */
export function rowPairStage(
  kernels: Kernels,
  width: number,
  next: Stage,
  halvesWidth = false,
): Stage {
  const rows = [0, 1].map(() => allocateRow(halvesWidth ? 2 * width : width));
  const offsets = storeInts(rows);
  let filled = 0;
  return {
    nextRow: () => rows[filled],
    push(_row, y, z) {
      // By `y`, because a band may start on an odd row.
      filled = ~y & 1;
      if (filled === 1) return;
      const out = next.nextRow();
      if (halvesWidth) kernels.quarter(rows[0], rows[1], out, width);
      else kernels.halve(1, offsets, 0, 4 * heap.realBytes, out, width);
      next.push(out, y >> 1, z);
    },
  };
}

function halvingTaps({ from, to, wrap }: Axis, weights: number[]): Taps {
  const count = 2 * weights.length;
  const indices: number[] = [];
  for (let out = 0; out < to; out++) {
    for (let tap = 0; tap < count; tap++)
      indices.push(wrapIndex(2 * out + halvingOffset(tap), from, wrap));
  }
  return { count, indices, weights };
}

function zeros(length: number): number[] {
  return new Array(length).fill(0);
}

/**
 * Filters across rows: down each of `lines` slices, or with `acrossSlices` through each of `lines`
 * rows. It holds a row until its last use and makes an output row as soon as all its taps are in,
 * so a wrapping filter simply finishes its first rows last.
 */
export function columnStage(
  kernels: Kernels,
  axis: Axis,
  width: number,
  lines: number,
  acrossSlices: boolean,
  next: Stage,
): Stage {
  const { to, apron = 0 } = axis;
  const from = axis.from + 2 * apron;
  const pairWeights = halvingWeights(axis);
  const { count, indices, weights } = pairWeights
    ? halvingTaps(axis, pairWeights)
    : resamplingTaps(axis);
  const weightTable = storeReals(weights);
  const offsets = allocate(4 * count);
  const combine = combineOf(axis.filter);

  // For each input row, a linked list of the taps that read it.
  const firstReader: number[] = new Array(from).fill(-1);
  const nextReader = zeros(indices.length);
  for (let tap = indices.length - 1; tap >= 0; tap--) {
    nextReader[tap] = firstReader[indices[tap]];
    firstReader[indices[tap]] = tap;
  }
  const held = zeros(lines * from);
  const usesLeft = zeros(lines * from);
  const tapsIn = zeros(lines * to);
  const freeRows: number[] = [];

  const emit = (line: number, position: number) => {
    const out = next.nextRow();
    for (let tap = 0; tap < count; tap++) {
      const slot = line * from + indices[position * count + tap];
      heap.ints[(offsets >>> 2) + tap] = held[slot];
      if (--usesLeft[slot] === 0) freeRows.push(held[slot]);
    }
    if (pairWeights) kernels.halve(count / 2, offsets, weightTable, 4 * heap.realBytes, out, width);
    else
      kernels.gather(
        combine,
        count,
        offsets,
        weightTable + position * count * heap.realBytes,
        false,
        out,
        width,
      );
    if (acrossSlices) next.push(out, line, position);
    else next.push(out, position, line);
  };

  return {
    nextRow: () => freeRows.pop() ?? allocateRow(width),
    push(row, y, z) {
      const line = acrossSlices ? y : z;
      const index = acrossSlices ? z : y;
      held[line * from + index] = row;
      for (let tap = firstReader[index]; tap >= 0; tap = nextReader[tap])
        usesLeft[line * from + index]++;
      for (let tap = firstReader[index]; tap >= 0; tap = nextReader[tap]) {
        const position = Math.floor(tap / count);
        if (++tapsIn[line * to + position] === count) emit(line, position);
      }
    },
  };
}
