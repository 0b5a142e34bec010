// A level's alpha as planes of floats in the kernels' heap, and what a GPU would draw of them.
import { heap, realIndex } from '../../kernels/heap.js';
import { allocate, type Kernels, withKernels } from '../../kernels/workspace.js';
import { wrapOfAxis } from '../../options/settings.js';
import type { Wrap } from '../../types.js';
import { padRow } from '../resampling/stages.js';
import { wrapIndex } from '../resampling/taps.js';
import type { AlphaLevel } from './alpha-level.js';
import { ringOf } from './ring.js';

export interface AlphaTest {
  cutoff: number;
  wrap: Wrap;
  /** Of the alpha that is finally stored. */
  steps: number;
  /** Whether each level's outer ring must stay as it is. */
  keepsRing: boolean;
}

/** Texels around a plane, for samples and blurs that reach past its edge. */
export const MARGIN = 3;
/** Single precision holds this many steps exactly, with room to round. */
export const FINEST_STEPS = 65535;
/** So that a stored alpha equal to the cutoff passes, however it was rounded. */
const TOLERANCE = 1e-6;

/** A small level has few texels to tell by, so it is sampled more finely. */
function samplesAlongSide(texels: number): number {
  if (texels > 128 * 128) return 2;
  if (texels > 16 * 16) return 4;
  return texels > 8 * 8 ? 8 : 16;
}

/** Planes of one size. Each is known by the address of its first texel. */
export class Planes {
  readonly width: number;
  readonly height: number;
  /** In bytes. */
  readonly pitch: number;
  /** The values from a plane's first texel to its last, margins included. */
  readonly length: number;
  /** Where samples lie in a texel, from its centre. */
  readonly samples: [x: number, y: number][];
  readonly steps: number;
  /** A row of the least value that passes. Nothing passes after its end. */
  readonly cutoffRow: number;
  private readonly words: number;

  /** `rows` is how many of the level's rows a plane holds. */
  constructor(
    readonly kernels: Kernels,
    readonly level: AlphaLevel,
    readonly test: AlphaTest,
    rows = level.height,
  ) {
    const { width, height } = level;
    this.width = width;
    this.height = rows;
    this.pitch = 16 * Math.ceil((width + 2 * MARGIN) / 4);
    this.length = (this.pitch / 4) * (rows - 1) + width;
    this.steps = Math.min(test.steps, FINEST_STEPS);
    const side = samplesAlongSide(width * height);
    const offsets = Array.from({ length: side }, (_, i) => (i + 0.5) / side - 0.5);
    this.samples = offsets.flatMap((y) => offsets.map((x): [number, number] => [x, y]));
    this.words = allocate(4 * width);
    this.cutoffRow = allocate(this.pitch);
    const start = realIndex(this.cutoffRow);
    heap.reals.fill(Number.POSITIVE_INFINITY, start, start + this.pitch / 4);
    heap.reals.fill(test.cutoff - TOLERANCE, start, start + width);
  }

  create(value = 0): number {
    const bytes = this.pitch * (this.height + 2 * MARGIN + 1);
    const start = allocate(bytes);
    heap.reals.fill(value, realIndex(start), realIndex(start + bytes));
    return start + MARGIN * (this.pitch + 4);
  }

  /** The index in `heap.reals` of a row's first texel. */
  rowIndex(plane: number, y: number): number {
    return realIndex(plane + y * this.pitch);
  }

  readRow(y: number, row: number): void {
    const { data, words, width, channels, one } = this.level;
    if (words) {
      heap.ints.set(words.subarray(y * width, (y + 1) * width), this.words >>> 2);
      this.kernels.alphaToPlane(this.words, row, width);
      return;
    }
    const { reals } = heap;
    for (let x = 0, at = realIndex(row); x < width; x++) {
      reals[at + x] = data[(y * width + x + 1) * channels - 1] / one;
    }
  }

  read(): number {
    const plane = this.create();
    for (let y = 0; y < this.height; y++) this.readRow(y, plane + y * this.pitch);
    return plane;
  }

  write(plane: number): void {
    const { data, width, channels, one } = this.level;
    const { reals } = heap;
    const margin = this.test.keepsRing ? 1 : 0;
    // An integer array cuts the fraction off.
    const half = one === 1 ? 0 : 0.5;
    for (let y = margin; y < this.height - margin; y++) {
      const row = this.rowIndex(plane, y);
      let at = (y * width + margin + 1) * channels - 1;
      for (let i = row + margin, end = row + width - margin; i < end; i++, at += channels) {
        data[at] = Math.min(reals[i], 1) * one + half;
      }
    }
  }

  /** Puts the level's own outer ring into a plane. */
  readRing(plane: number): void {
    const { data, width, channels, one } = this.level;
    for (const [x, y] of ringOf(this)) {
      heap.reals[this.rowIndex(plane, y) + x] = data[(y * width + x + 1) * channels - 1] / one;
    }
  }

