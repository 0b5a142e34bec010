import { heap } from '../../kernels/heap.js';
import { allocate, withKernels } from '../../kernels/workspace.js';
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

function countPassingWords(words: Int32Array, lowestPass: number): number {
  return withKernels(false, (kernels) => {
    const window = allocate(4 * WORDS_AT_ONCE);
    let passing = 0;
    for (let at = 0; at < words.length; at += WORDS_AT_ONCE) {
      const part = words.subarray(at, at + WORDS_AT_ONCE);
      heap.ints.set(part, window >>> 2);
      passing += kernels.countAlphaFrom(window, part.length, lowestPass);
    }
    return passing;
  });
}

export function countPassing({ data, words, channels }: AlphaLevel, lowestPass: number): number {
  if (words) return countPassingWords(words, lowestPass);
  let passing = 0;
  for (let i = channels - 1; i < data.length; i += channels)
    passing += Number(data[i] >= lowestPass);
  return passing;
}

/** Alphas fall into 65,536 bins. A byte is its own bin. */
function binOf(alpha: number, one: number): number {
  if (one === 255) return alpha;
  return alpha > 0 ? Math.min(65535, Math.floor((alpha * 65535) / one + 0.5)) : 0;
}

function histogramOf({ data, words, channels, one }: AlphaLevel): Uint32Array {
  const histogram = new Uint32Array(binOf(one, one) + 1);
  if (words) for (let i = 0; i < words.length; i++) histogram[words[i] >>> 24]++;
  else for (let i = channels - 1; i < data.length; i += channels) histogram[binOf(data[i], one)]++;
  return histogram;
}

/** Replaces each alpha, and lists in `ties` the texels that were in the bin `split`. */
function remapAlpha(
  { data, channels, one }: AlphaLevel,
  remap: (alpha: number) => number,
  split: number,
  ties: Uint32Array,
): void {
  for (let texel = 0, i = channels - 1, tied = 0; i < data.length; texel++, i += channels) {
    if (binOf(data[i], one) === split) ties[tied++] = texel;
    data[i] = remap(data[i]);
  }
}

/** `remapAlpha` for RGBA8, by table. */
function remapWords(
  words: Int32Array,
  remap: (alpha: number) => number,
  split: number,
  ties: Uint32Array,
): void {
  const table = new Int32Array(256).map((_, alpha) => remap(alpha) << 24);
  for (let texel = 0, tied = 0; texel < words.length; texel++) {
    const word = words[texel];
    if (word >>> 24 === split) ties[tied++] = texel;
    words[texel] = (word & 0xffffff) | table[word >>> 24];
  }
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
function rankOf(texel: number, { width, height }: AlphaLevel): number {
  const row = Math.floor(texel / width);
  const x = Math.imul(texel - row * width, 0xc13fa9a9);
  return (
    (x + Math.imul(row % height, 0x91e10da5) + Math.imul(Math.floor(row / height), 0x9e3779b9)) >>>
    20
  );
}

/** Gives `pass` to `wanted` of the tied texels, spread evenly, and `fail` to the others. */
function breakTies(
  level: AlphaLevel,
  ties: Uint32Array,
  wanted: number,
  pass: number,
  fail: number,
): void {
  const histogram = new Uint32Array(RANKS);
  for (const texel of ties) histogram[rankOf(texel, level)]++;
  let [split, left] = splitFromTop(histogram, wanted);
  for (const texel of ties) {
    const rank = rankOf(texel, level);
    level.data[(texel + 1) * level.channels - 1] =
      rank > split || (rank === split && left-- > 0) ? pass : fail;
  }
}

/** Rescales a level's alpha, in place, so that `share` of its texels pass the cutoff. */
export function keepCoverage(
  level: AlphaLevel,
  share: number,
  { lowestPass, highestFail }: Cutoff,
): void {
  const { data, channels, one } = level;
  const wanted = Math.round(share * (data.length / channels));
  if (countPassing(level, lowestPass) === wanted && !roundsUpToPass(level, lowestPass, highestFail))
    return;

  const histogram = histogramOf(level);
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
  const ties = new Uint32Array(split === 0 ? 0 : histogram[split]);
  const remap = (alpha: number) =>
    binOf(alpha, one) > split
      ? Math.max(pass, Math.min(one, stored(lowestPass + (alpha - threshold) * gainAbove, one)))
      : Math.min(fail, stored(alpha * gain, one));
  if (level.words) remapWords(level.words, remap, split || -1, ties);
  else remapAlpha(level, remap, split || -1, ties);
  breakTies(level, ties, wantedTies, pass, fail);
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
