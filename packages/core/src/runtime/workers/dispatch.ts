// Where a task runs: in the pool, or on the page.
import { CODINGS } from '../../containers/codings.js';
import { type Header, isBuiltFromSource } from '../../containers/header.js';
import type { GpuChain } from '../../gpu/gpu-chain.js';
import { sizeLimitOf } from '../../gpu/plan-upload.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { runTask, type Task } from '../tasks.js';
import { yieldToPage } from '../yield-to-page.js';
import { isLarge, runsNothingLarge, texelsOf, whenAdmitted } from './admission.js';
import { compiledEncoders } from './encoders.js';
import { runInPool, warmPool } from './pool.js';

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
  return levelStaysOnThePage(task.header, Math.min(...task.indices), decodeImage);
}

function levelStaysOnThePage(header: Header, index: number, decodeImage?: ImageDecoder): boolean {
  if (CODINGS[header.coding].needsImageDecoder || isBuiltFromSource(header, index)) {
    return decodeImage !== undefined;
  }
  const { width, height, depth } = header.levels[index];
  return width * height * depth <= MOST_TEXELS_ON_THE_PAGE;
}

/** Called when a file has begun to arrive. A plain image has no header. */
export function expectTask(options: WorkerOptions, header?: Header): void {
  const { worker, decodeImage, createWorker } = options;
  const needsWorker = header
    ? CODINGS[header.coding].decode && !levelStaysOnThePage(header, 0, decodeImage)
    : !decodeImage;
  if (worker !== false && needsWorker) warmPool(createWorker);
}

export async function dispatch(
  given: Task,
  options: WorkerOptions,
  signal?: AbortSignal,
): Promise<GpuChain> {
  const encoders = given.upload.limit.compress ? await compiledEncoders() : undefined;
  const texels = texelsOf(given);
  const wantsHelpers = isLarge(Math.min(texels, sizeLimitOf(given.upload) ** 2));
  const task = { ...given, encoders, wantsHelpers, isFirstLarge: runsNothingLarge() };
  return whenAdmitted(texels, signal, async () => {
    await yieldToPage();
    return staysOnThePage(task, options)
      ? runTask(task, { callers: options.decodeImage })
      : runInPool(task, signal, options.createWorker);
  });
}
