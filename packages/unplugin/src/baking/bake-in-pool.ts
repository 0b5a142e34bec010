import { MessageChannel } from 'node:worker_threads';
import { MipmapError } from '@mipwright/core';
import { namingOutOfMemory } from '../encodings/out-of-memory.js';
import type { Baked } from './bake-bytes.js';
import { serveBands } from './band-port.js';
import type { BakeInput } from './input.js';
import { encodeBandInPool, poolFor } from './pool.js';
import type { Outcome } from './worker.js';

/** `bakeBytes` on a worker thread. */
export async function bakeInPool(input: BakeInput): Promise<Baked> {
  const { port1: ours, port2: bands } = new MessageChannel();
  serveBands(ours, encodeBandInPool);
  try {
    const pool = await poolFor('./worker.js');
    const outcome: Outcome = await pool.run({ input, bands }, { transferList: [bands] as never });
    if ('refusal' in outcome) throw new MipmapError(outcome.refusal.code, outcome.refusal.message);
    return outcome;
  } catch (error) {
    throw namingOutOfMemory(error);
  } finally {
    ours.close();
  }
}
