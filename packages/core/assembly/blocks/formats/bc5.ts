// BC5: red and green, each as two bytes and six values between them.
import { setField } from '../bit-fields';
import { line } from '../fit/line';
import { roundEndpoints } from '../fit/rounding';
import { add, floats, scale, subtract, toInt, where } from '../lanes';
import { ONES, PAIRS, packRow } from '../planes';
import { encodeRedAndGreen } from './two-channels';

/**
 * Pairs of how many indices the first guess lies inside the least and the greatest value. The fit
 * settles near its guess, so other guesses gain 0.7 dB on sharp detail.
 */
const INSETS = memory.data<f32>([0, 0, 0, 0.6, 0.3, 0, -1, 0.3]);
const GUESSES = 4;

function fitChannel(channel: i32): void {
  line.aim(1 << channel, ONES);
  const least = line.firstPosition;
  const most = line.lastPosition;
  const step = scale(subtract(most, least), 1.0 / 7);
  let leastError = floats(Infinity);
  let start = floats(0);
  let end = floats(0);
  for (let guess = 0; guess < GUESSES; guess++) {
    line.firstPosition = add(least, scale(step, load<f32>(INSETS + 8 * guess)));
    line.lastPosition = subtract(most, scale(step, load<f32>(INSETS + 8 * guess + 4)));
    line.fit(3);
    roundEndpoints(line, 8);
    line.chooseIndices();
    const error = line.measureError(ONES);
    const isBetter = f32x4.lt(error, leastError);
    leastError = f32x4.pmin(leastError, error);
    start = where(isBetter, line.start[channel], start);
    end = where(isBetter, line.end[channel], end);
  }
  line.start[channel] = start;
  line.end[channel] = end;
  line.chooseIndices();
}

function setChannel(at: i32, channel: i32): void {
  fitChannel(channel);

  // The greater endpoint comes first. Codes 0 and 1 are the endpoints, and 2 to 7 lie between.
  // Equal endpoints select another palette, but then every index is 0.
  const codes = i8x16(1, 7, 6, 5, 4, 3, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  for (let pair = 0; pair < PAIRS; pair++) {
    line.indices[pair] = v128.and(i8x16.swizzle(codes, line.indices[pair]), i16x8.splat(7));
  }
  at = setField(at, 8, toInt(line.end[channel]));
  at = setField(at, 8, toInt(line.start[channel]));
  for (let row = 0; row < 4; row++) at = setField(at, 12, packRow(line.indices, row, 3));
}

export function encodeBc5(): void {
  encodeRedAndGreen(setChannel);
}
