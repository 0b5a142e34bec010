// Endpoints of fewer than 8 bits, which a decoder widens by repeating their top bits.

import { clamp, scale, subtract, toFloat, toInt } from '../lanes';
import { Line } from './line';

export function widen(code: i32, bits: i32): i32 {
  return (code << (8 - bits)) | (code >> (2 * bits - 8));
}

export function widenAll(codes: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(codes, 8 - bits), i32x4.shr_u(codes, 2 * bits - 8));
}

/** The code nearest to each float from 0 to 255. */
export function codesOf(values: v128, bits: i32): v128 {
  return toInt(scale(values, <f32>((1 << bits) - 1) / 255));
}

/** Sets a rounded start. Moving the end against that error keeps the line nearer the texels. */
export function moveStart(fitted: Line, channel: i32, rounded: v128): void {
  const error = subtract(rounded, fitted.start[channel]);
  fitted.start[channel] = rounded;
  fitted.end[channel] = clamp(subtract(fitted.end[channel], scale(error, 0.45)), 0, 255);
}

function roundToBits(values: v128, bits: i32): v128 {
  return toFloat(widenAll(codesOf(values, bits), bits));
}

export function roundChannel(fitted: Line, channel: i32, bits: i32): void {
  moveStart(fitted, channel, roundToBits(fitted.start[channel], bits));
  fitted.end[channel] = roundToBits(fitted.end[channel], bits);
}

export function roundEndpoints(fitted: Line, bits: i32): void {
  for (let rest = fitted.channels; rest; rest &= rest - 1) roundChannel(fitted, ctz(rest), bits);
}
