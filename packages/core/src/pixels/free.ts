// A collection may come many images later, and never in a worker that has gone idle.

type Held = { data: ArrayBufferView };

/** A smaller buffer is not worth a message. */
const SMALLEST_FREED_BYTES = 1 << 18;

/** Frees the whole buffer under a view now. Every view of it becomes empty. */
export function free({ buffer }: ArrayBufferView): void {
  if (buffer.byteLength < SMALLEST_FREED_BYTES) return;
  const { transfer } = buffer as { transfer?(length: number): unknown };
  if (transfer) {
    transfer.call(buffer, 0);
  } else if (typeof MessageChannel !== 'undefined') {
    const { port1, port2 } = new MessageChannel();
    port2.close();
    port1.postMessage(null, [buffer as ArrayBuffer]);
    port1.close();
  }
}

/** Frees the pixels that went into a step, but not those that its result is still a view of. */
export function freeUnused(before: Held[], after: Held[]): void {
  for (const { data } of before) {
    if (!after.some((kept) => kept.data.buffer === data.buffer)) free(data);
  }
}
