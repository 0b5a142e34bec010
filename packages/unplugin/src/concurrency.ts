import { availableParallelism } from 'node:os';

/** Each thread holds a decoded image and its chain, so the number is capped to bound memory. */
export const THREADS = Math.min(availableParallelism(), 8);

/** Runs at most `atOnce` tasks at a time, in the order in which they came. */
export class ConcurrencyLimit {
  private readonly waiting: (() => void)[] = [];
  private active = 0;

  constructor(private readonly atOnce: number) {}

  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.active++ >= this.atOnce)
      await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      return await work();
    } finally {
      this.active--;
      this.waiting.shift()?.();
    }
  }
}
