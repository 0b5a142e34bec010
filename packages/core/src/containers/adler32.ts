/** Adler-32 (RFC 1950), run on from `seed`. A checksum of its own starts from 1. */
export function adler32(bytes: Uint8Array, seed: number): number {
  let low = seed & 0xffff;
  let high = seed >>> 16;
  for (let i = 0; i < bytes.length; ) {
    // The sums stay below 2^31 for this many bytes.
    for (const end = Math.min(i + 3800, bytes.length); i < end; i++) {
      low = (low + bytes[i]) | 0;
      high = (high + low) | 0;
    }
    low %= 65521;
    high %= 65521;
  }
  return high * 65536 + low;
}
