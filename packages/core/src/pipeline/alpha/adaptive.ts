// `coverage=adaptive`: the two steps of `drawn`, but only on texels that hide detail, which are
// those under which the source crosses the cutoff steeply. None leaves the range of the alphas under
// it, so even a steep edge stays in its texel. The others are settled, and keep their alpha.
import { heap } from '../../kernels/heap.js';
import { allocate, type Kernels, withKernels } from '../../kernels/workspace.js';
import { wrapOfAxis } from '../../options/settings.js';
import { wrapIndex } from '../resampling/taps.js';
import { type AlphaLevel, stored, type WordLevel, wordLevel } from './alpha-level.js';
import { type Cutoff, countPassing, coverageFixer, cutoffOf } from './coverage.js';
import { bestGain, probedRows } from './drawn.js';
import { type AlphaTest, drawnShare, Planes } from './planes.js';
import { rangesUnder } from './ranges.js';
import { ringOf } from './ring.js';

/** In bytes. Alpha that varies by less under a texel is a gradient, or noise on one. */
const NARROWEST_DETAIL = 16;
const WORDS_AT_ONCE = 2048;

/** The work is done in bytes, whatever the level's type. */
interface ByteTest extends AlphaTest, Cutoff {
  /** The lowest byte that passes. `lowestPass` is the lowest that the output can also hold. */
  least: number;
  /** `steps` is held to 255, and this is not. */
  outputSteps: number;
}

function byteTestOf(test: AlphaTest): ByteTest {
  const steps = Math.min(test.steps, 255);
  const { lowestPass: step } = cutoffOf(test.cutoff, steps, 255);
  return {
    ...test,
    steps,
    outputSteps: test.steps,
    least: cutoffOf(test.cutoff, 255, 255).lowestPass,
    lowestPass: Math.round((255 * step) / steps),
    highestFail: Math.round((255 * (step - 1)) / steps),
  };
}

/** The level itself if it is RGBA8; otherwise its alpha, each on its own side of the cutoff. */
function inBytes(level: AlphaLevel, { cutoff, least }: ByteTest): WordLevel {
  if (level.words) return level as WordLevel;
  const { data, channels, one } = level;
  const copy = wordLevel(level);
  const passing = Math.fround(cutoff);
  for (let i = 0; i < copy.words.length; i++) {
    const alpha = Math.fround(data[(i + 1) * channels - 1] / one);
    const [low, high] = alpha >= passing ? [least, 255] : [0, least - 1];
    copy.words[i] = Math.min(Math.max(Math.round(255 * alpha), low), high) << 24;
  }
  return copy;
}

/** Copies the adjusted bytes back. A settled texel keeps its finer alpha. */
function fromBytes(level: AlphaLevel, bytes: WordLevel, ranges: WordLevel, test: ByteTest): void {
  const { data, channels, one } = level;
  const { lowestPass, highestFail } = cutoffOf(test.cutoff, test.outputSteps, one);
  for (let i = 0, at = channels - 1; at < data.length; i++, at += channels) {
    const byte = bytes.data[4 * i + 3];
    const isSettled = ranges.data[4 * i] === ranges.data[4 * i + 1];
    const alpha = isSettled ? data[at] : stored((byte * one) / 255, one);
    data[at] = byte >= test.least ? Math.max(alpha, lowestPass) : Math.min(alpha, highestFail);
  }
}

/** Runs a kernel on a level's texels and their ranges, and keeps what it wrote to `changed`. */
function eachWindow(
  level: WordLevel,
  ranges: WordLevel,
  changed: WordLevel,
  visit: (kernels: Kernels, texels: number, bounds: number, count: number) => void,
): void {
  withKernels(false, (kernels) => {
    const [texels, bounds] = [allocate(4 * WORDS_AT_ONCE), allocate(4 * WORDS_AT_ONCE)];
    const result = (changed === level ? texels : bounds) >>> 2;
    for (let first = 0; first < level.words.length; first += WORDS_AT_ONCE) {
      const count = Math.min(WORDS_AT_ONCE, level.words.length - first);
      heap.ints.set(level.words.subarray(first, first + count), texels >>> 2);
      heap.ints.set(ranges.words.subarray(first, first + count), bounds >>> 2);
      visit(kernels, texels, bounds, count);
      changed.words.set(heap.ints.subarray(result, result + count), first);
    }
  });
  changed.histogram = undefined;
}

function scale(level: WordLevel, ranges: WordLevel, gain: number, { steps }: ByteTest): void {
  eachWindow(level, ranges, level, (kernels, texels, bounds, count) =>
    kernels.scaleInRanges(bounds, gain, steps, texels, count),
  );
}

/** The gain that adds `missing` to the drawn share, which is `share` when that is done. */
function gainToAdd(ranges: WordLevel, missing: number, share: number, test: ByteTest): number {
  const { width, height, words } = ranges;
  const probed = probedRows(height);
  // The probed rows, and those beside them.
  const held = [...new Set(probed.flatMap((y) => [y - 1, y, y + 1]))];
  const places = probed.map((y) => held.indexOf(y));
  return withKernels(false, (kernels) => {
    const planes = new Planes(kernels, ranges, test, held.length);
    const { pitch, length } = planes;
    const [bounds, alpha] = [planes.create(), planes.create()];
    for (const [i, y] of held.entries()) {
      const start = width * wrapIndex(y, height, wrapOfAxis(test.wrap, 1));
      heap.ints.set(words.subarray(start, start + width), (bounds + i * pitch) >>> 2);
    }
    const drawnAt = (gain: number) => {
      kernels.scaleInRanges(bounds, gain, test.steps, alpha, length);
      kernels.alphaToPlane(alpha, alpha, length);
      for (let i = 0; i < held.length; i++) planes.padRow(alpha + i * pitch, 1);
      let passing = 0;
      for (const place of places) {
        const row = alpha + place * pitch;
        passing += planes.testRow(row, row - pitch, row + pitch, 0);
      }
      return passing / (probed.length * width * planes.samples.length);
    };
    const wanted = drawnAt(1) + missing;
    return bestGain((gain) => (gain === 1 ? -missing : drawnAt(gain) - wanted) / share);
  });
}

/** Adjusts `levels`, which are as they were filtered. `source` is none of them. */
export function keepDetail(source: AlphaLevel, levels: AlphaLevel[], given: AlphaTest): void {
  const test = byteTestOf(given);
  const { least, lowestPass, highestFail } = test;
  const original = inBytes(source, test);
  const passing = countPassing(original, least) / original.words.length;
  const drawn = drawnShare(source, test);
  for (const [i, ranges] of rangesUnder(original, levels).entries()) {
    const level = inBytes(levels[i], test);
    if (test.keepsRing) for (const [x, y] of ringOf(level)) ranges.words[y * level.width + x] = 0;
    eachWindow(level, ranges, ranges, (kernels, texels, bounds, count) =>
      kernels.settleRanges(texels, bounds, count, least, NARROWEST_DETAIL, lowestPass, highestFail),
    );
    coverageFixer(ranges, passing, test)?.(ranges, 0);
    scale(level, ranges, 1, test);
    const gain = drawn > 0 ? gainToAdd(ranges, drawn - drawnShare(level, test), drawn, test) : 1;
    if (gain !== 1) scale(level, ranges, gain, test);
    if (level !== levels[i]) fromBytes(levels[i], level, ranges, test);
  }
}
