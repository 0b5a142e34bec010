// ASTC makes its patterns for two subsets from a seed. The numbers are its specification's.
import { Partitions } from '../../fit/partitions';

function hash(seed: u32): u32 {
  let bits = seed ^ (seed >> 15);
  bits -= bits << 17;
  bits += bits << 7;
  bits += bits << 4;
  bits ^= bits >> 5;
  bits += bits << 16;
  bits ^= bits >> 7;
  bits ^= bits >> 3;
  bits ^= bits << 6;
  return bits ^ (bits >> 17);
}

function slopeOf(random: i32, nibble: i32, shift: i32): i32 {
  const value = (random >> (4 * nibble)) & 15;
  return (value * value) >> shift;
}

/** Each subset has a sawtooth, and a texel goes to the one that is higher there. */
function patternOf(seed: i32): i32 {
  const random = <i32>hash(seed + 1024);
  const shiftX = (seed & 3) === 3 ? 4 : 5;
  const shiftY = (seed & 3) === 2 ? 4 : 5;
  let pattern = 0;
  for (let texel = 0; texel < 16; texel++) {
    // Small blocks double their coordinates.
    const x = 2 * (texel & 3);
    const y = 2 * (texel >> 2);
    const first = slopeOf(random, 0, shiftX) * x + slopeOf(random, 1, shiftY) * y + (random >> 14);
    const second = slopeOf(random, 2, shiftX) * x + slopeOf(random, 3, shiftY) * y + (random >> 10);
    if ((first & 63) < (second & 63)) pattern |= 1 << texel;
  }
  return pattern;
}

export const ASTC_PARTITIONS = new Partitions(0.02, 480);
for (let seed = 0; seed < 1024; seed++) ASTC_PARTITIONS.register(seed, patternOf(seed));
