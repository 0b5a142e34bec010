// A run is as many blocks as stay in the cache while each is tried in several modes.
export const MOST_BLOCKS = 2048;

const ORIGINS = memory.data(MOST_BLOCKS * 4);
const ERRORS = memory.data(MOST_BLOCKS * 4);

@unmanaged
class Run {
  length: i32;
  /** Bytes from one row of texels to the next. */
  pitch: usize;
  target: usize;
  blockBytes: i32;
  alphaIsOpacity: bool;
  /** How many times a squared error in alpha counts, for the blocks now being tried. */
  alphaWeight: f32 = 1;

  set(block: i32, origin: usize): void {
    store<usize>(ORIGINS + block * 4, origin);
    store<f32>(ERRORS + block * 4, f32.MAX_VALUE);
  }

  /** The address of a block's first texel. */
  originOf(block: i32): usize {
    return load<usize>(ORIGINS + block * 4);
  }

  targetOf(block: i32): usize {
    return this.target + block * this.blockBytes;
  }

  /** The address of the squared error of what has been written for a block. */
  errorOf(block: i32): usize {
    return ERRORS + block * 4;
  }
}

export const run = new Run();

/** Blocks of the run that wait for the same treatment, so that no lane does needless work. */
@unmanaged
export class Queue {
  length: i32;
  private blocks: usize = heap.alloc(MOST_BLOCKS * 4);

  push(block: i32): void {
    store<i32>(this.blocks + 4 * this.length++, block);
  }

  inEveryLane(): v128 {
    return i32x4.splat(changetype<i32>(this));
  }

  /** Past the last block, gives that one again. */
  fromEnd(offset: i32): i32 {
    return load<i32>(this.blocks + max(this.length - 1 - offset, 0) * 4);
  }
}
