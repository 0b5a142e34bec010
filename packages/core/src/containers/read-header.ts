import { buildMipmaps } from '../build.js';
import { MipmapError } from '../errors.js';
import { describeFile, identify, SNIFFED_BYTES } from '../image-files/identify.js';
import { longestSide } from '../plan.js';
import type { MipChain, MipLevel } from '../types.js';
import type { ByteSource } from './byte-source.js';
import type { ChainInfo, Header } from './header.js';
import { readKtx2Header } from './ktx2-read.js';
import { readMipwHeader } from './mipw.js';

/** Reads the header of a baked file. */
export async function readHeader(source: ByteSource): Promise<Header> {
  const start = await source.peek(SNIFFED_BYTES);
  const kind = identify(start);
  if (kind === 'ktx2') return readKtx2Header(source);
  if (kind === 'mipw') return readMipwHeader(source);
  throw new MipmapError('invalid-file', `This is not a baked mipmap file. ${describeFile(start)}`);
}

/** The first level that fits, or the smallest if none does. */
export function firstLevelWithin({ levels }: Header, maxSize: number): number {
  const index = levels.findIndex((level) => longestSide(level) <= maxSize);
  return index < 0 ? levels.length - 1 : index;
}

/**
 * The stored bytes of each level from the smallest up to `first`, as they arrive. Nothing further
 * is read.
 */
export async function* storedLevels(
  source: ByteSource,
  { levels }: Header,
  first: number,
): AsyncGenerator<[index: number, chunks: Uint8Array[]]> {
  for (let index = levels.length - 1; index >= first; index--) {
    await source.take(levels[index].offset - source.position);
    const chunks = await source.take(levels[index].length);
    // The download would run on while the last and slowest level is decoded. A whole file is left
    // to end by itself, so that the browser caches it.
    if (index === first && first > 0) source.stop();
    yield [index, chunks];
  }
}

export function chainOf(info: ChainInfo, levels: MipLevel[]): MipChain {
  const [{ width, height, depth }] = levels;
  return { ...info, width, height, depth, levels };
}

/** A chain within `maxSize`: its leading levels dropped, or its smallest reduced if none fits. */
export function fitChain(chain: MipChain, maxSize: number): MipChain {
  const fitting = chain.levels.filter((level) => longestSide(level) <= maxSize);
  if (fitting.length > 0) return chainOf(chain, fitting);
  const { format, type, colorSpace, premultiplied, wrap } = chain;
  const alpha = premultiplied
    ? 'premultiplied'
    : colorSpace === 'linear'
      ? 'independent'
      : 'weighted';
  const smallest = { ...chain.levels[chain.levels.length - 1], format, type };
  return chainOf(
    chain,
    buildMipmaps(smallest, { type, colorSpace, alpha, wrap, maxSize, resize: 'none' }).levels,
  );
}
