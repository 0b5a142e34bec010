import {
  SRGB_DECODE_TABLE,
  SRGB_ENCODE_STEPS,
  SRGB_ENCODE_TABLE,
  STRAIGHT_ALPHA_TABLE,
  WEIGHT_FLOOR,
  WEIGHTED_ALPHA_TABLE,
} from './constants.js';
import { linearOf } from './scalar/srgb.js';

/** Fills in the tables that constants.ts describes, in memory that starts out zero. */
export function writeSrgbTables(buffer: ArrayBuffer): void {
  const floats = new Float32Array(buffer);
  const bytes = new Uint8Array(buffer);
  for (let byte = 0, step = 0; byte < 256; byte++) {
    const entry = (table: number) => table / 4 + byte * 4;
    floats[SRGB_DECODE_TABLE / 4 + byte] = linearOf(byte / 255, 6, Number);
    floats.fill(1, entry(STRAIGHT_ALPHA_TABLE), entry(STRAIGHT_ALPHA_TABLE) + 3);
    floats[entry(STRAIGHT_ALPHA_TABLE) + 3] = byte / 255;
    floats.fill(
      byte / 255 + WEIGHT_FLOOR,
      entry(WEIGHTED_ALPHA_TABLE),
      entry(WEIGHTED_ALPHA_TABLE) + 4,
    );

    const next = Math.ceil(linearOf((byte + 0.5) / 255, 6, Number) * SRGB_ENCODE_STEPS);
    bytes.fill(byte, SRGB_ENCODE_TABLE + step, SRGB_ENCODE_TABLE + next);
    step = next;
  }
}
