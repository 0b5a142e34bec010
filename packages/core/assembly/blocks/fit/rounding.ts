// Endpoints of fewer than 8 bits, which a decoder widens by repeating their top bits.
import { scale, toFloat, toInt } from '../lanes';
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

export function roundChannel(line: Line, channel: i32, bits: i32): void {
  line.start[channel] = toFloat(widenAll(codesOf(line.start[channel], bits), bits));
  line.end[channel] = toFloat(widenAll(codesOf(line.end[channel], bits), bits));
}

export function roundEndpoints(line: Line, bits: i32): void {
  for (let rest = line.channels; rest; rest &= rest - 1) roundChannel(line, ctz(rest), bits);
}
