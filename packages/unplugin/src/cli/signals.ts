import { errorCodeOf } from '../files.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Delays an interrupt until `work` has ended, then raises the signal again, as a shell expects.
 * `work` is given a promise that resolves on the interrupt, so that it can finish early.
 */
export async function deferInterrupts<T>(work: (interrupt: Promise<void>) => Promise<T>) {
  let received: NodeJS.Signals | undefined;
  let windUp: () => void;
  const interrupt = new Promise<void>((resolve) => {
    windUp = resolve;
  });
  // Repeats are held back too: under npx, one Ctrl-C arrives twice.
  const hold = (signal: NodeJS.Signals) => {
    received ??= signal;
    windUp();
  };
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    return await work(interrupt);
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
    // Windows cannot send SIGHUP.
    if (received) process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : received);
  }
}

/** The work goes on when output cannot be written: a pipe to `head` has closed, or a disk is full. */
export function surviveLostOutput(): void {
  for (const stream of [process.stdout, process.stderr]) {
    let hasFailed = false;
    stream.on('error', (error) => {
      hasFailed ||= errorCodeOf(error) !== 'EPIPE';
    });
    process.once('exit', () => {
      if (hasFailed) process.exitCode ||= 1;
    });
  }
}
