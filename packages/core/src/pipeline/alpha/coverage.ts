import { heap } from '../../kernels/heap.js';
import { allocate, storeBytes, storeInts, withKernels } from '../../kernels/workspace.js';
import type { Size } from '../../types.js';
import { type AlphaLevel, stored } from './alpha-level.js';

const RANKS = 4096;

/** The alpha values, in the level's own scale, that stay on each side of the cutoff once stored. */
export interface Cutoff {
  lowestPass: number;
  highestFail: number;
}

/** `steps` is the number of steps of the alpha that is finally stored. */
export function cutoffOf(alphaTest: number, steps: number, one: number): Cutoff {
  // The margin keeps a cutoff of exactly 51/255 from rounding up to 52.
  const step = Math.max(1, Math.ceil(alphaTest * steps - 1e-6));
  const scaled = (value: number) => (one === 1 ? Math.fround(value / steps) : value);
  return { lowestPass: scaled(step), highestFail: scaled(step - 1) };
}

const WORDS_AT_ONCE = 4096;

/** Copies texels into the heap, a window at a time. */
function eachWindow(
  words: Int32Array,
  visit: (window: number, part: Int32Array, first: number) => void,
): void {
  const window = allocate(4 * WORDS_AT_ONCE);
  for (let first = 0; first < words.length; first += WORDS_AT_ONCE) {
    const part = words.subarray(first, first + WORDS_AT_ONCE);
    heap.ints.set(part, window >>> 2);
    visit(window, part, first);
  }
}

/** A copy of the counts that `countAlphas` made. */
export function histogramAt(address: number): Uint32Array {
  return new Uint32Array(heap.buffer, address, 256).slice();
}

function histogramOfWords(words: Int32Array): Uint32Array {
  return withKernels(false, (kernels) => {
    const histogram = storeInts(new Int32Array(256));
    eachWindow(words, (window, { length }) => kernels.countAlphas(window, length, histogram));
    return histogramAt(histogram);
  });
}

export function countPassing(level: AlphaLevel, lowestPass: number): number {
  const { data, words, channels } = level;
  let passing = 0;
  if (words) {
    level.histogram ??= histogramOfWords(words);
    for (let alpha = lowestPass; alpha < 256; alpha++) passing += level.histogram[alpha];
  } else {
    for (let i = channels - 1; i < data.length; i += channels)
      passing += Number(data[i] >= lowestPass);
  }
  return passing;
}

/** Alphas fall into 65,536 bins. A byte is its own bin. */
function binOf(alpha: number, one: number): number {
  if (one === 255) return alpha;
  return alpha > 0 ? Math.min(65535, Math.floor((alpha * 65535) / one + 0.5)) : 0;
}

/** Adds a level's alphas to a histogram. */
function countBins({ data, channels, one }: AlphaLevel, histogram: Uint32Array): void {
  for (let i = channels - 1; i < data.length; i += channels) histogram[binOf(data[i], one)]++;
}

/** Replaces each alpha. Lists in `ties`, and counts, the texels that were in the bin `split`. */
function remapAlpha(
  { data, words, channels, one }: AlphaLevel,
  remap: (alpha: number) => number,
  split: number,
  ties: Uint32Array,
): number {
  let tied = 0;
  if (words) {
    withKernels(false, (kernels) => {
      const table = storeBytes(new Uint8Array(256).map((_, alpha) => remap(alpha)));
      const list = allocate(4 * WORDS_AT_ONCE);
      eachWindow(words, (window, part, first) => {
        const found = kernels.remapAlphas(window, part.length, table, split, list);
        for (let i = 0; i < found; i++) ties[tied++] = first + heap.ints[(list >>> 2) + i];
        part.set(new Int32Array(heap.buffer, window, part.length));
      });
    });
    return tied;
  }
  for (let texel = 0, i = channels - 1; i < data.length; texel++, i += channels) {
    if (binOf(data[i], one) === split) ties[tied++] = texel;
    data[i] = remap(data[i]);
  }
  return tied;
}

/**
 * The highest bin at which the counts from the top reach `wanted`, and how many are wanted from it.
 */
function splitFromTop(histogram: Uint32Array, wanted: number): [bin: number, taken: number] {
  let bin = histogram.length - 1;
  let left = wanted;
  for (; bin > 0 && (histogram[bin] === 0 || histogram[bin] < left); bin--) left -= histogram[bin];
  return [bin, left];
}

