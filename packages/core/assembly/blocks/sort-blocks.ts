// Sorts a run's blocks by what they hold, which decides the modes worth trying.
import { ints } from './lanes';
import { Queue, run } from './run';

export const opaqueColor = new Queue();
export const opaqueGrey = new Queue();
export const translucentColor = new Queue();
export const translucentGrey = new Queue();

/** Writes the block of one colour, whose bytes from the lowest are red, green, blue and alpha. */
type FlatEncoder = (target: usize, color: u32) => void;

function unionOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.or(v128.or(a, b), v128.or(c, d));
}

/** The low 16 bits are zero for a grey texel. */
function tintOf(row: v128): v128 {
  return v128.xor(row, i32x4.shr_u(row, 8));
}

/**
 * Encodes the flat blocks and queues the others. A format of 8 bytes a block has no alpha, so all
 * of its blocks are opaque. Without `keepsGreyApart`, grey blocks count as colour.
 */
export function sortBlocks(encodeFlat: FlatEncoder, keepsGreyApart: bool): void {
  const alphaBits = ints(0xff000000);
  const ignored = run.blockBytes === 8 ? alphaBits : ints(0);
  const pitch = run.pitch;
  let lastFlat: usize = 0;
  let lastColor: u32 = 0;

  for (let block = 0; block < run.length; block++) {
    const origin = run.originOf(block);
    const a = v128.load(origin);
    const b = v128.load(origin + pitch);
    const c = v128.load(origin + 2 * pitch);
    const d = v128.load(origin + 3 * pitch);
    const first = v128.load32_splat(origin);
    const varying = unionOf(
      v128.xor(a, first),
      v128.xor(b, first),
      v128.xor(c, first),
      v128.xor(d, first),
    );

    if (v128.any_true(v128.andnot(varying, ignored))) {
      const inAll = v128.or(v128.and(v128.and(a, b), v128.and(c, d)), ignored);
      const isOpaque = !v128.any_true(v128.andnot(alphaBits, inAll));
      const tints = unionOf(tintOf(a), tintOf(b), tintOf(c), tintOf(d));
      if (keepsGreyApart && !v128.any_true(i32x4.shl(tints, 16))) {
        (isOpaque ? opaqueGrey : translucentGrey).push(block);
      } else {
        (isOpaque ? opaqueColor : translucentColor).push(block);
      }
      continue;
    }

    const target = run.targetOf(block);
    const color = load<u32>(origin);
    if (!lastFlat || color !== lastColor) encodeFlat(target, color);
    else if (run.blockBytes === 16) v128.store(target, v128.load(lastFlat));
    else store<u64>(target, load<u64>(lastFlat));
    lastFlat = target;
    lastColor = color;
  }
}

export function channelOf(color: u32, channel: i32): i32 {
  return (color >> (8 * channel)) & 255;
}

export function queueEveryBlock(): Queue {
  for (let block = 0; block < run.length; block++) opaqueColor.push(block);
  return opaqueColor;
}
