/** Views of the memory that the running kernels work in. They are replaced when it grows. */
export const heap = {
  buffer: new ArrayBuffer(0),
  bytes: new Uint8Array(0) as Uint8Array,
  shorts: new Uint16Array(0) as Uint16Array,
  ints: new Int32Array(0) as Int32Array,
  /** Working values: single precision, or double where 24 bits are too few. */
  reals: new Float32Array(0) as Float32Array | Float64Array,
  realBytes: 4,
};

export function viewHeap(buffer: ArrayBuffer, realBytes: number): void {
  if (heap.buffer === buffer && heap.realBytes === realBytes) return;
  heap.buffer = buffer;
  heap.bytes = new Uint8Array(buffer);
  heap.shorts = new Uint16Array(buffer);
  heap.ints = new Int32Array(buffer);
  heap.reals = realBytes === 4 ? new Float32Array(buffer) : new Float64Array(buffer);
  heap.realBytes = realBytes;
}

/** Rounds to the working precision. The scalar kernels do so after every step, as SIMD lanes do. */
export function real(value: number): number {
  return heap.realBytes === 4 ? Math.fround(value) : value;
}

/** The index in `heap.reals` of an address. */
export function realIndex(address: number): number {
  return address >>> (heap.realBytes === 4 ? 2 : 3);
}
