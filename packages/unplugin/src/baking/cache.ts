// An entry is a CRC-32 of all that follows, the length of a JSON record, the record, then the baked
// file.

import { createHash } from 'node:crypto';
import { readdirSync, statSync, unlinkSync } from 'node:fs';
import { readFile, utimes } from 'node:fs/promises';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import type { PixelImage } from '@mipwright/core';
import { bufferOf } from '../buffers.js';
import { isStaleDraft, writeAtomically } from '../files.js';
import type { Baked } from './bake-bytes.js';
import type { BakeInput } from './input.js';
import { ENGINE_VERSION } from './versions.js';

export { ENGINE_VERSION };

const MOST_BYTES = 2 * 2 ** 30;
/** A dev server's run ends after this long without a bake. */
const IDLE_MS = 60_000;
const ENTRY_NAME = /^[0-9a-f]{64}\.baked$/;

export interface Entry extends Baked {
  /** Of `bytes`, for file names. */
  hash: string;
}

export function cacheKey({ images, names: _, normalMap, options, ...rest }: BakeInput): string {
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
  hash.update(JSON.stringify([sorted, rest, images.length, files.map((file) => file.length)]));
  for (const file of files) hash.update(file);
  return hash.digest('hex');
}

export function defaultCacheDir(root: string): string {
  return path.join(root, 'node_modules', '.cache', 'mipwright');
}

/**
 * Baked files on disk, shared by any number of processes. The least recently used go first, but only
 * once a run has ended: during one, those are the very entries that it is about to ask for.
 */
export class Cache {
  /** The size of each entry that this run has read or written. */
  private readonly used = new Map<string, number>();
  private usedBytes = 0;
  private hasWritten = false;
  private activeBakes = 0;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly dir: string,
    readonly mostBytes = MOST_BYTES,
  ) {}

  /** Keeps the run from ending while `bake` goes on. */
  async during<T>(bake: () => Promise<T>): Promise<T> {
    this.activeBakes++;
    clearTimeout(this.idleTimer);
    try {
      return await bake();
    } finally {
      if (--this.activeBakes === 0)
        this.idleTimer = setTimeout(() => this.endRun(), IDLE_MS).unref();
    }
  }

  private markUsed(key: string, bytes: number): void {
    this.usedBytes += bytes - (this.used.get(key) ?? 0);
    this.used.set(key, bytes);
  }

  private fileOf(key: string): string {
    return path.join(this.dir, `${key}.baked`);
  }

  /** A damaged entry is a missing one. */
  async get(key: string): Promise<Entry | undefined> {
    const file = await readFile(this.fileOf(key)).catch(() => undefined);
    if (!file || file.length < 8 || file.readUInt32LE(0) !== crc32(file.subarray(4), crc32(key)))
      return undefined;
    this.markUsed(key, file.length);
    const now = new Date();
    await utimes(this.fileOf(key), now, now).catch(() => {});
    const end = 8 + file.readUInt32LE(4);
    return { ...JSON.parse(file.toString('utf8', 8, end)), bytes: file.subarray(end) };
  }

  /** Resolves to false, and stores nothing, if this run's entries alone would overfill the cache. */
  async set(key: string, { bytes, ...record }: Entry): Promise<boolean> {
    const head = Buffer.concat([Buffer.alloc(8), Buffer.from(JSON.stringify(record))]);
    const size = head.length + bytes.length;
    if (this.usedBytes + size > this.mostBytes) return false;
    this.markUsed(key, size);
    head.writeUInt32LE(head.length - 8, 4);
    head.writeUInt32LE(crc32(bytes, crc32(head.subarray(4), crc32(key))), 0);
    await writeAtomically(this.fileOf(key), [head, bytes]);
    // A process that is killed never ends its run, so the next one makes up for it.
    if (!this.hasWritten) this.prune(2 * this.mostBytes);
    this.hasWritten = true;
    return true;
  }

  /** Synchronous, so that it can run as the process exits. */
  endRun(): void {
    if (this.hasWritten) this.prune(this.mostBytes);
    this.hasWritten = false;
    this.used.clear();
    this.usedBytes = 0;
  }

  /** Touches only files that we wrote, whatever else the folder holds. */
  private prune(mostBytes: number): void {
    // Another build may be pruning too, or have an entry open.
    const attempt = <T>(action: () => T): T | undefined => {
      try {
        return action();
      } catch {
        return undefined;
      }
    };
    const remove = (name: string) => attempt(() => unlinkSync(path.join(this.dir, name)));
    const entries: { name: string; size: number; mtimeMs: number }[] = [];
    for (const name of attempt(() => readdirSync(this.dir)) ?? []) {
      const stats = attempt(() => statSync(path.join(this.dir, name)));
      if (!stats) continue;
      if (ENTRY_NAME.test(name)) entries.push({ name, size: stats.size, mtimeMs: stats.mtimeMs });
      // Only age tells: a process id means nothing to another container that shares the folder.
      else if (isStaleDraft(name, stats)) remove(name);
    }
    let total = 0;
    for (const { name, size } of entries.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      total += size;
      if (total > mostBytes) remove(name);
    }
  }
}

const caches = new Map<string, Cache>();

/** All of a process's bakes into one folder count as one run, which ends on exit or in a pause. */
export function cacheAt(dir: string): Cache {
  if (caches.size === 0) {
    process.once('exit', () => {
      for (const cache of caches.values()) cache.endRun();
    });
  }
  const folder = path.resolve(dir);
  const cache = caches.get(folder) ?? new Cache(folder);
  caches.set(folder, cache);
  return cache;
}
