import { fileURLToPath } from 'node:url';
import { readSource } from '../files.js';
import type { BakeOptions } from '../options.js';

/** What to bake. `options` have been parsed. */
export interface BakeRequest {
  sources: (string | URL)[];
  options: BakeOptions;
  /** Sees each file before it is read, to watch it or to refuse it by throwing. */
  beforeRead?(file: string): void | Promise<void>;
}

/** All that a bake depends on, with no path in it: it goes to a thread, and makes the cache key. */
export interface BakeInput {
  images: Uint8Array[];
  options: BakeOptions;
}

/** Reads every file that a request needs, and lists them. */
export async function readRequest(
  request: BakeRequest,
): Promise<{ input: BakeInput; files: string[] }> {
  const files: string[] = [];
  const read = async (source: string | URL) => {
    const file = source instanceof URL ? fileURLToPath(source) : source;
    files.push(file);
    await request.beforeRead?.(file);
    return readSource(file);
  };
  const images = await Promise.all(request.sources.map(read));
  return { input: { images, options: request.options }, files };
}
