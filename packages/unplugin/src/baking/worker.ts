import type { MessagePort } from 'node:worker_threads';
import { MipmapError } from '@mipwright/core';
import { move, transferableSymbol, valueSymbol } from 'piscina';
import sharp from 'sharp';
import { type Baked, bakeBytes } from './bake-bytes.js';
import { bandEncoderAt } from './band-port.js';
import type { BakeInput } from './input.js';

/** An error loses its class and code on the way between threads. */
export type Outcome = Baked | { refusal: { code: string; message: string } };

// No image is seen twice, so libvips's cache would only hold memory.
sharp.cache(false);

export default async function run({
  input,
  bands,
}: {
  input: BakeInput;
  bands: MessagePort;
}): Promise<unknown> {
  try {
    const baked = await bakeBytes(input, bandEncoderAt(bands));
    return move({ [transferableSymbol]: [baked.bytes.buffer], [valueSymbol]: baked } as never);
  } catch (error) {
    if (!(error instanceof MipmapError)) throw error;
    return { refusal: { code: error.code, message: error.message } } satisfies Outcome;
  }
}
