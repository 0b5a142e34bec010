import { byId } from './dom';

/** It may give a warning to show. */
type Work = (signal: AbortSignal) => Promise<string | undefined>;

/**
 * Gives a function that runs the work of showing a file. Each call stops the one before. If the
 * latest fails, the page says why and keeps what it had.
 */
export function setUpRequests(onSettled: () => void): (name: string, work: Work) => Promise<void> {
  const main = document.querySelector('main') as HTMLElement;
  let latest: AbortController | undefined;
  return async (name, work) => {
    latest?.abort();
    latest = new AbortController();
    const { signal } = latest;
    main.ariaBusy = 'true';
    const problem = await work(signal).catch((error) => `Cannot show ${name}. ${error.message}`);
    if (signal.aborted) return;
    byId('problem').textContent = problem ?? '';
    onSettled();
    main.ariaBusy = 'false';
  };
}

export function startPage(start: () => void): void {
  try {
    start();
  } catch (error) {
    byId('problem').textContent =
      `The playground needs WebGL 2, and could not start. ${(error as Error).message}`;
  }
}