  /** 1 where `alpha` is above 0, and elsewhere 0: nothing is made of a wholly clear texel. */
  ceilingOf(alpha: number): number {
    const ceiling = this.create(1);
    this.kernels.mixPlanes(alpha, 2 ** 40, alpha, 0, 0, ceiling, 1, ceiling, this.length);
    return ceiling;
  }

  padRow(row: number, margin: number): void {
    const { reals } = heap;
    const [start, wrap] = [realIndex(row), wrapOfAxis(this.test.wrap, 0)];
    for (let x = 1; x <= margin; x++) {
      reals[start - x] = reals[start + wrapIndex(-x, this.width, wrap)];
      reals[start + this.width - 1 + x] =
        reals[start + wrapIndex(this.width - 1 + x, this.width, wrap)];
    }
  }

  /** Fills the margin with what lies past the edges. */
  pad(plane: number, margin: number): void {
    const { height, pitch } = this;
    for (let y = 0; y < height; y++) this.padRow(plane + y * pitch, margin);
    for (let i = 0; i < 2 * margin; i++) {
      const y = i < margin ? -1 - i : height + i - margin;
      const from = plane + wrapIndex(y, height, wrapOfAxis(this.test.wrap, 1)) * pitch - 4 * MARGIN;
      heap.bytes.copyWithin(plane + y * pitch - 4 * MARGIN, from, from + pitch);
    }
  }

  /** Counts a padded row's passing samples, in all and in `passes`. `leastOf` gives a sample's row. */
  testRow(
    row: number,
    above: number,
    below: number,
    passes: number,
    leastOf?: (sample: number) => number,
  ): number {
    let passing = 0;
    for (let i = 0; i < this.samples.length; i++) {
      const [x, y] = this.samples[i];
      const [across, down] = [4 * Math.sign(x), (y < 0 ? above : below) - row];
      const least = leastOf?.(i) ?? this.cutoffRow;
      passing += this.kernels.testSamples(
        row,
        across,
        down,
        Math.abs(x),
        Math.abs(y),
        least,
        passes,
        this.width,
      );
    }
    return passing;
  }
}

/** A sample a quarter texel from a centre is a whole number of these parts of 1. */
const SAMPLE_STEPS = 16 * 255;

/** `drawnShare` in integers, where they are sure to give what floats would. */
function drawnShareOfBytes(level: AlphaLevel, { cutoff, wrap }: AlphaTest): number | undefined {
  const { words, width, height } = level;
  const least = Math.fround(cutoff - TOLERANCE) * SAMPLE_STEPS;
  const isNearTie = Math.abs(least - Math.round(least)) < (TOLERANCE / 2) * SAMPLE_STEPS;
  if (!words || samplesAlongSide(width * height) !== 2 || isNearTie) return undefined;
  return withKernels(false, (kernels) => {
    const [row, above] = [allocate(4 * width + 16) + 16, allocate(4 * width)];
    heap.bytes.fill(0, above, above + 4 * width);
    // The rows past the edges are read, but their own samples do not count.
    const failOf = (y: number) => (y >= 0 && y < height ? Math.floor(least) : 0x7fff);
    let passing = 0;
    for (let y = -1; y <= height; y++) {
      const start = width * wrapIndex(y, height, wrapOfAxis(wrap, 1));
      heap.ints.set(words.subarray(start, start + width), row >>> 2);
      padRow(row, width, 4, 1, wrapOfAxis(wrap, 0));
      passing += kernels.testBetweenRows(row, above, width, failOf(y - 1), failOf(y));
    }
    return passing / (width * height * 4);
  });
}

/** The share of a level that a GPU draws. `shares` gets that of each texel. */
export function drawnShare(level: AlphaLevel, test: AlphaTest, shares?: Float32Array): number {
  const ofBytes = shares ? undefined : drawnShareOfBytes(level, test);
  if (ofBytes !== undefined) return ofBytes;
  const { width, height } = level;
  return withKernels(false, (kernels) => {
    const planes = new Planes(kernels, level, test, 1);
    const [passes, ...rows] = [0, 1, 2, 3].map(() => planes.create());
    const samples = planes.samples.length;
    const readNext = (y: number) => {
      rows.push(rows.shift() as number);
      planes.readRow(wrapIndex(y, height, wrapOfAxis(test.wrap, 1)), rows[2]);
      planes.padRow(rows[2], 1);
    };
    readNext(-1);
    readNext(0);
    let passing = 0;
    for (let y = 0, at = realIndex(passes); y < height; y++) {
      readNext(y + 1);
      if (shares) heap.reals.fill(0, at, at + width);
      passing += planes.testRow(rows[1], rows[0], rows[2], shares ? passes : 0);
      if (shares)
        for (let x = 0; x < width; x++) shares[y * width + x] = heap.reals[at + x] / samples;
    }
    return passing / (width * height * samples);
  });
}
