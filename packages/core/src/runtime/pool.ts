import { abortError, MipmapError } from '../errors.js';
import { WORKER_SOURCE } from '../generated/worker-source.js';
import type { MipChain } from '../types.js';
import type { Reply } from './messages.js';
import { runTask, type Task } from './tasks.js';
import { yieldToPage } from './yield-to-page.js';

const MOST_WORKERS = 4;
const IDLE_MS = 20_000;
const START_MS = 15_000;

let blobUrl: string | undefined;

/** A blob needs no bundler setting, and works from any origin. */
function createBlobWorker(): Worker {
  blobUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  return new Worker(blobUrl, { name: 'mipwright' });
}

/** The worker's next message. Rejects if it fails first, or the signal fires. */
function nextReply(worker: Worker, signal: AbortSignal): Promise<Reply> {
  const done = new AbortController();
  return new Promise<Reply>((resolve, reject) => {
    if (signal.aborted) return reject(abortError(signal));
    const failed = () =>
      reject(
        new MipmapError(
          'out-of-memory',
          'The worker stopped, most likely for lack of memory. Use a smaller image.',
        ),
      );
    worker.addEventListener('message', ({ data }) => resolve(data), done);
    worker.addEventListener('error', failed, done);
    worker.addEventListener('messageerror', failed, done);
    signal.addEventListener('abort', () => reject(abortError(signal)), done);
  }).finally(() => done.abort());
}

/**
 * Runs tasks on a few workers, or on this thread where none will start (under a strict CSP, say).
 */
class Pool {
  private readonly idle = new Map<Worker, ReturnType<typeof setTimeout>>();
  private readonly waiting = new Set<() => void>();
  private running = 0;
  private isBroken = false;
  private keepsWorkers = true;

  constructor(private readonly createWorker: () => Worker) {}

  async run(task: Task, signal: AbortSignal): Promise<MipChain> {
    await this.takeTurn(signal);
    try {
      const worker = this.takeIdle() ?? (await this.start(signal));
      return await (worker ? this.runOn(worker, task, signal) : runTask(task));
    } finally {
      const [next] = this.waiting;
      if (next) next();
      else this.running--;
    }
  }

  /** Ends idle workers now, and busy ones when they run out of work. */
  windDown(): void {
    this.keepsWorkers = false;
    for (let worker = this.takeIdle(); worker; worker = this.takeIdle()) worker.terminate();
  }

  private async takeTurn(signal: AbortSignal): Promise<void> {
    if (signal.aborted) throw abortError(signal);
    // One core is left to the page.
    const size = Math.min(
      MOST_WORKERS,
      Math.max(1, (globalThis.navigator?.hardwareConcurrency ?? 2) - 1),
    );
    if (this.running < size) {
      this.running++;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const leave = () => this.waiting.delete(proceed) && reject(abortError(signal));
      const proceed = () => this.waiting.delete(proceed) && resolve();
      this.waiting.add(proceed);
      signal.addEventListener('abort', leave, { once: true });
    });
  }

  private takeIdle(): Worker | undefined {
    const [[worker, timer] = []] = this.idle;
    clearTimeout(timer);
    if (worker) this.idle.delete(worker);
    return worker;
  }

  /**
   * Nothing is transferred before the worker says that it runs, so the fallback still has the
   * bytes.
   */
  private async start(signal: AbortSignal): Promise<Worker | undefined> {
    if (this.isBroken) return undefined;
    let worker: Worker | undefined;
    const timer = setTimeout(() => worker?.dispatchEvent(new Event('error')), START_MS);
    try {
      worker = this.createWorker();
      await nextReply(worker, signal);
      return worker;
    } catch {
      worker?.terminate();
      if (signal.aborted) throw abortError(signal);
      this.isBroken = true;
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  private async runOn(worker: Worker, task: Task, signal: AbortSignal): Promise<MipChain> {
    const chunks: Uint8Array[] = [];
    // Other loads may be reading these chunks. One long copy would hold the page.
    for (const chunk of task.chunks) {
      chunks.push(chunk.slice());
      await yieldToPage();
    }
    worker.postMessage(
      { ...task, chunks },
      chunks.map(({ buffer }) => buffer as ArrayBuffer),
    );
    const reply = (await nextReply(worker, signal).catch((error) => {
      // A build cannot be interrupted in any other way.
      worker.terminate();
      throw error;
    })) as Exclude<Reply, 'ready'>;
    if (!this.keepsWorkers && this.waiting.size === 0) worker.terminate();
    else
      this.idle.set(
        worker,
        setTimeout(() => this.idle.delete(worker) && worker.terminate(), IDLE_MS),
      );
    if ('chain' in reply) return reply.chain;
    throw new MipmapError(reply.code, reply.message);
  }
}

/** One pool for each way of making a worker, shared by all loaders. */
const pools = new Map<() => Worker, Pool>();

export function runInPool(
  task: Task,
  signal = new AbortController().signal,
  createWorker = createBlobWorker,
): Promise<MipChain> {
  const pool = pools.get(createWorker) ?? new Pool(createWorker);
  pools.set(createWorker, pool);
  return pool.run(task, signal);
}

export function endWorkers(): void {
  for (const pool of pools.values()) pool.windDown();
  pools.clear();
}
