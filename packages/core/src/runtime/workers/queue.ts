import { abortError } from '../../errors.js';

interface Waiter {
  weight: number;
  proceed(): void;
}

/** Lets work start in the order that it came, while its total weight stays within a limit. */
export class Queue {
  private readonly waiting = new Set<Waiter>();
  private inFlight = 0;

  constructor(private readonly limit: () => number) {}

  get isIdle(): boolean {
    return this.inFlight === 0;
  }

  get isWaitedFor(): boolean {
    return this.waiting.size > 0;
  }

  /** Work that is heavier than the limit runs alone. An abort only gives up a place in the queue. */
  async run<T>(
    weight: number,
    signal: AbortSignal | undefined,
    work: () => Promise<T>,
  ): Promise<T> {
    await this.waitForTurn(weight, signal);
    try {
      return await work();
    } finally {
      this.inFlight -= weight;
      this.admitNext();
    }
  }

  private waitForTurn(weight: number, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) throw abortError(signal);
      const leave = () => {
        this.waiting.delete(waiter);
        reject(abortError(signal as AbortSignal));
        this.admitNext();
      };
      const proceed = () => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const waiter = { weight, proceed };
      signal?.addEventListener('abort', leave, { once: true });
      this.waiting.add(waiter);
      this.admitNext();
    });
  }

  private admitNext(): void {
    for (const waiter of this.waiting) {
      if (this.inFlight > 0 && this.inFlight + waiter.weight > this.limit()) return;
      this.waiting.delete(waiter);
      this.inFlight += waiter.weight;
      waiter.proceed();
    }
  }
}
