// Where a task runs: in the pool, or on the page.
import { CODINGS } from '../../containers/codings.js';
import { isBuiltFromSource } from '../../containers/header.js';
import type { GpuChain } from '../../gpu/gpu-chain.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { runTask, type Task } from '../tasks.js';
import { yieldToPage } from '../yield-to-page.js';
import { texelsOf, whenAdmitted } from './admission.js';
import { compiledEncoders } from './encoders.js';
import { runInPool } from './pool.js';

export interface WorkerOptions {
  worker?: boolean;
  createWorker?(): Worker;
  decodeImage?: ImageDecoder;
}

/** Levels this small are shown first by a progressive load, so they do not queue for a worker. */
const MOST_TEXELS_ON_THE_PAGE = 32 * 32;

function staysOnThePage(task: Task, { worker, decodeImage }: WorkerOptions): boolean {
  if (worker === false) return true;
  // A function cannot be sent to a worker.
  if (task.step === 'build-image') return decodeImage !== undefined;
  if (task.step !== 'decode-levels') return false;
  const { header, indices } = task;
  const index = Math.min(...indices);
  if (CODINGS[header.coding].needsImageDecoder || isBuiltFromSource(header, index)) {
    return decodeImage !== undefined;
  }
  const { width, height, depth } = header.levels[index];
  return width * height * depth <= MOST_TEXELS_ON_THE_PAGE;
}

export async function dispatch(
  given: Task,
  options: WorkerOptions,
  signal?: AbortSignal,
): Promise<GpuChain> {
  const encoders = given.upload.limit.compress ? await compiledEncoders() : undefined;
  const task = { ...given, encoders };
  return whenAdmitted(texelsOf(task), signal, async () => {
    await yieldToPage();
    return staysOnThePage(task, options)
      ? runTask(task, { callers: options.decodeImage })
      : runInPool(task, signal, options.createWorker);
  });
}
