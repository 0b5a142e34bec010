// The module's exports. `src/blocks/encode-level.ts` is their caller.
import './allocator';
import { encodeAstc } from './formats/astc/astc';
import { encodeBc1 } from './formats/bc1';
import { encodeBc5 } from './formats/bc5';
import { encodeBc7 } from './formats/bc7/bc7';
import { encodeEacRg11 } from './formats/eac';
import { encodeEtc2 } from './formats/etc2/etc2';
import { add, floats, ints, multiply, square, subtract, toFloat, toInt } from './lanes';
import { MOST_BLOCKS, run } from './run';

/** In the order of `BLOCK_FORMATS`. */
enum Format {
  Bc7,
  Astc,
  Bc5,
  EacRg11,
  Bc1,
  Etc2,
}

/** The memory from here on is the caller's. */
export const firstFreeByte: usize = heap.alloc(0);

function encodeRun(format: Format, length: i32): void {
  run.length = length;
  if (format === Format.Bc7) encodeBc7();
  else if (format === Format.Astc) encodeAstc();
  else if (format === Format.Bc5) encodeBc5();
  else if (format === Format.EacRg11) encodeEacRg11();
  else if (format === Format.Bc1) encodeBc1();
  else encodeEtc2();
  run.target = run.targetOf(length);
}

/** Encodes RGBA8 texels that are a whole number of blocks across and down. */
export function encode(
  format: Format,
  source: usize,
  across: i32,
  down: i32,
  target: usize,
  alphaIsOpacity: bool,
): void {
  run.pitch = across * 16;
  run.target = target;
  run.blockBytes = format < Format.Bc1 ? 16 : 8;
  run.alphaIsOpacity = alphaIsOpacity;
  let length = 0;
  for (let y = 0; y < down; y++) {
    const row = source + 4 * y * run.pitch;
    for (let x = 0; x < across; x++) {
      run.set(length++, row + 16 * x);
      if (length < MOST_BLOCKS) continue;
      encodeRun(format, length);
      length = 0;
    }
  }
  encodeRun(format, length);
}

function componentOf(texels: v128, channel: i32): v128 {
  return subtract(toFloat(v128.and(i32x4.shr_u(texels, 8 * channel), ints(255))), floats(127.5));
}

/** Leaves in red and green the x and y of each normal at unit length, from which z follows. */
export function makeNormalsUnit(start: usize, end: usize): void {
  for (let at = start; at < end; at += 16) {
    const x = componentOf(v128.load(at), 0);
    const y = componentOf(v128.load(at), 1);
    const z = componentOf(v128.load(at), 2);
    const length = f32x4.sqrt(add(add(square(x), square(y)), square(z)));
    const factor = f32x4.div(floats(127.5), length);
    const red = toInt(add(multiply(x, factor), floats(127.5)));
    const green = toInt(add(multiply(y, factor), floats(127.5)));
    v128.store(at, v128.or(red, i32x4.shl(green, 8)));
  }
}
