import { type ByteSource, joinChunks, sourceOfBytes } from '../byte-source.js';
import { type FileType, identify, SNIFFED_BYTES } from '../image-files/identify.js';
import { longestSide } from '../sizes/plan.js';
import { CODINGS } from './codings.js';
import { checkStoredLevel, type Header, isBuiltFromSource } from './header.js';
import { readKtx2Header } from './ktx2/read.js';
import { readMipwHeader } from './mipw/container.js';

const READERS: Partial<Record<FileType, (source: ByteSource) => Promise<Header>>> = {
  ktx2: readKtx2Header,
  mipw: readMipwHeader,
};

/** Reads the header of a baked file. Of any other file it reads nothing. */
export async function readHeader(source: ByteSource): Promise<Header | undefined> {
  const fileType = identify(await source.peek(SNIFFED_BYTES));
  return fileType && READERS[fileType]?.(source);
}

/** `readHeader` for a file in memory. Levels that no reader of ours decodes are checked here. */
export async function headerOfFile(file: Uint8Array): Promise<Header | undefined> {
  const source = sourceOfBytes(file);
  const header = await readHeader(source);
  if (header && !CODINGS[header.coding].decode) await checkStoredLevels(source, header, 0);
  return header;
}

/** The first level that fits, or the smallest if none does. */
export function firstLevelWithin({ info, levels }: Header, maxSize: number): number {
  const index = levels.findIndex((level) => longestSide(level, info.layout) <= maxSize);
  return index < 0 ? levels.length - 1 : index;
}

/**
 * The stored bytes of each level from the smallest up to `first`, as they arrive. Nothing further
 * is read. A source image comes once, as level 0.
 */
export async function* storedLevels(
  source: ByteSource,
  header: Header,
  first: number,
): AsyncGenerator<[index: number, chunks: Uint8Array[]]> {
  const { levels } = header;
  for (let index = levels.length - 1; index >= first; index--) {
    if (isBuiltFromSource(header, index)) index = 0;
    await source.take(levels[index].offset - source.position);
    const chunks = await source.take(levels[index].length);
    // The download would run on while the last and slowest level is decoded. A whole file is left
    // to end by itself, so that the browser caches it.
    if (index === first && first > 0) source.stop();
    yield [index, chunks];
  }
}

/** Reads the levels up to `first`, and throws unless each is as it was written. */
export async function checkStoredLevels(
  source: ByteSource,
  header: Header,
  first: number,
): Promise<void> {
  for await (const [index, chunks] of storedLevels(source, header, first)) {
    checkStoredLevel(header, index, joinChunks(chunks));
  }
}
