import { MipmapError, messageOf } from '../../errors.js';
import { free } from '../../pixels/free.js';
import { redirectWarnings, type Warning } from '../../warnings.js';
import { dismiss, help } from '../bands/parcel.js';
import { instanceOf, runTask, type Task } from '../tasks.js';
import { BROKEN_WORKER, GREETING, type HelpRequest, type Outcome, type Reply } from './messages.js';
import { decodeInPoolWorker } from './page-decoding.js';

function codeOf(error: unknown): string | undefined {
  const cause = error instanceof MipmapError ? (error.cause ?? error) : error;
  if (cause instanceof ReferenceError) return BROKEN_WORKER;
  return error instanceof MipmapError ? error.code : undefined;
}

/** A worker has copies of them. */
function freeFiles(task: Task): void {
  const { layers = [], normalMap } = (task.step === 'build-image' && task.extraFiles) || {};
  for (const file of [...task.chunks, ...layers, normalMap]) if (file) free(file);
}

/** All that a worker does. */
export function serveTasks(): void {
  const warnings: Warning[] = [];
  redirectWarnings((warning) => warnings.push(warning));
  const reply = (outcome: Outcome, transfer: Transferable[] = []) =>
    postMessage({ ...outcome, warnings: warnings.splice(0) } satisfies Reply, { transfer });

  addEventListener('message', async ({ data }: MessageEvent<Task | HelpRequest>) => {
    if ('toHelp' in data) {
      const instance = await instanceOf(data.encoders);
      if (instance) help(data.toHelp, instance);
      return;
    }
    try {
      const chain = await runTask(data, { ours: decodeInPoolWorker });
      reply({ chain }, [...new Set(chain.levels.map((level) => level.data.buffer as ArrayBuffer))]);
    } catch (error) {
      reply({ code: codeOf(error), message: messageOf(error) });
    }
    freeFiles(data);
    data.helpers?.forEach(dismiss);
  });
  addEventListener('messageerror', () => {
    reply({ code: BROKEN_WORKER, message: 'it could not read its task' });
  });
  postMessage(GREETING);
}
