import { lstat, mkdir, readdir, rmdir, utimes } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { MipmapError } from '@mipwright/core';
import { errorCodeOf, retryWhileBusy } from '../../files.js';

const STALE_MS = 5000;

function ignoreMissing(error: unknown): undefined {
  if (errorCodeOf(error) !== 'ENOENT') throw error;
}

/** A lock is an empty folder. Anything else of that name is the user's. */
export async function checkLock(lock: string): Promise<void> {
  const found = await lstat(lock).catch(ignoreMissing);
  if (!found) return;
  if (found.isDirectory() && !(await readdir(lock).catch(ignoreMissing))?.length) return;
  throw new MipmapError(
    'invalid-file',
    `${lock} is not mipwright's lock. Move it away, or choose another --out folder.`,
  );
}

function release(lock: string): Promise<void> {
  return retryWhileBusy(lock, () => rmdir(lock)).catch(ignoreMissing);
}

async function acquire(lock: string): Promise<void> {
  for (;;) {
    try {
      return await retryWhileBusy(lock, () => mkdir(lock));
    } catch (error) {
      if (errorCodeOf(error) !== 'EEXIST') throw error;
    }
    await checkLock(lock);
    const existing = await lstat(lock).catch(ignoreMissing);
    if (existing && Math.abs(Date.now() - existing.mtimeMs) > STALE_MS) await release(lock);
    else await sleep(20);
  }
}

/** Shards may share a folder. Making a directory is atomic everywhere, so it serves as a lock. */
export async function withLock(lock: string, work: () => Promise<void>): Promise<void> {
  await acquire(lock);
  // Long work must not look like a killed process.
  const touch = () => utimes(lock, new Date(), new Date()).catch(() => {});
  const heartbeat = setInterval(touch, STALE_MS / 5);
  try {
    await work();
  } finally {
    clearInterval(heartbeat);
    await release(lock);
  }
}
