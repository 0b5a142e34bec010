import { copyChunks } from '../../byte-source.js';
import type { Header } from '../header.js';
import { dropImageDescriptions } from './codebook.js';
import { AT, INDEX_ENTRY_BYTES } from './offsets.js';

/**
 * A KTX2 file of the levels from `first` on. The smallest level comes first, so the front of a file
 * is a smaller file once its header says so.
 */
export function dropLevels(
  front: Uint8Array[],
  { coding, levels }: Header,
  first: number,
): ArrayBuffer {
  const file = copyChunks(front);
  const view = new DataView(file.buffer);
  view.setUint32(AT.pixelWidth, levels[first].width, true);
  view.setUint32(AT.pixelHeight, levels[first].height, true);
  view.setUint32(AT.levelCount, levels.length - first, true);
  const entry = (level: number) => AT.levelIndex + level * INDEX_ENTRY_BYTES;
  file.copyWithin(entry(0), entry(first), entry(levels.length));
  if (coding === 'etc1s') dropImageDescriptions(file, first * levels[0].depth);
  return file.buffer;
}
