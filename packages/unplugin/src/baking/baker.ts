import { createHash } from 'node:crypto';
import { messageOf } from '@mipwright/core/internal';
import { readSource } from '../files.js';
import type { BakeOptions } from '../options.js';
import { Cache, cacheKey, type Entry } from './cache.js';
import { bakeInPool, THREADS } from './pool.js';

export interface BakedFile extends Entry {
  sourceBytes: number;
  cached: boolean;
}

/** Enough to keep every thread fed, without reading a whole project into memory. */
const FILES_AT_ONCE = 2 * THREADS;

/** `bake` for many files: through the cache, on worker threads, a few at a time. */
export class Baker {
  private readonly cache: Cache | undefined;
  private readonly running = new Map<string, Promise<Entry & { cached: boolean }>>();
  private readonly waiting: (() => void)[] = [];
  private active = 0;
  private cacheHasFailed = false;

  constructor(cacheDir: string | false) {
    this.cache = cacheDir === false ? undefined : new Cache(cacheDir);
  }

  /** `use` runs within the file's turn, so that its bytes are let go before more are read. */
  async bake<T>(
    file: string,
    options: BakeOptions,
    use: (baked: BakedFile) => T | Promise<T>,
  ): Promise<T> {
    if (this.active++ >= FILES_AT_ONCE)
      await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      const source = await readSource(file);
      const key = cacheKey(source, options);
      const job =
        this.running.get(key) ??
        this.lookUpOrBake(key, source, options).finally(() => this.running.delete(key));
      this.running.set(key, job);
      return await use({ ...(await job), sourceBytes: source.length });
    } finally {
      this.active--;
      this.waiting.shift()?.();
    }
  }

  private async lookUpOrBake(
    key: string,
    source: Uint8Array,
    options: BakeOptions,
  ): Promise<Entry & { cached: boolean }> {
    const found = await this.cache?.get(key);
    if (found) return { ...found, cached: true };
    const baked = await bakeInPool(source, options);
    const entry = {
      ...baked,
      hash: createHash('sha256').update(baked.bytes).digest('hex').slice(0, 12),
    };
    await this.cache?.set(key, entry).catch((error) => {
      if (this.cacheHasFailed) return;
      this.cacheHasFailed = true;
      entry.warnings.push(
        `The cache cannot be written (${messageOf(error)}), so every build bakes again. Choose another cache folder.`,
      );
    });
    return { ...entry, cached: false };
  }
}
