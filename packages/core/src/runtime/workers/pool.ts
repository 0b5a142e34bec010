// One pool for the whole page. Where no worker will start, its tasks run on the page.
import { MipmapError, messageOf } from '../../errors.js';
import type { GpuChain } from '../../gpu/gpu-chain.js';
import { warnOnce } from '../../warnings.js';
import { untilAborted } from '../abort.js';
import { runTask, type Task } from '../tasks.js';
import { BROKEN_WORKER, type HelpRequest, type Reply } from './messages.js';
import { Queue } from './queue.js';
import { askWorker, createBlobWorker, startWorker } from './worker.js';

type Factory = () => Worker;

interface Member {
  /** Gives `undefined` if it does not start. */
  started: Promise<Worker | undefined>;
  /** Every `createWorker` starts the same script, so their workers stand in for each other. */
  isBlob: boolean;
  hasTask: boolean;
  ending: AbortController;
  timer?: ReturnType<typeof setTimeout>;
}

const MOST_WORKERS = 4;
const IDLE_MS = 20_000;

const members = new Set<Member>();
const slots = new Queue(poolSize);
let keepsWorkers = true;
/** By their text, since an arrow that is written inline is a new function for every load. */
const brokenFactories = new Set<string>();

function poolSize(): number {
  const cores = globalThis.navigator?.hardwareConcurrency ?? 2;
  // One core is left to the page.
  return Math.min(MOST_WORKERS, Math.max(1, cores - 1));
}

function end(member: Member): void {
  clearTimeout(member.timer);
  members.delete(member);
  member.ending.abort();
}

function rest(member: Member): void {
  clearTimeout(member.timer);
  member.hasTask = false;
  member.timer = setTimeout(() => end(member), IDLE_MS);
}

function giveUpOn(createWorker: Factory, why: string): void {
  brokenFactories.add(String(createWorker));
  warnOnce(
    'worker',
    `No worker could be started (${why}), so textures are built on the page, which ` +
      "may stutter. Have createWorker start '@mipwright/core/worker', or pass worker: false.",
  );
}

function canStart(createWorker: Factory): boolean {
  return typeof Worker !== 'undefined' && !brokenFactories.has(String(createWorker));
}

function addMember(createWorker: Factory): Member {
  const ending = new AbortController();
  const started = startWorker(createWorker, ending.signal).catch((error) => {
    if (!ending.signal.aborted) giveUpOn(createWorker, messageOf(error));
    end(member);
    return undefined;
  });
  const member = { started, isBlob: createWorker === createBlobWorker, hasTask: false, ending };
  members.add(member);
  rest(member);
  return member;
}

function idleMembers(): Member[] {
  return [...members].filter(({ hasTask }) => !hasTask);
}

function takeMember(createWorker: Factory): Member | undefined {
  const idle = idleMembers();
  let member = idle.find(({ isBlob }) => isBlob === (createWorker === createBlobWorker));
  if (!member) {
    if (!canStart(createWorker)) return undefined;
    if (idle.length > 0) end(idle[0]);
    member = addMember(createWorker);
  }
  clearTimeout(member.timer);
  member.hasTask = true;
  return member;
}

/** A port to each worker that has no task, for bands to encode. It may still be given one. */
function enlistHelpers(createWorker: Factory, encoders: WebAssembly.Module): MessagePort[] {
  while (members.size < poolSize() && canStart(createWorker)) addMember(createWorker);
  return idleMembers().map((member) => {
    const { port1, port2: toHelp } = new MessageChannel();
    const request: HelpRequest = { toHelp, encoders };
    // Where the module cannot be sent, the task's own worker reports that.
    member.started.then((worker) => worker?.postMessage(request, [toHelp])).catch(() => {});
    rest(member);
    return port1;
  });
}

/** `undefined` if the worker does not start. */
async function ask(
  member: Member,
  task: Task,
  signal: AbortSignal,
  createWorker: Factory,
): Promise<Reply | undefined> {
  try {
    const worker = await untilAborted(member.started, signal);
    if (!worker) return undefined;
    const { encoders, wantsHelpers } = task;
    const helpers = encoders && wantsHelpers ? enlistHelpers(createWorker, encoders) : [];
    return await askWorker(worker, { ...task, helpers }, signal);
  } catch (error) {
    // A build cannot be interrupted in any other way.
    end(member);
    throw error;
  }
}

async function runInSlot(
  task: Task,
  signal: AbortSignal,
  createWorker: Factory,
): Promise<GpuChain> {
  const member = takeMember(createWorker);
  if (!member) return runTask(task);
  const reply = await ask(member, task, signal, createWorker);
  // It may have been started by another load's `createWorker`.
  if (!reply) return runInSlot(task, signal, createWorker);
  if ('code' in reply && reply.code === BROKEN_WORKER) {
    end(member);
    giveUpOn(createWorker, reply.message);
    return runTask(task);
  }
  rest(member);

  for (const { topic, message } of reply.warnings) warnOnce(topic, message);
  if ('chain' in reply) return reply.chain;
  throw new MipmapError(reply.code ?? 'failed', reply.message);
}

export async function runInPool(
  task: Task,
  signal = new AbortController().signal,
  createWorker = createBlobWorker,
): Promise<GpuChain> {
  keepsWorkers = true;
  return slots.run(1, signal, async () => {
    try {
      return await runInSlot(task, signal, createWorker);
    } finally {
      if (!keepsWorkers && !slots.isWaitedFor) idleMembers().forEach(end);
    }
  });
}

/** Starts a first worker, so that it is ready when a download ends. */
export function warmPool(createWorker = createBlobWorker): void {
  if (members.size === 0 && canStart(createWorker)) addMember(createWorker);
}

/** Ends idle workers now, and busy ones when they run out of work. A later task starts new ones. */
export function endWorkers(): void {
  keepsWorkers = false;
  brokenFactories.clear();
  idleMembers().forEach(end);
}
