// BC7 and ASTC can split a block into two subsets with a line each, by one of a fixed list of
// patterns. This helps where three colours meet. A pattern has a bit for each texel, row by row.

import { notes, RGB } from '../group';
import { ints, shorts, toPair, Vectors, where } from '../lanes';
import { createPlane, PAIRS } from '../planes';
import { FULL_IMPORTANCE, line, secondLine } from './line';

const MOST_PATTERNS = 1024;

/** A pattern and its inverse split a block alike. This is the one without its top bit. */
function keyOf(pattern: i32): i32 {
  return pattern & 0x8000 ? pattern ^ 0xffff : pattern;
}

@unmanaged
export class Partitions {
  private count: i32;
  /** Each has its pattern in the low 16 bits, and the format's number for it above. */
  private entries: usize = heap.alloc(MOST_PATTERNS * 4);
  /** For each key, one more than the index of the nearest entry, or 0 until it is asked for. */
  private nearest: usize = heap.alloc(0x8000 * 2);

  constructor(
    /** The share of a subset's variance that its indices lose. */
    readonly indexLoss: f32,
    /** About what a block loses to the subsets' coarse endpoints. */
    readonly roundingError: f32,
  ) {}

  register(id: i32, pattern: i32): void {
    const known = this.nearest + 2 * keyOf(pattern);
    if (keyOf(pattern) === 0 || load<u16>(known)) return;
    store<i32>(this.entries + 4 * this.count++, (id << 16) | pattern);
    store<u16>(known, this.count);
  }

  /** The entry that differs from a pattern in the fewest texels. */
  nearestTo(pattern: i32): i32 {
    const known = this.nearest + 2 * keyOf(pattern);
    if (!load<u16>(known)) {
      let fewest = 16;
      for (let i = 0; i < this.count; i++) {
        const differences = popcnt(<i32>load<u16>(this.entries + 4 * i) ^ pattern);
        if (min(differences, 16 - differences) >= fewest) continue;
        fewest = min(differences, 16 - differences);
        store<u16>(known, i + 1);
      }
    }
    return load<i32>(this.entries + 4 * (<i32>load<u16>(known) - 1));
  }
}

const TEXEL_BITS = createPlane();
for (let pair = 0; pair < PAIRS; pair++) {
  TEXEL_BITS[pair] = ints(0x40001 << (4 * (pair >> 1) + (pair & 1)));
}

/** The pattern of the texels whose number is above a float. */
export function patternAbove(plane: Vectors, threshold: v128): v128 {
  const limit = toPair(threshold);
  let bits = ints(0);
  for (let pair = 0; pair < PAIRS; pair++) {
    bits = v128.or(bits, v128.and(i16x8.gt_s(plane[pair], limit), TEXEL_BITS[pair]));
  }
  return i32x4.extadd_pairwise_i16x8_u(bits);
}

/** A mask of a pair's texels that an entry puts in the first subset. */
export function isInFirst(entries: v128, pair: i32): v128 {
  const patterns = v128.shuffle<i16>(entries, entries, 0, 0, 2, 2, 4, 4, 6, 6);
  return i16x8.eq(v128.and(patterns, TEXEL_BITS[pair]), shorts(0));
}

/** Each texel's importance to the first subset and to the second: full, or none. */
const inFirst = createPlane();
const inSecond = createPlane();

/** Aims `line` and `secondLine` at the subsets that `chooseSubsets` noted. Returns their number. */
export function aimAtSubsets(): v128 {
  const entries = notes();
  for (let pair = 0; pair < PAIRS; pair++) {
    const isFirst = isInFirst(entries, pair);
    inFirst[pair] = v128.and(shorts(FULL_IMPORTANCE), isFirst);
    inSecond[pair] = v128.andnot(shorts(FULL_IMPORTANCE), isFirst);
  }
  line.aim(RGB, inFirst);
  secondLine.aim(RGB, inSecond);
  return i32x4.shr_u(entries, 16);
}

/** Gives `line` the indices of the second subset too. */
export function mergeIndices(): void {
  for (let pair = 0; pair < PAIRS; pair++) {
    const isFirst = i16x8.eq(inSecond[pair], shorts(0));
    line.indices[pair] = where(isFirst, line.indices[pair], secondLine.indices[pair]);
  }
}
