// A KTX2 file of compressed blocks is not ours to decode, only to check and to cut down.
import type { ChainInfo } from '../chain.js';
import { type ByteSource, joinChunks } from '../containers/byte-source.js';
import { checkStoredLevel, type Header } from '../containers/header.js';
import { dropLevels } from '../containers/ktx2-drop-levels.js';
import { firstLevelWithin, storedLevels } from '../containers/read-header.js';
import { MipmapError } from '../errors.js';
import { longestSide, showSize } from '../plan.js';
import type { Target } from './adapt-chain.js';

/** A whole KTX2 file, for a transcoder. */
export interface BlockFile {
  ktx2: ArrayBuffer;
  info: ChainInfo;
}

/** `received` is the list that the file's chunks are added to as they arrive. */
export async function readBlockFile(
  source: ByteSource,
  header: Header,
  { maxSize, flipY }: Target,
  received: Uint8Array[],
): Promise<BlockFile> {
  const { info, coding, levels } = header;
  const first = firstLevelWithin(header, maxSize);
  if (info.flipY !== (flipY ?? info.flipY)) {
    throw new MipmapError(
      'unsupported',
      `${coding} blocks cannot be flipped. Bake the file with flipY=${!info.flipY}, ` +
        `or load it with flipY: ${info.flipY}.`,
    );
  }
  if (longestSide(levels[first]) > maxSize) {
    throw new MipmapError(
      'unsupported',
      `${coding} blocks cannot be reduced, and the smallest level is ${showSize(levels[first])}. ` +
        `Bake the file with all its levels, or with maxSize=${maxSize}.`,
    );
  }
  for await (const [index, chunks] of storedLevels(source, header, first)) {
    checkStoredLevel(header, index, joinChunks(chunks));
  }
  return { ktx2: dropLevels(received, header, first), info };
}
