import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type BakedMipmaps, MipmapError } from '@mipwright/core';
import { errorCodeOf, writeAtomically } from '../files.js';

const VERSION = 1;
const STALE_LOCK_MS = 5000;

/** By each source's name; a `url` is relative to the manifest. */
export type Textures = Record<string, BakedMipmaps>;

export function manifestPath(folder: string): string {
  return path.join(folder, 'manifest.json');
}

/**
 * The textures of a manifest, or none if there is no file. Refuses one that is not ours to rewrite.
 */
export async function readManifest(file: string): Promise<Textures> {
  let manifest: { version?: unknown; textures?: unknown } | undefined;
  try {
    // TextDecoder drops the byte-order mark that some editors add.
    manifest = JSON.parse(new TextDecoder().decode(await readFile(file)));
  } catch (error) {
    if (errorCodeOf(error) === 'ENOENT') return {};
    if (!(error instanceof SyntaxError)) throw error;
  }
  const { version, textures } = manifest ?? {};
  if (
    typeof version !== 'number' ||
    !textures ||
    !Object.values(textures).every((entry) => typeof entry?.url === 'string')
  ) {
    throw new MipmapError(
      'invalid-file',
      `${file} is not a mipwright manifest. Move it away, or choose another --out folder.`,
    );
  }
  if (version > VERSION)
    throw new MipmapError('unsupported', `${file} is from a newer mipwright. Update mipwright.`);
  return textures as Textures;
}

/** Shards may share a folder. Making a directory is atomic everywhere, so it serves as a lock. */
async function withLock(lock: string, work: () => Promise<void>): Promise<void> {
  for (;;) {
    try {
      await mkdir(lock);
      break;
    } catch (error) {
      if (errorCodeOf(error) !== 'EEXIST') throw error;
    }
    const held = await stat(lock).catch(() => undefined);
    if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS)
      await rm(lock, { recursive: true, force: true });
    else await sleep(20);
  }
  await work().finally(() => rm(lock, { recursive: true, force: true }));
}

/** Adds textures to the folder's manifest. Earlier entries stay for as long as their files do. */
export async function updateManifest(
  folder: string,
  added: Map<string, BakedMipmaps>,
): Promise<void> {
  const file = manifestPath(folder);
  await mkdir(folder, { recursive: true });
  await withLock(`${file}.lock`, async () => {
    const kept = Object.entries(await readManifest(file)).filter(([, { url }]) =>
      existsSync(path.join(folder, decodeURIComponent(url))),
    );
    const textures = Object.fromEntries(
      [...new Map([...kept, ...added])].sort(([a], [b]) => (a < b ? -1 : 1)),
    );
    await writeAtomically(file, `${JSON.stringify({ version: VERSION, textures }, null, 2)}\n`);
  });
}
