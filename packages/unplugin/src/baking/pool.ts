import { availableParallelism } from 'node:os';
import { MipmapError } from '@mipwright/core';
import type { Piscina } from 'piscina';
import type { Baked } from './bake-bytes.js';
import type { BakeInput } from './request.js';
import type { Outcome } from './worker.js';

/**
 * Each thread holds a decoded image and its chain, so more cores must not mean unbounded memory.
 */
export const THREADS = Math.min(availableParallelism(), 8);

let pool: Promise<Piscina> | undefined;

async function startPool(): Promise<Piscina> {
  // On glibc, sharp's libraries must be loaded by the main thread to outlive the workers.
  const [{ Piscina }] = await Promise.all([import('piscina'), import('sharp')]);
  const filename = new URL('./worker.js', import.meta.url).href;
  // The host's flags, such as --input-type, need not suit a worker.
  return new Piscina({
    filename,
    minThreads: 0,
    maxThreads: THREADS,
    idleTimeout: 10_000,
    execArgv: [],
  });
}

/**
 * Bakes on a worker thread. The pool starts on first use, and idle threads keep no process alive.
 */
export async function bakeInPool(input: BakeInput): Promise<Baked> {
  pool ??= startPool();
  const outcome: Outcome = await (await pool).run(input);
  if ('refusal' in outcome) throw new MipmapError(outcome.refusal.code, outcome.refusal.message);
  return outcome;
}
