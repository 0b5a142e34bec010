import { abortError } from '../errors.js';

/** Settles as `work` does, unless the signal fires first. The work itself runs on. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(abortError(signal));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/**
 * Runs `work` with a signal that fires with any of `signals`, and when the work has ended. So if
 * one of its downloads fails, the others are given up.
 */
export async function withOwnSignal<T>(
  signals: (AbortSignal | null | undefined)[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const own = new AbortController();
  for (const signal of signals) {
    if (signal?.aborted) own.abort(signal.reason);
    signal?.addEventListener('abort', () => own.abort(signal.reason), { signal: own.signal });
  }
  try {
    return await work(own.signal);
  } finally {
    own.abort();
  }
}