/**
 * A low-discrepancy rank: it stays even on the regular grids that ties form, where a Bayer matrix
 * clumps.
 */
function rankOf(texel: number, { width, height }: Size): number {
  const row = Math.floor(texel / width);
  const x = Math.imul(texel - row * width, 0xc13fa9a9);
  return (
    (x + Math.imul(row % height, 0x91e10da5) + Math.imul(Math.floor(row / height), 0x9e3779b9)) >>>
    20
  );
}

/** Visits all of a level's texels in order, some rows at a time. `first` is a texel's index. */
export type Scan = (visit: RowsVisitor) => void;
export type RowsVisitor = (rows: AlphaLevel, first: number) => void;

/**
 * Gives a function that rescales a level's alpha, in place, so that `share` of its texels pass the
 * cutoff; or nothing, if they do. It is called on the whole level, or on its rows in order, which
 * `scan` must then make anew each time.
 */
export function coverageFixer(
  level: AlphaLevel,
  share: number,
  { lowestPass, highestFail }: Cutoff,
  scan?: Scan,
): RowsVisitor | undefined {
  const { width, height, depth, channels, one } = level;
  const wanted = Math.round(share * (width * height * depth));
  const eachPart: Scan = scan ?? ((visit) => visit(level, 0));
  let [passing, isUnclear, mostTexels] = [0, false, 0];
  const bins = new Uint32Array(binOf(one, one) + 1);
  eachPart((rows) => {
    passing += countPassing(rows, lowestPass);
    // Counting words leaves their histogram on the level.
    if (!rows.words) countBins(rows, bins);
    isUnclear ||= roundsUpToPass(rows, lowestPass, highestFail);
    mostTexels = Math.max(mostTexels, rows.data.length / channels);
  });
  if (passing === wanted && !isUnclear) return undefined;

  const histogram = level.histogram ?? bins;
  const [split, wantedTies] = splitFromTop(histogram, wanted);

  // Texels a hair either side of the cutoff blur to nothing, or to a solid, under bilinear
  // sampling. So the more of them tie, the further apart the two sides are set.
  const spread = split === 0 ? 0 : Math.min(1, (histogram[split] - 1) / Math.max(wanted, 1));
  const pass = stored(lowestPass + spread * (one - lowestPass), one);
  const fail = stored(highestFail * (1 - spread / 2), one);

  // Nothing can be made of texels that are wholly transparent, so bin 0 never passes.
  const threshold = (Math.max(split, 1) * one) / (histogram.length - 1);
  const gain = lowestPass / threshold;
  // Where alpha shrinks, what was opaque stays opaque.
  const gainAbove = gain >= 1 ? gain : (one - lowestPass) / (one - threshold);
  const remap = (alpha: number) =>
    binOf(alpha, one) > split
      ? Math.max(pass, Math.min(one, stored(lowestPass + (alpha - threshold) * gainAbove, one)))
      : Math.min(fail, stored(alpha * gain, one));

  // `wantedTies` of the texels in the split bin pass, spread evenly by their ranks.
  const ties = new Uint32Array(split === 0 ? 0 : Math.min(histogram[split], mostTexels));
  const remapRows = (rows: AlphaLevel) =>
    ties.subarray(0, remapAlpha(rows, remap, split || -1, ties));
  const ranks = new Uint32Array(RANKS);
  const countRanks = (tied: Uint32Array, first: number) => {
    for (const texel of tied) ranks[rankOf(first + texel, level)]++;
  };
  scan?.((rows, first) => countRanks(remapRows(rows), first));
  let last: [rank: number, left: number] | undefined;
  return (rows, first) => {
    const tied = remapRows(rows);
    rows.histogram = undefined;
    if (!scan) countRanks(tied, first);
    last ??= splitFromTop(ranks, wantedTies);
    for (const texel of tied) {
      const rank = rankOf(first + texel, level);
      const passes = rank > last[0] || (rank === last[0] && last[1]-- > 0);
      rows.data[(texel + 1) * channels - 1] = passes ? pass : fail;
    }
  };
}

/**
 * Whether some float alpha lies between the two, where a coarser output type could round it either
 * way.
 */
function roundsUpToPass(
  { data, channels, one }: AlphaLevel,
  lowestPass: number,
  highestFail: number,
): boolean {
  if (one !== 1) return false;
  const halfway = (lowestPass + highestFail) / 2;
  for (let i = channels - 1; i < data.length; i += channels)
    if (data[i] >= halfway && data[i] < lowestPass) return true;
  return false;
}
