/** Runs a few pieces of work at a time, in the order in which they came. */
export class Turns {
  private readonly waiting: (() => void)[] = [];
  private active = 0;

  constructor(private readonly atOnce: number) {}

  async take<T>(work: () => Promise<T>): Promise<T> {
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
