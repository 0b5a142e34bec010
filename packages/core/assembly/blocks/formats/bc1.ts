// BC1 without alpha: two colours of 5, 6 and 5 bits, and two between them.
import { clearFields, setField } from '../bit-fields';
import { line } from '../fit/line';
import { codesOf, roundChannel, widen } from '../fit/rounding';
import { BLUE, GREEN, keepAll, RED, RGB, takeGroup } from '../group';
import { Vectors } from '../lanes';
import { ONES, PAIRS, packRow } from '../planes';
import { channelOf, opaqueColor, sortBlocks } from '../sort-blocks';

const FIRST_COLOR_AT = 0;
const SECOND_COLOR_AT = 16;
const INDICES_AT = 32;

function bitsOf(channel: i32): i32 {
  return channel === GREEN ? 6 : 5;
}

function packColor(color: Vectors): v128 {
  const red = i32x4.shl(codesOf(color[RED], 5), 11);
  const green = i32x4.shl(codesOf(color[GREEN], 6), 5);
  return v128.or(v128.or(red, green), codesOf(color[BLUE], 5));
}

function roundAndChooseIndices(): void {
  for (let channel = 0; channel < 3; channel++) roundChannel(line, channel, bitsOf(channel));
  line.chooseIndices();
}

function encodeGroup(): void {
  line.aim(RGB, ONES);
  line.fit(2);
  roundAndChooseIndices();

  // The greater colour comes first, or the last code would be black. If they are equal, every
  // index is 0. Codes 0 and 1 are the endpoints, and 2 and 3 lie between.
  line.reverseWhere(i32x4.lt_s(packColor(line.start), packColor(line.end)));
  const codes = i8x16(0, 2, 3, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  for (let pair = 0; pair < PAIRS; pair++) {
    line.indices[pair] = i8x16.swizzle(codes, line.indices[pair]);
  }
  clearFields();
  setField(FIRST_COLOR_AT, 16, packColor(line.start));
  setField(SECOND_COLOR_AT, 16, packColor(line.end));
  for (let row = 0; row < 4; row++)
    setField(INDICES_AT + 8 * row, 8, packRow(line.indices, row, 2));
  keepAll();
}

/**
 * The two colours that come nearest to `color` at 1 / `parts` of the way from the first to the
 * second, as the low 32 bits of a block, with the error above them.
 */
function mixFor(color: u32, parts: i32): u64 {
  let colors = 0;
  let error = 0;
  for (let channel = 0; channel < 3; channel++) {
    const value = channelOf(color, channel);
    const bits = bitsOf(channel);
    const lastCode = (1 << bits) - 1;
    const near = value >> (8 - bits);
    let least = i32.MAX_VALUE;
    let best = 0;
    for (let first = max(near - 1, 0); first <= min(near + 1, lastCode); first++) {
      for (let second = max(near - 3, 0); second <= min(near + 3, lastCode); second++) {
        const mixed = ((parts - 1) * widen(first, bits) + widen(second, bits)) / parts;
        // GPUs mix a little differently, so of equal pairs the closer is the safer.
        const cost = 16 * (mixed - value) * (mixed - value) + abs(first - second);
        if (cost >= least) continue;
        least = cost;
        best = (first << FIRST_COLOR_AT) | (second << SECOND_COLOR_AT);
      }
    }
    colors = (colors << bits) | best;
    error += least;
  }
  return ((<u64>error) << 32) | <u64>(<u32>colors);
}

/** The order of the two colours decides whether code 2 is a third of the way or half. */
function encodeFlat(target: usize, color: u32): void {
  const EVERY_TEXEL: u32 = 0x55555555;
  const byThirds = mixFor(color, 3);
  const byHalves = mixFor(color, 2);
  const usesThirds = byThirds >> 32 <= byHalves >> 32;
  const colors = <u32>(usesThirds ? byThirds : byHalves);
  const isInOrder = (colors & 0xffff) > colors >> 16 === usesThirds || rotl(colors, 16) === colors;
  const code = usesThirds && !isInOrder ? 3 : 2;
  store<u32>(target, isInOrder ? colors : rotl(colors, 16));
  store<u32>(target + INDICES_AT / 8, code * EVERY_TEXEL);
}

export function encodeBc1(): void {
  sortBlocks(encodeFlat, false);
  while (takeGroup(opaqueColor)) encodeGroup();
}
