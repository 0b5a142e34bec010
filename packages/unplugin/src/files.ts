import { randomUUID } from 'node:crypto';
import { mkdir, readFile, realpath, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import { messageOf } from '@mipwright/core/internal';
import { glob } from 'tinyglobby';

const DRAFT = '.mipwright-draft';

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
  try {
    await writeFile(draft, data, { flush });
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCodeOf(error) === 'EPERM';
  }
}

/** Clears away what a killed process left half written in a folder. */
export async function removeAbandonedDrafts(folder: string): Promise<void> {
  for (const draft of await glob(`**/.*${DRAFT}`, {
    cwd: folder,
    absolute: true,
    dot: true,
    followSymbolicLinks: false,
    ignore: ['**/node_modules'],
  })) {
    const pid = /^\.(\d+)\./.exec(path.basename(draft))?.[1];
    if (pid && !isRunning(Number(pid))) await rm(draft, { force: true });
  }
}

/** With forward slashes on every system. */
export function relativePath(from: string, file: string): string {
  return path.relative(from, file).split(path.sep).join('/');
}

export function isInside(folder: string, file: string): boolean {
  const relative = relativePath(folder, file);
  return relative !== '..' && !relative.startsWith('../') && !path.isAbsolute(relative);
}
