// ETC2's planar mode: a gradient through the colours at (0, 0), (4, 0) and (0, 4).
import { words } from '../../bit-fields';
import { codesOf, widenAll } from '../../fit/rounding';
import { improves, keepImproved, planeOf } from '../../group';
import { add, clamp, ints, scale, shorts, subtract, toFloat, toPair, Vectors } from '../../lanes';
import { createPlane, ONES, PAIRS, sumOfProducts } from '../../planes';
import { planarBitsOf, planarBlock } from './etc2-layout';

const COLUMNS = createPlane();
const ROWS = createPlane();
for (let pair = 0; pair < PAIRS; pair++) {
  COLUMNS[pair] = i16x8.add(ints(0x20000), shorts(pair & 1));
  ROWS[pair] = shorts(pair >> 1);
}

const ORIGIN = 0;
const RIGHT = 1;
const BELOW = 2;
const corners = Vectors.create(3);

/** Adds a channel to a corner's colour, and returns what a decoder will make of it. */
function addToCorner(corner: i32, value: v128, bits: i32): v128 {
  const code = codesOf(clamp(value, 0, 255), bits);
  corners[corner] = v128.or(i32x4.shl(corners[corner], bits), code);
  return toPair(toFloat(widenAll(code, bits)));
}

/** By least squares. Coordinates have a mean of 1.5, and their squared deviations add up to 20. */
function slopeAlong(coordinates: Vectors, texels: Vectors, total: v128): v128 {
  return scale(subtract(sumOfProducts(texels, coordinates), scale(total, 1.5)), 1.0 / 20);
}

function fitChannel(channel: i32): v128 {
  const texels = planeOf(channel);
  const bits = planarBitsOf(channel);
  const total = sumOfProducts(texels, ONES);
  const slopeX = slopeAlong(COLUMNS, texels, total);
  const slopeY = slopeAlong(ROWS, texels, total);
  const atOrigin = subtract(scale(total, 1.0 / 16), scale(add(slopeX, slopeY), 1.5));
  const origin = addToCorner(ORIGIN, atOrigin, bits);
  const across = i16x8.sub(addToCorner(RIGHT, add(atOrigin, scale(slopeX, 4)), bits), origin);
  const down = i16x8.sub(addToCorner(BELOW, add(atOrigin, scale(slopeY, 4)), bits), origin);

  let error = ints(0);
  for (let pair = 0; pair < PAIRS; pair++) {
    const rise = i16x8.add(i16x8.mul(across, COLUMNS[pair]), i16x8.mul(down, ROWS[pair]));
    const decoded = i16x8.add(origin, i16x8.shr_s(i16x8.add(rise, shorts(2)), 2));
    const miss = i16x8.sub(decoded, texels[pair]);
    error = i32x4.add(error, i32x4.dot_i16x8_s(miss, miss));
  }
  return error;
}

export function tryPlanar(): void {
  corners[ORIGIN] = corners[RIGHT] = corners[BELOW] = ints(0);
  let error = ints(0);
  for (let channel = 0; channel < 3; channel++) error = i32x4.add(error, fitChannel(channel));
  if (!improves(toFloat(error))) return;

  for (let lane = 0; lane < 4; lane++) {
    const origin = corners.lane(ORIGIN, lane);
    const block = bswap(planarBlock(origin, corners.lane(RIGHT, lane), corners.lane(BELOW, lane)));
    words.setLane(0, lane, <i32>block);
    words.setLane(1, lane, <i32>(block >> 32));
  }
  keepImproved();
}
