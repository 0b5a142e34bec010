// How an ASTC block of 4x4 with a weight for every texel is laid out. What the other formats call
// an index, ASTC calls a weight.
import { clearFields, mirrorFields, setField } from '../../bit-fields';
import { Line, line, secondLine } from '../../fit/line';
import { mergeIndices } from '../../fit/partitions';
import { BLUE, GREEN, RED, RGB } from '../../group';
import { add, ints, toInt, Vectors, where } from '../../lanes';
import { packRow } from '../../planes';
import { channelOf } from '../../sort-blocks';
import { Range } from './astc-ranges';

const BLOCK_MODE_AT = 0;
const EXTRA_SUBSETS_AT = 11;
const ENDPOINT_MODE_AT = 13;
const ENDPOINTS_AT = 17;
/** With two subsets, a seed comes first. */
const SEED_AT = 13;
const SUBSET_ENDPOINT_MODE_AT = 25;
const SUBSET_ENDPOINTS_AT = 29;

const GRID_4X4 = 0x40;
const TWO_PLANES = 0x400;
/** The block mode's bits for weights of 2, 3, 4 and 5 bits. */
const WEIGHT_RANGES = memory.data<u16>([0x002, 0x013, 0x202, 0x213]);

const endpoints = Vectors.create(16);

export function lineWith(channel: i32): Line {
  return line.channels & (1 << channel) ? line : secondLine;
}

/** A mask of the blocks whose first endpoint is the brighter, which would mean blue contraction. */
function startsBrighter(red: Line, green: Line, blue: Line): v128 {
  const start = add(add(red.start[RED], green.start[GREEN]), blue.start[BLUE]);
  return f32x4.gt(start, add(add(red.end[RED], green.end[GREEN]), blue.end[BLUE]));
}

/** An offset mode's first value has the base's low 7 bits; its second, the top bit and the offset. */
function listEndpoints(at: i32, fitted: Line, channel: i32, usesOffsets: v128): void {
  const start = toInt(fitted.start[channel]);
  const end = toInt(fitted.end[channel]);
  const base = i32x4.shl(v128.and(start, ints(0x7f)), 1);
  const offset = i32x4.shl(v128.and(i32x4.sub(end, start), ints(0x3f)), 1);
  endpoints[at] = where(usesOffsets, base, start);
  endpoints[at + 1] = where(usesOffsets, v128.or(offset, v128.and(start, ints(0x80))), end);
}

/** Starts a block with its mode and its weights, which fill it from the top bit down. */
function setWeights(hasTwoPlanes: bool): void {
  const bits = line.indexBits;
  const texelBits = hasTwoPlanes ? 2 * bits : bits;
  clearFields();
  let at = 0;
  for (let row = 0; row < 4; row++) {
    let weights = packRow(line.indices, row, texelBits);
    if (hasTwoPlanes) {
      weights = v128.or(weights, i32x4.shl(packRow(secondLine.indices, row, texelBits), bits));
    }
    at = setField(at, 4 * texelBits, weights);
  }
  mirrorFields();
  // The second plane's channel lies just below the weights.
  if (hasTwoPlanes) setField(128 - at - 2, 2, ints(ctz(secondLine.channels)));
  const weightRange: i32 = load<u16>(WEIGHT_RANGES + 2 * (bits - 2));
  setField(BLOCK_MODE_AT, 11, ints(GRID_4X4 | weightRange | (hasTwoPlanes ? TWO_PLANES : 0)));
}

/** 0 for grey, 4 for grey and alpha, 8 for RGB and 12 for RGBA. Each one's offset mode is next. */
function endpointModeOf(channels: i32, usesOffsets: v128): v128 {
  return v128.or(ints(4 * (popcnt(channels) - 1)), v128.and(usesOffsets, ints(1)));
}

/** From `line`, and from `secondLine` for a channel that `line` lacks. */
export function setBlock(channels: i32, range: Range, usesOffsets: v128): void {
  const hasTwoPlanes = line.channels !== channels;
  if ((channels & RGB) === RGB) {
    const isBackwards = startsBrighter(lineWith(RED), lineWith(GREEN), lineWith(BLUE));
    line.reverseWhere(isBackwards);
    if (hasTwoPlanes) secondLine.reverseWhere(isBackwards);
  }
  setWeights(hasTwoPlanes);
  setField(ENDPOINT_MODE_AT, 4, endpointModeOf(channels, usesOffsets));
  let count = 0;
  for (let rest = channels; rest; rest &= rest - 1, count += 2) {
    listEndpoints(count, lineWith(ctz(rest)), ctz(rest), usesOffsets);
  }
  range.setSequence(ENDPOINTS_AT, endpoints, count);
}

/** Of RGB, with `line` and `secondLine` as its subsets. */
export function setSubsetBlock(seeds: v128, range: Range): void {
  const never = ints(0);
  for (let subset = 0; subset < 2; subset++) {
    const fitted = subset === 0 ? line : secondLine;
    fitted.reverseWhere(startsBrighter(fitted, fitted, fitted));
    for (let channel = 0; channel < 3; channel++) {
      listEndpoints(6 * subset + 2 * channel, fitted, channel, never);
    }
  }
  mergeIndices();
  setWeights(false);
  setField(EXTRA_SUBSETS_AT, 2, ints(1));
  setField(SEED_AT, 10, seeds);
  setField(SUBSET_ENDPOINT_MODE_AT, 4, endpointModeOf(RGB, never));
  range.setSequence(SUBSET_ENDPOINTS_AT, endpoints, 12);
}

/** A void-extent block holds one colour in 16 bits a channel. */
export function encodeVoidExtent(target: usize, color: u32): void {
  const VOID_EXTENT = 0xdfc;
  const NO_BOUNDS: i64 = -1 << 12;
  store<i64>(target, NO_BOUNDS | VOID_EXTENT);
  for (let channel = 0; channel < 4; channel++) {
    store<u16>(target + 8 + 2 * channel, channelOf(color, channel) * 257);
  }
}
