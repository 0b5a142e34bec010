import { MipmapError, messageOf } from '../errors.js';
import { WASM_TEXT } from '../generated/wasm.js';
import { warnOnce } from '../warnings.js';
import { binaryOf } from './binary-of-text.js';
import { FIRST_FREE_BYTE } from './constants.js';
import { type DoubleKernels, doubleKernelsOf } from './doubles.js';
import { heap, realIndex, viewHeap } from './heap.js';
import * as scalarKernels from './scalar/index.js';
import { writeSrgbTables } from './srgb-tables.js';

export type Kernels = typeof scalarKernels;

interface Backend {
  kernels: Kernels;
  doubleKernels: Kernels;
  memory: { buffer: ArrayBuffer; grow(pages: number): unknown };
  hasTables?: boolean;
}

const PAGE_BYTES = 65536;
/** Kernels work in whole vectors, so they may touch this much past a row. */
export const SLACK_BYTES = 64;
/** Addresses are kept in signed 32-bit tables. */
const MOST_BYTES = 2 ** 31 - PAGE_BYTES;
/** WebAssembly memory never shrinks, so a backend that grew past this is dropped after use. */
const MOST_KEPT_BYTES = 32 << 20;

let compiled: WebAssembly.Module | undefined;
let failedStarts = 0;
let passesUntilRetry = 0;
const kept: { simd?: Backend; scalar?: Backend } = {};
let scalarOnly = false;
let active: Backend;
let top = 0;
let inPass = false;

/** A failure may pass, as a lack of memory does, so it is tried again at ever longer intervals. */
function startSimd(): Backend | undefined {
  if (passesUntilRetry-- > 0) return undefined;
  try {
    compiled ??= new WebAssembly.Module(binaryOf(WASM_TEXT));
    const { exports } = new WebAssembly.Instance(compiled);
    const kernels = exports as unknown as Kernels & DoubleKernels;
    const memory = exports.memory as WebAssembly.Memory;
    return { kernels, doubleKernels: doubleKernelsOf(kernels), memory };
  } catch (error) {
    passesUntilRetry = 16 ** failedStarts++ - 1;
    warnOnce(
      'webassembly',
      `WebAssembly SIMD could not be started (${messageOf(error)}), so levels are built many times ` +
        "more slowly. If a Content Security Policy is the cause, add 'wasm-unsafe-eval' to script-src.",
    );
    return undefined;
  }
}

function startScalar(): Backend {
  const memory = {
    buffer: new ArrayBuffer(4 * PAGE_BYTES),
    grow(pages: number) {
      const larger = new Uint8Array(memory.buffer.byteLength + pages * PAGE_BYTES);
      larger.set(new Uint8Array(memory.buffer));
      memory.buffer = larger.buffer;
    },
  };
  return { kernels: scalarKernels, doubleKernels: scalarKernels, memory };
}

/** Runs one pass with an empty heap. There is one heap, so passes cannot nest. */
export function withKernels<T>(double: boolean, pass: (kernels: Kernels) => T): T {
  // Not a MipmapError: this is a mistake in our code, not in a caller's input.
  if (inPass) throw new Error("The kernels' heap is in use. End one pass before starting another.");
  if (!scalarOnly) kept.simd ??= startSimd();
  const name = scalarOnly || !kept.simd ? 'scalar' : 'simd';
  active = kept[name] ??= startScalar();
  viewHeap(active.memory.buffer, double ? 8 : 4);
  top = FIRST_FREE_BYTE;
  inPass = true;
  try {
    return pass(double ? active.doubleKernels : active.kernels);
  } finally {
    inPass = false;
    if (heap.bytes.length > MOST_KEPT_BYTES) {
      kept[name] = undefined;
      active = kept.scalar ??= startScalar();
      viewHeap(active.memory.buffer, 4);
    }
  }
}

/** Runs `work` on the scalar twins, to compare them with SIMD. */
export function withoutSimd<T>(work: () => T): T {
  scalarOnly = true;
  try {
    return work();
  } finally {
    scalarOnly = false;
  }
}

export function needSrgbTables(): void {
  if (!active.hasTables) writeSrgbTables(active.memory.buffer);
  active.hasTables = true;
}

/** Reserves bytes, and slack after them, until the pass ends. May replace the heap's views. */
export function allocate(bytes: number): number {
  const address = top;
  top += Math.ceil((bytes + SLACK_BYTES) / 64) * 64;
  const size = heap.bytes.length;
  if (top > size) {
    try {
      if (top > MOST_BYTES) throw new RangeError('over 2 GiB');
      active.memory.grow(
        Math.ceil((Math.min(Math.max(top, size * 1.5), MOST_BYTES) - size) / PAGE_BYTES),
      );
    } catch (cause) {
      throw new MipmapError(
        'out-of-memory',
        'Filtering this image needs more memory than there is. Use a smaller image or the box filter.',
        { cause },
      );
    }
    viewHeap(active.memory.buffer, heap.realBytes);
  }
  return address;
}

/** Room for a working row. */
export function allocateRow(texels: number): number {
  return allocate(texels * 4 * heap.realBytes);
}

export function storeBytes(values: ArrayLike<number>): number {
  const address = allocate(values.length);
  for (let i = 0; i < values.length; i++) heap.bytes[address + i] = values[i];
  return address;
}

export function storeInts(values: ArrayLike<number>): number {
  const address = allocate(values.length * 4);
  for (let i = 0; i < values.length; i++) heap.ints[(address >>> 2) + i] = values[i];
  return address;
}

export function storeReals(values: ArrayLike<number>): number {
  const address = allocate(values.length * heap.realBytes);
  for (let i = 0, at = realIndex(address); i < values.length; i++) heap.reals[at + i] = values[i];
  return address;
}
