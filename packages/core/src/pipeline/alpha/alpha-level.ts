import type { MipLevel, Size } from '../../types.js';

/** A level with one array element for each channel, alpha last, as the fixes need it. */
export interface AlphaLevel extends MipLevel {
  channels: number;
  /** The value of full alpha. */
  one: number;
  /** Four bytes to a texel, where the level is so stored: scans go faster by whole texels. */
  words: Int32Array | undefined;
  /** How many of the `words` have each alpha, where bleeding counted them and none has changed. */
  histogram?: Uint32Array;
  /** Where `data` holds only the rows from `top` to before `end`, and one more on either side. */
  band?: { top: number; end: number };
}

export function alphaLevel(
  { data, width, height, depth }: MipLevel,
  channels: number,
  one: number,
): AlphaLevel {
  const isWords = one === 255 && channels === 4 && data.byteOffset % 4 === 0;
  const words = isWords ? new Int32Array(data.buffer, data.byteOffset, data.length / 4) : undefined;
  return { data, width, height, depth, channels, one, words };
}

export type WordLevel = AlphaLevel & { words: Int32Array };

/** A flat RGBA8 level of zeros. */
export function wordLevel({ width, height }: Size): WordLevel {
  const data = new Uint8Array(4 * width * height);
  return alphaLevel({ data, width, height, depth: 1 }, 4, 255) as WordLevel;
}

/** A value as a level can hold it: whole, unless the level is of floats. */
export function stored(value: number, one: number): number {
  return one === 1 ? value : Math.round(value);
}
