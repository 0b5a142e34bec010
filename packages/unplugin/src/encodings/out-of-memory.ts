import { MipmapError } from '@mipwright/core';
import { messageOf } from '@mipwright/core/internal';

/** What V8, Node's workers and the codecs say when memory or address space runs out. */
const NO_MEMORY = /out of memory|allocation failed|cannot (allocate|enlarge)|memory limit/i;

/** A failure for want of memory gets the code `out-of-memory`. Any other stays as it is. */
export function namingOutOfMemory(error: unknown): unknown {
  const why = messageOf(error);
  const { code } = Object(error) as { code?: string };
  const isMemory = code === 'ERR_WORKER_INIT_FAILED' || NO_MEMORY.test(why);
  if (error instanceof MipmapError || !isMemory) return error;
  const fix = /wasm memory/i.test(why)
    ? 'Each WebAssembly module reserves about 10 GB of address space. Lift the limit on it ' +
      '(ulimit -v), or set NODE_OPTIONS=--disable-wasm-trap-handler.'
    : 'Set maxSize, or give the process more memory.';
  return new MipmapError('out-of-memory', `The bake ran out of memory (${why}). ${fix}`, {
    cause: error,
  });
}
