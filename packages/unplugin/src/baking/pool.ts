import { availableParallelism } from 'node:os';
import { MessageChannel } from 'node:worker_threads';
import { MipmapError } from '@mipwright/core';
import type { Piscina } from 'piscina';
import type { Band } from '../encodings/uastc-band.js';
import type { Baked } from './bake-bytes.js';
import { serveBands } from './band-port.js';
import type { BakeInput } from './request.js';
import type { Outcome } from './worker.js';

/**
 * Each thread holds a decoded image and its chain, so more cores must not mean unbounded memory.
 */
export const THREADS = Math.min(availableParallelism(), 8);

const pools = new Map<string, Promise<Piscina>>();

async function startPool(script: string): Promise<Piscina> {
  // On glibc, sharp's libraries must be loaded by the main thread to outlive the workers.
  const [{ Piscina }] = await Promise.all([import('piscina'), import('sharp')]);
  // The host's flags, such as --input-type, need not suit a worker.
  return new Piscina({
    filename: new URL(script, import.meta.url).href,
    minThreads: 0,
    maxThreads: THREADS,
    idleTimeout: 10_000,
    execArgv: [],
  });
}

/** A pool starts on first use, and its idle threads keep no process alive. */
function poolFor(script: string): Promise<Piscina> {
  if (!pools.has(script)) pools.set(script, startPool(script));
  return pools.get(script) as Promise<Piscina>;
}

/** Bands have threads of their own, since every baking thread may be waiting for some. */
export async function encodeBandInPool(band: Band): Promise<Uint8Array> {
  return (await poolFor('../encodings/uastc-band.js')).run(band);
}

export async function bakeInPool(input: BakeInput): Promise<Baked> {
  const { port1: ours, port2: bands } = new MessageChannel();
  serveBands(ours, encodeBandInPool);
  try {
    const pool = await poolFor('./worker.js');
    const outcome: Outcome = await pool.run({ input, bands }, { transferList: [bands] as never });
    if ('refusal' in outcome) throw new MipmapError(outcome.refusal.code, outcome.refusal.message);
    return outcome;
  } finally {
    ours.close();
  }
}
