// Between sRGB RGBA8 and working rows, by table. Decoding is for single precision only.
import { SRGB_DECODE_TABLE, SRGB_ENCODE_STEPS, SRGB_ENCODE_TABLE } from '../constants.js';
import { heap, real, realIndex } from '../heap.js';
import { meanOfTwo, sumOfPairs } from './pairs.js';

const ROUNDER = 2 ** 23;

function decodeLane(texel: number, lane: number, alphaTable: number): number {
  const { bytes, reals } = heap;
  const weight = reals[(alphaTable >> 2) + bytes[texel + 3] * 4 + lane];
  return lane === 3
    ? weight
    : Math.fround(reals[(SRGB_DECODE_TABLE >> 2) + bytes[texel + lane]] * weight);
}

export function decodeSrgb(from: number, out: number, count: number, alphaTable: number): void {
  const { reals } = heap;
  for (let i = 0; i < count * 4; i++)
    reals[(out >>> 2) + i] = decodeLane(from + (i & ~3), i & 3, alphaTable);
}

/** `decodeSrgb` of two rows, then `quarter`, in one step. */
export function decodeSrgbQuartered(
  above: number,
  below: number,
  out: number,
  count: number,
  alphaTable: number,
): void {
  for (let i = 0; i < count * 4; i++) {
    const along = (row: number) => {
      const left = row + 2 * (i & ~3);
      return meanOfTwo(
        decodeLane(left, i & 3, alphaTable),
        decodeLane(left + 4, i & 3, alphaTable),
      );
    };
    heap.reals[(out >>> 2) + i] = meanOfTwo(along(above), along(below));
  }
}

/** `decodeSrgb`, then `halve` with four pairs along the row, which is padded for them. */
export function decodeSrgbHalved(
  weights: number,
  from: number,
  out: number,
  count: number,
  alphaTable: number,
): void {
  const { reals } = heap;
  const pairSum = (pair: number, i: number) => {
    const left = from + 2 * (i & ~3);
    return real(
      decodeLane(left - 4 * pair, i & 3, alphaTable) +
        decodeLane(left + 4 + 4 * pair, i & 3, alphaTable),
    );
  };
  for (let i = 0; i < count * 4; i++)
    reals[(out >>> 2) + i] = sumOfPairs(4, weights >>> 2, pairSum, i);
}

/** Linear light to sRGB RGBA8, by table. */
export function encodeSrgb(row: number, out: number, count: number, unweigh: boolean): void {
  const { bytes, reals } = heap;
  const nearest = (value: number, scale: number) =>
    Math.fround(real((value > 0 ? Math.min(value, 1) : 0) * scale) + ROUNDER) - ROUNDER;
  for (let i = 0, at = realIndex(row); i < count * 4; i += 4, at += 4) {
    for (let lane = 0; lane < 3; lane++) {
      const light = unweigh ? real(reals[at + lane] / reals[at + 3]) : reals[at + lane];
      bytes[out + i + lane] = bytes[SRGB_ENCODE_TABLE + nearest(light, SRGB_ENCODE_STEPS)];
    }
    bytes[out + i + 3] = nearest(reals[at + 3], 255);
  }
}
