import { createHash } from 'node:crypto';
import { messageOf } from '@mipwright/core/internal';
import { Cache, cacheKey, type Entry } from './cache.js';
import { bakeInPool, THREADS } from './pool.js';
import { type BakeInput, type BakeRequest, readRequest } from './request.js';

export interface BakedFile extends Entry {
  /** Every file that was read. */
  files: string[];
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
  async bake<T>(request: BakeRequest, use: (baked: BakedFile) => T | Promise<T>): Promise<T> {
    if (this.active++ >= FILES_AT_ONCE)
      await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      const { input, files } = await readRequest(request);
      const key = cacheKey(input);
      const job =
        this.running.get(key) ??
        this.lookUpOrBake(key, input).finally(() => this.running.delete(key));
      this.running.set(key, job);
      const sourceBytes = input.images.reduce((sum, image) => sum + image.length, 0);
      return await use({ ...(await job), files, sourceBytes });
    } finally {
      this.active--;
      this.waiting.shift()?.();
    }
  }

  private async lookUpOrBake(key: string, input: BakeInput): Promise<Entry & { cached: boolean }> {
    const found = await this.cache?.get(key);
    if (found) return { ...found, cached: true };
    const baked = await bakeInPool(input);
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
