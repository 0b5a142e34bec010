import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { MipmapError } from '@mipwright/core';
import { errorAbout } from '@mipwright/core/internal';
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
  /** The file that the `normalMap` option named. Pixels stay in the options. */
  normalMap?: Uint8Array;
  /** As glTF demands of its images. */
  ignoreProfile?: boolean;
  options: BakeOptions;
}

function normalMapPath(given: string | URL, image: string): string {
  const url =
    given instanceof URL || /^([a-z][a-z\d+.-]+:\/\/|data:)/i.test(given)
      ? new URL(given)
      : undefined;
  if (!url) return path.resolve(path.dirname(image), String(given));
  if (url.protocol === 'file:') return fileURLToPath(url);
  throw new MipmapError(
    'invalid-option',
    `A bake fetches nothing, so normalMap cannot be a ${url.protocol} URL. Give a path from the image's folder.`,
  );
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
  const { sources } = request;
  const readAs = (name: string, source: string | URL) =>
    read(source).catch((error) => Promise.reject(errorAbout(name, error)));
  const images = await Promise.all(
    sources.map((source) => (sources.length > 1 ? readAs(String(source), source) : read(source))),
  );
  const { normalMap, ...options } = request.options;
  if (typeof normalMap !== 'string' && !(normalMap instanceof URL)) {
    return { input: { images, options: request.options }, files };
  }
  const normalFile = normalMapPath(normalMap, files[0]);
  // An edit changes the file behind a link, and not the link.
  const realFile = await realpath(normalFile).catch(() => normalFile);
  if (realFile !== normalFile) await request.beforeRead?.(realFile);
  return {
    input: { images, normalMap: await readAs(`normalMap ${normalMap}`, normalFile), options },
    files,
  };
}
