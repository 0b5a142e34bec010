// Frames are laid out as RFC 8878, section 3.1.1, says.
import { decompress } from 'fzstd';

const RLE_BLOCK = 1;

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

/** The first frame of a level, and the size that it says it decompresses to, if it says. */
function firstFrame(stored: Uint8Array): { frame: Uint8Array; size: number | undefined } {
  const flags = stored[4];
  const singleSegment = (flags >> 5) & 1;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : singleSegment;
  if (sizeBytes === 0) return { frame: stored, size: undefined };
  const sizeAt = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  let end = sizeAt + sizeBytes;
  const size = littleEndian(stored.subarray(sizeAt, end)) + (sizeBytes === 2 ? 256 : 0);
  for (let isLast = false; !isLast && end < stored.length; ) {
    const block = stored[end] | (stored[end + 1] << 8) | (stored[end + 2] << 16);
    isLast = (block & 1) === 1;
    end += 3 + (((block >> 1) & 3) === RLE_BLOCK ? 1 : block >> 3);
  }
  const checksumBytes = flags & 4;
  return { frame: stored.subarray(0, end + checksumBytes), size };
}

/**
 * Decompresses a level into `target`, and says whether it filled that exactly. fzstd is over twice
 * as fast into a buffer of its own, but then allocates whatever each frame asks for, so only a
 * level that passed our checksum `isTrusted` with that.
 */
export function decompressInto(
  stored: Uint8Array,
  target: Uint8Array,
  isTrusted: boolean,
): boolean {
  let filled = 0;
  for (let at = 0; at < stored.length && filled < target.length; ) {
    const { frame, size } = firstFrame(stored.subarray(at));
    const part = target.subarray(filled, filled + (size ?? target.length));
    if (part.length !== (size ?? part.length)) return false;
    const bytes = decompress(frame, isTrusted && size !== undefined ? undefined : part);
    if (bytes.length !== part.length) return false;
    if (bytes !== part) part.set(bytes);
    at += frame.length;
    filled += part.length;
  }
  return filled === target.length;
}
