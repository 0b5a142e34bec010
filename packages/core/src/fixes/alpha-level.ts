import type { MipLevel } from '../types.js';

/** A level with one array element for each channel, alpha last, as the fixes need it. */
export interface AlphaLevel extends MipLevel {
  channels: number;
  /** The value of full alpha. */
  one: number;
}
