import { compress, init } from '@bokuweb/zstd-wasm';

/** Higher levels take several times as long for a few percent. */
const LEVEL = 9;

let ready: Promise<void> | undefined;

export async function zstdCompressor(): Promise<(bytes: Uint8Array) => Uint8Array> {
  ready ??= init();
  await ready;
  return (bytes) => compress(bytes, LEVEL);
}
