import { createHash } from 'node:crypto';
import { identify, messageOf } from '@mipwright/core/internal';
import { ConcurrencyLimit, THREADS } from '../concurrency.js';
import { bakeInPool } from './bake-in-pool.js';
import { type Cache, cacheAt, cacheKey, type Entry } from './cache.js';
import { type BakeInput, type FilesToBake, readBakeInput } from './input.js';

export interface BakedInput extends Entry {
  cached: boolean;
}

export interface BakedFile extends BakedInput {
  /** Every file that was read. */
  files: string[];
  sourceBytes: number;
  /** The file type of each image. */
  sourceTypes: (string | undefined)[];
}

/** Enough to keep every thread fed, without reading a whole project into memory. */
const FILES_AT_ONCE = 2 * THREADS;

export function shortHash(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, 12);
}

/** Gives a warning if the entry could not be stored. */
async function store(cache: Cache, key: string, entry: Entry): Promise<string | undefined> {
  try {
    if (await cache.set(key, entry)) return undefined;
  } catch (error) {
    return `The cache cannot be written (${messageOf(error)}), so every build bakes again. Choose another cache folder.`;
  }
  return (
    `The cache is too small for this project: it holds ${cache.mostBytes / 2 ** 30} GiB, so the ` +
    'files past that are baked again in every build. Make them smaller with encode=auto or ' +
    'maxSize, or give each part of the project a cache folder of its own.'
  );
}

/** `bake` for many files: through the cache, on worker threads, a few at a time. */
export class Baker {
  private readonly cache: Cache | undefined;
  private readonly running = new Map<string, Promise<BakedInput>>();
  private readonly limit = new ConcurrencyLimit(FILES_AT_ONCE);
  private hasWarnedOfCache = false;

  constructor(cacheDir: string | false) {
    this.cache = cacheDir === false ? undefined : cacheAt(cacheDir);
  }

  /** The limit covers `use` too, so that a file's bytes are freed before the next is read. */
  bake<T>(toBake: FilesToBake, use: (baked: BakedFile) => T | Promise<T>): Promise<T> {
    return this.limit.run(async () => {
      const { input, files } = await readBakeInput(toBake);
      const sourceBytes = input.images.reduce((sum, image) => sum + image.length, 0);
      const sourceTypes = input.images.map(identify);
      return use({ ...(await this.bakeOnce(input)), files, sourceBytes, sourceTypes });
    });
  }

  /** For an image that is already in memory. */
  bakeInput(input: BakeInput): Promise<BakedInput> {
    // Posting a view to a thread would copy its whole buffer.
    const own = (bytes: Uint8Array) => new Uint8Array(bytes);
    return this.limit.run(() =>
      this.bakeOnce({
        ...input,
        images: input.images.map(own),
        normalMap: input.normalMap && own(input.normalMap),
      }),
    );
  }

  private bakeOnce(input: BakeInput): Promise<BakedInput> {
    const key = cacheKey(input);
    const lookUpOrBake = () => this.lookUpOrBake(key, input);
    const baking =
      this.running.get(key) ??
      (this.cache?.during(lookUpOrBake) ?? lookUpOrBake()).finally(() => this.running.delete(key));
    this.running.set(key, baking);
    return baking;
  }

  private async lookUpOrBake(key: string, input: BakeInput): Promise<BakedInput> {
    const found = await this.cache?.get(key);
    if (found) return { ...found, cached: true };
    const baked = await bakeInPool(input);
    const entry = {
      ...baked,
      hash: shortHash(baked.bytes),
    };
    const problem = this.cache && (await store(this.cache, key, entry));
    if (problem && !this.hasWarnedOfCache) {
      this.hasWarnedOfCache = true;
      entry.warnings.push(problem);
    }
    return { ...entry, cached: false };
  }
}
