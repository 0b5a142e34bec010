// Frames are laid out as RFC 8878, section 3.1.1, says.
import { decompress } from 'fzstd';
import { freeUnused } from '../pixels/free.js';

const MAGIC = 0xfd2fb528;
const RLE_BLOCK = 1;

export interface Frame {
  bytes: Uint8Array;
  /** What the frame decompresses to, if it says. */
  size: number | undefined;
}

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

function firstFrame(stored: Uint8Array): Frame {
  const flags = stored[4];
  const singleSegment = (flags >> 5) & 1;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : singleSegment;
  if (sizeBytes === 0) return { bytes: stored, size: undefined };
  const sizeAt = 6 - singleSegment + [0, 1, 2, 4][flags & 3];
  let end = sizeAt + sizeBytes;
  const size = littleEndian(stored.subarray(sizeAt, end)) + (sizeBytes === 2 ? 256 : 0);
  for (let isLast = false; !isLast && end < stored.length; ) {
    const block = stored[end] | (stored[end + 1] << 8) | (stored[end + 2] << 16);
    isLast = (block & 1) === 1;
    end += 3 + (((block >> 1) & 3) === RLE_BLOCK ? 1 : block >> 3);
  }
  const checksumBytes = flags & 4;
  return { bytes: stored.subarray(0, end + checksumBytes), size };
}

/** The frames of a level of `byteLength` bytes, or none if their own sizes say otherwise. */
export function framesOf(stored: Uint8Array, byteLength: number): Frame[] | undefined {
  const frames: Frame[] = [];
  let left = byteLength;
  for (let rest = stored; left > 0; ) {
    if (littleEndian(rest.subarray(0, 4)) !== MAGIC) return undefined;
    const frame = firstFrame(rest);
    frames.push(frame);
    left -= frame.size ?? left;
    rest = rest.subarray(frame.bytes.length);
  }
  return left === 0 ? frames : undefined;
}

/**
 * Decompresses a level into `target`, and says whether it filled that exactly. fzstd is over twice
 * as fast into a buffer of its own, but then allocates whatever each frame asks for, so only a
 * level that passed our checksum `isTrusted` with that.
 */
export function decompressInto(frames: Frame[], target: Uint8Array, isTrusted: boolean): boolean {
  let filled = 0;
  for (const { bytes: compressed, size } of frames) {
    const part = target.subarray(filled, filled + (size ?? target.length));
    const bytes = decompress(compressed, isTrusted && size !== undefined ? undefined : part);
    if (bytes.length !== part.length) return false;
    if (bytes !== part) part.set(bytes);
    freeUnused([{ data: bytes }], [{ data: part }, { data: compressed }]);
    filled += part.length;
  }
  return true;
}
