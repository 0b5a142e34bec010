// One pool for the whole page. Where no worker will start, its tasks run on the page.
import { abortError, MipmapError, messageOf } from '../../errors.js';
import type { GpuChain } from '../../gpu/gpu-chain.js';
import { warnOnce } from '../../warnings.js';
import { runTask, type Task } from '../tasks.js';
import { BROKEN_WORKER, type Reply } from './messages.js';
import { Queue } from './queue.js';
import { askWorker, createBlobWorker, startWorker } from './worker.js';

interface IdleWorker {
  worker: Worker;
  /** Every `createWorker` starts the same script, so their workers stand in for each other. */
  isBlob: boolean;
  timer: ReturnType<typeof setTimeout>;
}

const MOST_WORKERS = 4;
const IDLE_MS = 20_000;

const idle = new Set<IdleWorker>();
const slots = new Queue(poolSize);
let keepsWorkers = true;
/** By their text, since an arrow that is written inline is a new function for every load. */
const brokenFactories = new Set<string>();

function poolSize(): number {
  const cores = globalThis.navigator?.hardwareConcurrency ?? 2;
  // One core is left to the page.
  return Math.min(MOST_WORKERS, Math.max(1, cores - 1));
}

function wake(entry: IdleWorker): Worker {
  clearTimeout(entry.timer);
  idle.delete(entry);
  return entry.worker;
}

function rest(worker: Worker, isBlob: boolean): void {
  const entry: IdleWorker = {
    worker,
    isBlob,
    timer: setTimeout(() => wake(entry).terminate(), IDLE_MS),
  };
  idle.add(entry);
}

function giveUpOn(createWorker: () => Worker, why: string): void {
  brokenFactories.add(String(createWorker));
  warnOnce(
    'worker',
    `No worker could be started (${why}), so textures are built on the page, which ` +
      "may stutter. Have createWorker start '@mipwright/core/worker', or pass worker: false.",
  );
}

async function findWorker(
  createWorker: () => Worker,
  signal: AbortSignal,
): Promise<Worker | undefined> {
  const isBlob = createWorker === createBlobWorker;
  const suitable = [...idle].find((entry) => entry.isBlob === isBlob);
  if (suitable) return wake(suitable);
  if (brokenFactories.has(String(createWorker)) || typeof Worker === 'undefined') return undefined;
  const [other] = idle;
  if (other) wake(other).terminate();
  try {
    return await startWorker(createWorker, signal);
  } catch (error) {
    if (signal.aborted) throw abortError(signal);
    giveUpOn(createWorker, messageOf(error));
    return undefined;
  }
}

async function runInSlot(
  task: Task,
  signal: AbortSignal,
  createWorker: () => Worker,
): Promise<GpuChain> {
  const worker = await findWorker(createWorker, signal);
  if (!worker) return runTask(task);
  let reply: Reply;
  try {
    reply = await askWorker(worker, task, signal);
  } catch (error) {
    // A build cannot be interrupted in any other way.
    worker.terminate();
    throw error;
  }
  if ('code' in reply && reply.code === BROKEN_WORKER) {
    worker.terminate();
    giveUpOn(createWorker, reply.message);
    return runTask(task);
  }
  rest(worker, createWorker === createBlobWorker);

  for (const { topic, message } of reply.warnings) warnOnce(topic, message);
  if ('chain' in reply) return reply.chain;
  throw new MipmapError(reply.code ?? 'failed', reply.message);
}

export async function runInPool(
  task: Task,
  signal = new AbortController().signal,
  createWorker = createBlobWorker,
): Promise<GpuChain> {
  keepsWorkers = true;
  return slots.run(1, signal, async () => {
    try {
      return await runInSlot(task, signal, createWorker);
    } finally {
      if (!keepsWorkers && !slots.isWaitedFor) endIdleWorkers();
    }
  });
}

function endIdleWorkers(): void {
  for (const entry of idle) wake(entry).terminate();
}

/** Ends idle workers now, and busy ones when they run out of work. A later task starts new ones. */
export function endWorkers(): void {
  keepsWorkers = false;
  brokenFactories.clear();
  endIdleWorkers();
}
