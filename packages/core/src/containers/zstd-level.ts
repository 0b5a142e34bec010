import { decompress } from 'fzstd';

/** The size that a zstd frame says it decompresses to, if it says (RFC 8878, section 3.1.1.1). */
function contentSize(frame: Uint8Array): number | undefined {
  const flags = frame[4];
  const singleSegment = (flags >> 5) & 1;
  const length = flags >> 6 ? 1 << (flags >> 6) : singleSegment;
  const start = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  if (length === 0) return undefined;
  return (
    frame.subarray(start, start + length).reduceRight((size, byte) => size * 256 + byte, 0) +
    (length === 2 ? 256 : 0)
  );
}

/**
 * Decompresses a frame into `target`, and says whether it filled that exactly. fzstd is over twice
 * as fast into a buffer of its own, but then allocates whatever each frame asks for, so only a
 * frame that passed our checksum `isTrusted` with that.
 */
export function decompressInto(frame: Uint8Array, target: Uint8Array, isTrusted: boolean): boolean {
  const declared = contentSize(frame);
  if ((declared ?? target.length) !== target.length) return false;
  const bytes = decompress(frame, isTrusted && declared !== undefined ? undefined : target);
  if (bytes.length !== target.length) return false;
  if (bytes !== target) target.set(bytes);
  return true;
}
