import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { MipmapError } from '@mipwright/core';
import { errorAbout } from '@mipwright/core/internal';
import type { WebpDemands } from '../encodings/plain-webp/error.js';
import { type BeforeRead, readSource, watchLinkTarget } from '../files.js';
import type { BakeOptions } from '../options.js';

/** What to bake. `options` have been parsed. */
export interface FilesToBake {
  sources: (string | URL)[];
  options: BakeOptions;
  beforeRead?: BeforeRead;
}

/** All that a bake depends on. It goes to a thread, and all but `names` makes the cache key. */
export interface BakeInput {
  images: Uint8Array[];
  /** Of the images, for messages about one of several. */
  names?: string[];
  /** The size of level 0, in place of the one that `resize` gives. */
  baseSize?: { width: number; height: number };
  /** The file that the `normalMap` option named. Pixels stay in the options. */
  normalMap?: Uint8Array;
  /** glTF demands that its images' colour profiles are ignored. */
  ignoreProfile?: boolean;
  /** With `encode=webp`: write level 0 alone as an ordinary WebP that is good enough for this. */
  plainWebp?: WebpDemands;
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

/** Reads every file that a bake needs, and lists them. */
export async function readBakeInput(
  toBake: FilesToBake,
): Promise<{ input: BakeInput; files: string[] }> {
  const files: string[] = [];
  const read = async (source: string | URL) => {
    const file = source instanceof URL ? fileURLToPath(source) : source;
    files.push(file);
    await toBake.beforeRead?.(file);
    return readSource(file);
  };
  const { sources } = toBake;
  const readAs = (name: string, source: string | URL) =>
    read(source).catch((error) => Promise.reject(errorAbout(name, error)));
  const images = await Promise.all(
    sources.map((source) => (sources.length > 1 ? readAs(String(source), source) : read(source))),
  );
  const names = sources.map(String);
  const { normalMap, ...options } = toBake.options;
  if (typeof normalMap !== 'string' && !(normalMap instanceof URL)) {
    return { input: { images, names, options: toBake.options }, files };
  }
  const normalFile = normalMapPath(normalMap, files[0]);
  await watchLinkTarget(normalFile, toBake.beforeRead);
  return {
    input: {
      images,
      names,
      normalMap: await readAs(`normalMap ${normalMap}`, normalFile),
      options,
    },
    files,
  };
}
