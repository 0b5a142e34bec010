// The one read loop: from a file as it arrives to its chain, for every reader and every engine.

import { type ByteSource, joinChunks } from '../../byte-source.js';
import { type ChainInfo, chainOf } from '../../chain.js';
import { CODINGS } from '../../containers/codings.js';
import { checkStoredLevel, type Header, isBuiltFromSource } from '../../containers/header.js';
import { firstLevelWithin, readHeader, storedLevels } from '../../containers/read-header.js';
import { abortError, MipmapError } from '../../errors.js';
import { describeFile, identify, SNIFFED_BYTES, whyNoImage } from '../../image-files/identify.js';
import type { MipmapOptions } from '../../options/schema.js';
import { sizeSettings } from '../../options/settings.js';
import { cellsOf } from '../../sizes/cells.js';
import { longestSide, toPowerOfTwo } from '../../sizes/plan.js';
import type { MipChain } from '../../types.js';
import { warnOnce } from '../../warnings.js';
import type { Target } from '../adapt-chain.js';
import { isUnhandledImport, PLUGIN_IS_MISSING } from '../fetch/url-of.js';
import type { Companions, Task } from '../tasks.js';

/**
 * What differs between the callers of the loop. `Blocks` is what they make of compressed blocks.
 */
export interface Reader<Blocks> {
  /** Where the file came from, if it was downloaded. */
  url?: string;
  /** Asked once the file has said what it is. A plain image has no `baked` description. */
  target(baked?: ChainInfo): Target | Promise<Target>;
  run(task: Task): Promise<MipChain>;
  /** How to build a plain image. Without this, only baked files are read. */
  images?(): Promise<{ options: MipmapOptions; ignoreProfile: boolean; companions?: Companions }>;
  /** Reads on from the header of a file that needs a transcoder. */
  readBlocks(source: ByteSource, header: Header, target: Target): Promise<Blocks>;
  signal?: AbortSignal;
  onLevel?(chainSoFar: MipChain): void;
}

export interface Reading<Blocks> {
  result: MipChain | Blocks;
  /** The longest side that level 0 would have without a size limit. */
  fullSide: number;
  /** The file was read to its end. */
  isWhole: boolean;
}

async function run(reader: Reader<unknown>, task: Task): Promise<MipChain> {
  const chain = await reader.run(task);
  if (reader.signal?.aborted) throw abortError(reader.signal);
  return chain;
}

async function readImage(source: ByteSource, reader: Reader<unknown>): Promise<Reading<never>> {
  const start = await source.peek(SNIFFED_BYTES);
  const wasImported = isUnhandledImport(reader.url ?? '') && !whyNoImage(identify(start));
  if (!reader.images) {
    const what = wasImported ? PLUGIN_IS_MISSING : describeFile(start);
    throw new MipmapError('invalid-file', `This is not a baked mipmap file. ${what}`);
  }
  if (wasImported) {
    warnOnce('plugin', `${reader.url}: ${PLUGIN_IS_MISSING} The options in its query are ignored.`);
  }
  const [chunks, images] = await Promise.all([source.takeRest(), reader.images()]);
  const target = await reader.target();
  const chain = await run(reader, { step: 'build-image', chunks, target, ...images });
  reader.onLevel?.(chainOf(chain, [...chain.levels]));
  const { options } = images;
  const sourceSize = { width: chain.sourceWidth, height: chain.sourceHeight, depth: 1 };
  const cell = options.tiles && chain.layout ? cellsOf(sourceSize, options).size : sourceSize;
  const fullSide = toPowerOfTwo(longestSide(cell), sizeSettings(options).resize);
  return { result: chain, fullSide, isWhole: true };
}

async function readLevels(
  source: ByteSource,
  reader: Reader<unknown>,
  header: Header,
  target: Target,
): Promise<MipChain> {
  let chain: MipChain | undefined;
  const first = firstLevelWithin(header, target.maxSize);
  const rebuilds = isBuiltFromSource(header, first);
  for await (const [index, chunks] of storedLevels(source, header, first)) {
    if (rebuilds && index > 0 && !reader.onLevel) {
      // The source gives these levels too, so they are decoded only to be shown meanwhile.
      checkStoredLevel(header, index, joinChunks(chunks));
      continue;
    }
    const part = await run(reader, { step: 'decode-level', chunks, target, header, index });
    const smaller = isBuiltFromSource(header, index) ? [] : (chain?.levels ?? []);
    chain = chainOf(part, [...part.levels, ...smaller]);
    reader.onLevel?.(chainOf(chain, [...chain.levels]));
  }
  return chain as MipChain;
}

export async function readChain<Blocks>(
  source: ByteSource,
  reader: Reader<Blocks>,
): Promise<Reading<Blocks>> {
  const header = await readHeader(source);
  if (!header) return readImage(source, reader);
  const target = await reader.target(header.info);
  const result = CODINGS[header.coding].decode
    ? await readLevels(source, reader, header, target)
    : await reader.readBlocks(source, header, target);
  const first = firstLevelWithin(header, target.maxSize);
  const isWhole = first === 0 || isBuiltFromSource(header, first);
  return { result, fullSide: longestSide(header.info, header.info.layout), isWhole };
}

/** `readBlocks` for the readers that give pixels. */
export async function refuseBlocks(_source: ByteSource, header: Header): Promise<never> {
  throw new MipmapError(
    'unsupported',
    `This file is encoded as ${header.formatName ?? header.coding}, which needs a transcoder. ` +
      "Load it with MipmapLoader and setKTX2Loader, or with your engine's KTX2 loader, " +
      'or bake it with encode=ktx2 or encode=webp.',
  );
}
