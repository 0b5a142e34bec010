import type { Piscina } from 'piscina';
import { THREADS } from '../concurrency.js';
import type { Band } from '../encodings/encoder-input.js';

const pools = new Map<string, Promise<Piscina>>();

async function startPool(script: string): Promise<Piscina> {
  // On glibc, sharp's libraries must be loaded by the main thread to outlive the workers.
  const [{ Piscina }] = await Promise.all([import('piscina'), import('sharp')]);
  // This process's flags, such as --input-type, need not suit a worker.
  return new Piscina({
    filename: new URL(script, import.meta.url).href,
    minThreads: 0,
    maxThreads: THREADS,
    idleTimeout: 10_000,
    execArgv: [],
  });
}

/** A pool starts on first use, and its idle threads keep no process alive. */
export function poolFor(script: string): Promise<Piscina> {
  if (!pools.has(script)) pools.set(script, startPool(script));
  return pools.get(script) as Promise<Piscina>;
}

/** Bands have threads of their own, since every baking thread may be waiting for some. */
export async function encodeBandInPool(band: Band): Promise<Uint8Array> {
  return (await poolFor('../encodings/basis/uastc-band.js')).run(band);
}
