// BC5: red and green, each as two bytes and six values between them.
import { setField } from '../bit-fields';
import { line } from '../fit/line';
import { roundEndpoints } from '../fit/rounding';
import { encodeRedAndGreen } from './two-channels';
import { toInt } from '../lanes';
import { ONES, packRow, PAIRS } from '../planes';

function setChannel(at: i32, channel: i32): void {
  line.aim(1 << channel, ONES);
  line.fit(3);
  roundEndpoints(line, 8);
  line.chooseIndices();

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
