import { MipmapError } from '@mipwright/core';
import type { EncoderInput } from './encoder-input.js';
import type { EncodingName } from './index.js';
import { encodeKtx2 } from './ktx2.js';
import { encodeSource } from './source.js';
import { encodeWebp, fitsWebp } from './webp.js';

/** What the record and the small levels may add to a source. */
const MOST_ADDED_BYTES = 16_000;

interface Encoded {
  encode: EncodingName;
  bytes: Uint8Array;
}

class OverBudget extends Error {}

function byteCounterFor(budget: number): EncoderInput['countBytes'] {
  let left = budget;
  return (bytes) => {
    left -= bytes;
    if (left < 0) throw new OverBudget();
  };
}

function isRuledOut(error: unknown): boolean {
  return (
    error instanceof OverBudget || (error instanceof MipmapError && error.code === 'unsupported')
  );
}

/** The smallest exact encoding. Each gives up as soon as it is larger than the best so far. */
export async function encodeSmallest(input: EncoderInput): Promise<Encoded> {
  const candidates: [EncodingName, (input: EncoderInput) => Promise<Uint8Array>][] = [
    ['source', () => encodeSource(input, input.source.file.length + MOST_ADDED_BYTES)],
    ['webp', encodeWebp],
    ['ktx2', encodeKtx2],
  ];
  let best: Encoded | undefined;
  for (const [encode, encoder] of candidates) {
    if (encode === 'webp' && !fitsWebp(input.chain)) continue;
    const budget = best?.bytes.length ?? Number.POSITIVE_INFINITY;
    try {
      const bytes = await encoder({ ...input, quality: 100, countBytes: byteCounterFor(budget) });
      if (bytes.length <= budget) best = { encode, bytes };
    } catch (error) {
      if (!isRuledOut(error)) throw error;
    }
  }
  return best as Encoded;
}
