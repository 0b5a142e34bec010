import { MipmapError } from '@mipwright/core';
import { move, transferableSymbol, valueSymbol } from 'piscina';
import sharp from 'sharp';
import type { BakeOptions } from '../options.js';
import { type Baked, bakeBytes } from './bake-bytes.js';

/** An error loses its class and code on the way between threads. */
export type Outcome = Baked | { refusal: { code: string; message: string } };

// No image is seen twice, so libvips's cache would only hold memory.
sharp.cache(false);

export default async function run({
  source,
  options,
}: {
  source: Uint8Array;
  options: BakeOptions;
}): Promise<unknown> {
  try {
    const baked = await bakeBytes(source, options);
    return move({ [transferableSymbol]: [baked.bytes.buffer], [valueSymbol]: baked } as never);
  } catch (error) {
    if (!(error instanceof MipmapError)) throw error;
    return { refusal: { code: error.code, message: error.message } } satisfies Outcome;
  }
}
