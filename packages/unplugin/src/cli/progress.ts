import type { Log } from '../baking/report.js';

const BAR_CELLS = 24;
const CLEAR_LINE = '\r\x1b[K';

/** Prints lines and, on a terminal, keeps a progress bar below them. */
export class Progress implements Log {
  errors = 0;
  private done = 0;

  constructor(private readonly total: number) {
    this.draw();
  }

  info(message: string): void {
    this.print(process.stdout, message);
  }

  warn(message: string): void {
    this.print(process.stderr, `warning: ${message}`);
  }

  error(message: string): void {
    this.errors++;
    this.print(process.stderr, `error: ${message}`);
  }

  step(): void {
    this.done++;
    this.draw();
  }

  private print(stream: NodeJS.WriteStream, message: string): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
    // A file name could hold an escape sequence, or a line that looks like one of ours.
    const lines = message.trimEnd().split(/\r?\n/);
    const printable = lines.map((line) => line.replace(/(?!\t)\p{Cc}/gu, '?'));
    stream.write(`${printable.join('\n  ')}\n`);
    this.draw();
  }

  private draw(): void {
    if (!process.stderr.isTTY) return;
    const bar = '#'
      .repeat(Math.floor((BAR_CELLS * this.done) / (this.total || 1)))
      .padEnd(BAR_CELLS, '-');
    process.stderr.write(
      this.done < this.total ? `${CLEAR_LINE}[${bar}] ${this.done}/${this.total}` : CLEAR_LINE,
    );
  }
}
