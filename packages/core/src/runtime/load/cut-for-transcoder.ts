// A KTX2 file of compressed blocks is not ours to decode, only to check and to cut down.

import type { ByteSource } from '../../byte-source.js';
import type { ChainInfo } from '../../chain.js';
import { type Header, isOurs } from '../../containers/header.js';
import { dropLevels } from '../../containers/ktx2/drop-levels.js';
import { checkStoredLevels, firstLevelWithin } from '../../containers/read-header.js';
import { MipmapError } from '../../errors.js';
import { longestSide, showSize } from '../../sizes/plan.js';
import { flipYOf, type Target } from '../adapt-chain.js';

/** A whole KTX2 file, for a transcoder. */
export interface BlockFile {
  ktx2: ArrayBuffer;
  info: ChainInfo;
}

/** `received` is the list that the file's chunks are added to as they arrive. */
export async function readBlockFile(
  source: ByteSource,
  header: Header,
  target: Target,
  received: Uint8Array[],
): Promise<BlockFile> {
  const { info, levels } = header;
  const name = header.formatName ?? header.coding;
  const bake = isOurs(header) ? 'Bake the file' : 'Bake its source image';
  const { maxSize } = target;
  const first = firstLevelWithin(header, maxSize);
  if (info.flipY !== flipYOf(info, target)) {
    throw new MipmapError(
      'unsupported',
      `${name} blocks cannot be flipped, and the file has its ${info.flipY ? 'bottom' : 'top'} ` +
        `row first. ${bake} with flipY=${!info.flipY}, or load it with flipY: ${info.flipY} ` +
        'to have the rows as a KTX2 loader leaves them.',
    );
  }
  if (longestSide(levels[first], info.layout) > maxSize) {
    throw new MipmapError(
      'unsupported',
      `${name} blocks cannot be reduced, and the smallest level is ${showSize(levels[first])}. ` +
        `${bake} with all its levels, or with maxSize=${maxSize}.`,
    );
  }
  await checkStoredLevels(source, header, first);
  return { ktx2: dropLevels(received, header, first), info };
}
