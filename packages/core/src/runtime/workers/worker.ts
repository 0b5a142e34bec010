// Starting one worker, and talking to it.
import { MipmapError } from '../../errors.js';
import { untilAborted } from '../abort.js';
import type { RuntimeImports } from '../runtime-imports.js';
import type { Task } from '../tasks.js';
import { yieldToPage } from '../yield-to-page.js';
import { type DecodeRequest, GREETING, type Reply } from './messages.js';
import { decodeForWorker } from './page-decoding.js';

declare const mipwrightImports: RuntimeImports;

const START_SECONDS = 15;

let blobUrl: string | undefined;

/** A blob needs no bundler setting, and works from any origin. */
export function createBlobWorker(): Worker {
  blobUrl ??= URL.createObjectURL(
    new Blob([mipwrightImports.workerSource()], { type: 'text/javascript' }),
  );
  return new Worker(blobUrl, { name: 'mipwright' });
}

/** The worker's next message. Rejects with what `failure` makes of an error event. */
function nextMessage(
  worker: Worker,
  signal: AbortSignal,
  failure: (event: Partial<ErrorEvent>) => Error,
): Promise<unknown> {
  const done = new AbortController();
  const message = new Promise((resolve, reject) => {
    const fail = (event: Event) => {
      // Or the page would also see it as an uncaught error of its own.
      event.preventDefault();
      reject(failure(event));
    };
    worker.addEventListener('message', ({ data }) => resolve(data), done);
    worker.addEventListener('error', fail, done);
    worker.addEventListener('messageerror', fail, done);
  });
  return untilAborted(message, signal).finally(() => done.abort());
}

/**
 * Resolves once the worker says that it runs. Rejects with the reason why it does not. Either way,
 * the signal ends the worker.
 */
export async function startWorker(
  createWorker: () => Worker,
  signal: AbortSignal,
): Promise<Worker> {
  const worker = createWorker();
  if (typeof worker?.postMessage !== 'function') throw new Error('createWorker returned no Worker');
  signal.addEventListener('abort', () => worker.terminate());
  const timer = setTimeout(() => {
    const message = `it did not answer in ${START_SECONDS} seconds`;
    worker.dispatchEvent(new ErrorEvent('error', { message }));
  }, START_SECONDS * 1000);
  const unloaded = "its script is missing, or the Content Security Policy's worker-src forbids it";
  try {
    const greeting = await nextMessage(
      worker,
      signal,
      ({ message }) => new Error(message || unloaded),
    );
    if (greeting !== GREETING) throw new Error('it is not the worker of this release of mipwright');
    return worker;
  } finally {
    clearTimeout(timer);
  }
}

function stopped(): MipmapError {
  return new MipmapError(
    'out-of-memory',
    'The worker stopped, most likely for lack of memory. Use a smaller image.',
  );
}

/** Other loads may be reading the chunks. One long copy would hold the page. */
async function copyGradually(chunks: Uint8Array[]): Promise<Uint8Array<ArrayBuffer>> {
  const copy = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    copy.set(chunk, at);
    at += chunk.length;
    await yieldToPage();
  }
  return copy;
}

/** A file goes as one buffer, and a chain as one for each of its own, so the worker joins nothing. */
async function copiesFor({ step, chunks }: Task): Promise<Uint8Array<ArrayBuffer>[]> {
  const groups: Uint8Array[][] = [];
  for (const [i, chunk] of chunks.entries()) {
    if (i === 0 || (step === 'convert-chain' && chunk.buffer !== chunks[i - 1].buffer))
      groups.push([]);
    groups[groups.length - 1].push(chunk);
  }
  const copies: Uint8Array<ArrayBuffer>[] = [];
  for (const group of groups) copies.push(await copyGradually(group));
  return copies;
}

/** A rejection means that the worker is of no more use. */
export async function askWorker(worker: Worker, task: Task, signal: AbortSignal): Promise<Reply> {
  const { helpers = [] } = task;
  if (task.step === 'build-bitmap') {
    // The worker gets the bitmap or a copy of it, and closes that.
    const bitmaps = task.ownsBitmap ? [task.bitmap] : [];
    worker.postMessage({ ...task, ownsBitmap: true }, [...bitmaps, ...helpers]);
  } else {
    const chunks = await copiesFor(task);
    const buffers = chunks.map(({ buffer }) => buffer);
    worker.postMessage({ ...task, chunks, ownsChunks: true }, [...buffers, ...helpers]);
  }
  for (;;) {
    const message = (await nextMessage(worker, signal, stopped)) as Reply | DecodeRequest;
    if (!('toDecode' in message)) return message;
    decodeForWorker(message);
  }
}
