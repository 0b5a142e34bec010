import { randomUUID } from 'node:crypto';
import { mkdir, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MipmapError } from '@mipwright/core';
import { messageOf } from '@mipwright/core/internal';
import { glob } from 'tinyglobby';

const DRAFT = '.mipwright-draft';
const DRAFT_NAME = /^\.(\d+)\..*\.mipwright-draft$/;
const STALE_DRAFT_MS = 60 * 60 * 1000;
const BUSY_MS = 5000;
const MOST_WRITES = 5;

export function errorCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Sees each file before it is read, to watch it or to refuse it by throwing. */
export type BeforeRead = (file: string) => void | Promise<void>;

/** An edit changes the file behind a link and not the link, so that file must be watched too. */
export async function watchLinkTarget(file: string, beforeRead?: BeforeRead): Promise<void> {
  const target = await realpath(file).catch(() => file);
  if (target !== file) await beforeRead?.(target);
}

export async function readSource(file: string | URL): Promise<Buffer> {
  try {
    return await readFile(file);
  } catch (cause) {
    if (errorCodeOf(cause) === 'ENOENT')
      throw new MipmapError(
        'not-found',
        'The file does not exist. Check the path and its letter case.',
        { cause },
      );
    const why =
      errorCodeOf(cause) === 'EISDIR'
        ? 'This is a folder. Name an image file.'
        : `The file cannot be read (${messageOf(cause)}).`;
    throw new MipmapError('invalid-file', why, { cause });
  }
}

/**
 * Windows refuses to replace or delete a file while another program, such as a virus scanner or a
 * dev server, has it open. That usually passes in a moment.
 */
export async function retryWhileBusy<T>(file: string, change: () => Promise<T>): Promise<T> {
  for (let waited = 0, wait = 10; ; waited += wait, wait = Math.min(2 * wait, 250)) {
    try {
      return await change();
    } catch (cause) {
      const code = errorCodeOf(cause);
      if (code !== 'EPERM' && code !== 'EBUSY') throw cause;
      if (waited >= BUSY_MS) {
        const why = 'Close the program that has it open, or check its permissions.';
        throw new MipmapError('failed', `${file} cannot be changed (${code}). ${why}`, { cause });
      }
    }
    await sleep(wait);
  }
}

/**
 * Readers see the old file or the whole new one, even if the process is killed; with `flush`, even
 * if the power fails.
 */
export async function writeAtomically(
  file: string,
  data: string | Uint8Array | Uint8Array[],
  { flush = false } = {},
): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  const draft = path.join(path.dirname(file), `.${process.pid}.${randomUUID()}${DRAFT}`);
  for (let attempt = 1; ; attempt++) {
    try {
      await writeFile(draft, data, { flush });
      return await retryWhileBusy(file, () => rename(draft, file));
    } catch (error) {
      await rm(draft, { force: true }).catch(() => {});
      // A run in another container cannot see this process, and may have cleared the draft away.
      if (errorCodeOf(error) !== 'ENOENT' || attempt === MOST_WRITES) throw error;
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCodeOf(error) === 'EPERM';
  }
}

/** Whether a file is a draft that is far older than any write could be. */
export function isStaleDraft(name: string, { mtimeMs }: { mtimeMs: number }): boolean {
  return DRAFT_NAME.test(name) && Date.now() - mtimeMs > STALE_DRAFT_MS;
}

/** Clears away what a killed process left half written in an output folder. */
export async function removeAbandonedDrafts(folder: string): Promise<void> {
  for (const draft of await glob(`**/.*${DRAFT}`, {
    cwd: folder,
    absolute: true,
    dot: true,
    followSymbolicLinks: false,
    ignore: ['**/node_modules'],
  })) {
    const name = path.basename(draft);
    const pid = DRAFT_NAME.exec(name)?.[1];
    const stats = await stat(draft).catch(() => undefined);
    if (!pid || !stats) continue;
    if (!isRunning(Number(pid)) || isStaleDraft(name, stats))
      await rm(draft, { force: true }).catch(() => {});
  }
}

/**
 * A glob as the matcher takes it. On Windows a backslash separates folders, as in what
 * `path.resolve` gives, unless the glob has none but pairs that escape brackets.
 */
export function withForwardSlashes(pattern: string): string {
  if (path.sep === '/') return pattern;
  const escapesBrackets = /\\[)\]}]/.test(pattern) && !/\\(?![()[\]{}])/.test(pattern);
  return escapesBrackets ? pattern : pattern.replaceAll('\\', '/');
}

/** With forward slashes on every system. */
export function relativePath(from: string, file: string): string {
  return path.relative(from, file).split(path.sep).join('/');
}

export function isInside(folder: string, file: string): boolean {
  const relative = relativePath(folder, file);
  return relative !== '..' && !relative.startsWith('../') && !path.isAbsolute(relative);
}
