import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { MipmapError } from '@mipwright/core';
import { messageOf } from '@mipwright/core/internal';

export function errorCodeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export async function readSource(file: string | URL): Promise<Buffer> {
  try {
    return await readFile(file);
  } catch (cause) {
    if (errorCodeOf(cause) === 'ENOENT')
      throw new MipmapError('not-found', 'The file does not exist. Check the path and its letter case.', { cause });
    const why =
      errorCodeOf(cause) === 'EISDIR'
        ? 'This is a folder. Name an image file.'
        : `The file cannot be read (${messageOf(cause)}).`;
    throw new MipmapError('invalid-file', why, { cause });
  }
}

/** Readers see the old file or the whole new one, even if the process is killed. */
export async function writeAtomically(file: string, data: string | Uint8Array | Uint8Array[]): Promise<void> {
  await mkdir(path.dirname(file), { recursive: true });
  const draft = path.join(path.dirname(file), `.${randomUUID()}.mipwright-draft`);
  try {
    await writeFile(draft, data);
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

export function isDraft(name: string): boolean {
  return name.endsWith('.mipwright-draft');
}

/** With forward slashes on every system. */
export function relativePath(from: string, file: string): string {
  return path.relative(from, file).split(path.sep).join('/');
}
