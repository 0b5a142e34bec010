// An entry is a CRC-32 of all that follows, the length of a JSON record, the record, then the baked
// file.

import { createHash } from 'node:crypto';
import { readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import type { PixelImage } from '@mipwright/core';
import { bufferOf } from '../buffers.js';
import { removeAbandonedDrafts, writeAtomically } from '../files.js';
import type { Baked } from './bake-bytes.js';
import type { BakeInput } from './input.js';
import { ENGINE_VERSION } from './versions.js';

export { ENGINE_VERSION };

const MOST_BYTES = 2 * 2 ** 30;
const ENTRY_NAME = /^[0-9a-f]{64}\.baked$/;

export interface Entry extends Baked {
  /** Of `bytes`, for file names. */
  hash: string;
}

export function cacheKey({ images, normalMap, ignoreProfile, options }: BakeInput): string {
  const pixels = options.normalMap as PixelImage | undefined;
  const files = [
    ...images,
    ...(normalMap ? [normalMap] : []),
    ...(pixels ? [bufferOf(pixels.data)] : []),
  ];
  const described = {
    ...options,
    normalMap: pixels && { ...pixels, data: pixels.data.constructor.name },
  };
  const sorted = Object.entries(described).sort(([a], [b]) => (a < b ? -1 : 1));
  const hash = createHash('sha256').update(ENGINE_VERSION);
  hash.update(
    JSON.stringify([sorted, ignoreProfile, images.length, files.map((file) => file.length)]),
  );
  for (const file of files) hash.update(file);
  return hash.digest('hex');
}

export function defaultCacheDir(root: string): string {
  return path.join(root, 'node_modules', '.cache', 'mipwright');
}

/** Baked files on disk, shared by any number of processes. The least recently used go first. */
export class Cache {
  private writtenSincePruning = Number.POSITIVE_INFINITY;

  constructor(
    readonly dir: string,
    private readonly mostBytes = MOST_BYTES,
  ) {}

  private fileOf(key: string): string {
    return path.join(this.dir, `${key}.baked`);
  }

  /** A damaged entry is a missing one. */
  async get(key: string): Promise<Entry | undefined> {
    const file = await readFile(this.fileOf(key)).catch(() => undefined);
    if (!file || file.length < 8 || file.readUInt32LE(0) !== crc32(file.subarray(4), crc32(key)))
      return undefined;
    const now = new Date();
    await utimes(this.fileOf(key), now, now).catch(() => {});
    const end = 8 + file.readUInt32LE(4);
    return { ...JSON.parse(file.toString('utf8', 8, end)), bytes: file.subarray(end) };
  }

  async set(key: string, { bytes, ...record }: Entry): Promise<void> {
    const head = Buffer.concat([Buffer.alloc(8), Buffer.from(JSON.stringify(record))]);
    head.writeUInt32LE(head.length - 8, 4);
    head.writeUInt32LE(crc32(bytes, crc32(head.subarray(4), crc32(key))), 0);
    await writeAtomically(this.fileOf(key), [head, bytes]);
    this.writtenSincePruning += bytes.length;
    if (this.writtenSincePruning < this.mostBytes / 16) return;
    this.writtenSincePruning = 0;
    await this.prune();
  }

  /** Touches only files that we wrote, whatever else the folder holds. */
  private async prune(): Promise<void> {
    await removeAbandonedDrafts(this.dir);
    const names = (await readdir(this.dir)).filter((name) => ENTRY_NAME.test(name));
    // Another build may be pruning too.
    const found = await Promise.all(
      names.map((name) =>
        stat(path.join(this.dir, name)).then(
          ({ size, mtimeMs }) => [{ name, size, mtimeMs }],
          () => [],
        ),
      ),
    );
    let total = 0;
    for (const { name, size } of found.flat().sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      total += size;
      if (total > this.mostBytes) await rm(path.join(this.dir, name), { force: true });
    }
  }
}
