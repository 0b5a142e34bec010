// In BC7's modes 1 and 6, an endpoint's channels share their lowest bit. `bits` includes it.
import { setField } from '../../bit-fields';
import { Line } from '../../fit/line';
import { moveStart, widenAll } from '../../fit/rounding';
import { ALPHA, RED, RGBA } from '../../group';
import { add, floats, ints, scale, subtract, toFloat, toInt, Vectors } from '../../lanes';

function toCodes(values: v128, bits: i32): v128 {
  return scale(values, <f32>((1 << bits) - 1) / 255);
}

/** As a float, 1 where an endpoint is nearer to odd codes. Alpha of 0 or 255 overrules that. */
export function sharedBitFor(endpoint: Vectors, channels: i32, bits: i32): v128 {
  let oddGain = floats(0);
  for (let rest = channels; rest; rest &= rest - 1) {
    const halved = scale(toCodes(endpoint[ctz(rest)], bits), 0.5);
    const toEven = f32x4.abs(subtract(halved, f32x4.nearest(halved)));
    oddGain = add(oddGain, subtract(toEven, floats(0.25)));
  }
  let isOdd = f32x4.gt(oddGain, floats(0));
  if (channels === RGBA) {
    isOdd = v128.or(isOdd, f32x4.gt(endpoint[ALPHA], floats(254.5)));
    isOdd = v128.and(isOdd, f32x4.gt(endpoint[ALPHA], floats(0.5)));
  }
  return v128.and(isOdd, floats(1));
}

function roundWith(values: v128, sharedBit: v128, bits: i32): v128 {
  const upper = toInt(scale(subtract(toCodes(values, bits), sharedBit), 0.5));
  const codes = i32x4.shl(i32x4.min_s(upper, ints((1 << (bits - 1)) - 1)), 1);
  return toFloat(widenAll(v128.or(codes, toInt(sharedBit)), bits));
}

export function roundWithSharedBits(fitted: Line, bits: i32, startBit: v128, endBit: v128): void {
  for (let rest = fitted.channels; rest; rest &= rest - 1) {
    const channel = ctz(rest);
    moveStart(fitted, channel, roundWith(fitted.start[channel], startBit, bits));
    fitted.end[channel] = roundWith(fitted.end[channel], endBit, bits);
  }
}

export function roundWithOwnBits(fitted: Line, bits: i32): void {
  const startBit = sharedBitFor(fitted.start, fitted.channels, bits);
  roundWithSharedBits(fitted, bits, startBit, sharedBitFor(fitted.end, fitted.channels, bits));
}

export function setSharedBit(at: i32, endpoint: Vectors, bits: i32): i32 {
  return setField(at, 1, v128.and(i32x4.shr_u(toInt(endpoint[RED]), 8 - bits), ints(1)));
}

/** Stores the top bits of a channel's two endpoints. A channel that was not fitted is opaque alpha. */
export function setEndpoints(at: i32, fitted: Line, channel: i32, bits: i32): i32 {
  if (!(fitted.channels & (1 << channel)))
    return setField(at, 2 * bits, ints((1 << (2 * bits)) - 1));
  const start = i32x4.shr_u(toInt(fitted.start[channel]), 8 - bits);
  const end = i32x4.shr_u(toInt(fitted.end[channel]), 8 - bits);
  return setField(at, 2 * bits, v128.or(start, i32x4.shl(end, bits)));
}
