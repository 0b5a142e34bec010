// Every value of `encode`. The codecs are imported on first use, so a cached bake never pays for
// them.

import type { BakedMipmaps, MipmapOptions } from '@mipwright/core';
import type { EncoderInput } from './encoder-input.js';

export type EncodingName = BakedMipmaps['encode'];

export interface Encoding {
  extension: '.ktx2' | '.mipw';
  /** Replace the engine's own defaults. */
  defaults: MipmapOptions;
  takesQuality: boolean;
  load(): Promise<(input: EncoderInput) => Promise<Uint8Array>>;
}

export const DEFAULT_ENCODING = 'ktx2';

export const ENCODINGS: Record<EncodingName, Encoding> = {
  ktx2: {
    extension: '.ktx2',
    defaults: {},
    takesQuality: false,
    load: async () => (await import('./ktx2.js')).encodeKtx2,
  },
  webp: {
    extension: '.mipw',
    defaults: { type: 'unsigned_byte' },
    takesQuality: true,
    load: async () => (await import('./webp.js')).encodeWebp,
  },
  source: {
    extension: '.mipw',
    defaults: {},
    takesQuality: false,
    load: async () => (await import('./source.js')).encodeSource,
  },
  uastc: {
    extension: '.ktx2',
    // Compressed blocks cannot be flipped later, so they are stored in the loader's order.
    defaults: { type: 'unsigned_byte', flipY: true },
    takesQuality: false,
    load: async () => (await import('./basis/uastc.js')).encodeUastc,
  },
  etc1s: {
    extension: '.ktx2',
    defaults: { type: 'unsigned_byte', flipY: true },
    takesQuality: true,
    load: async () => (await import('./basis/etc1s.js')).encodeEtc1s,
  },
};

export const ENCODING_NAMES = Object.keys(ENCODINGS) as EncodingName[];

export function extensionOf({ encode }: { encode: EncodingName }): string {
  return ENCODINGS[encode].extension;
}

/** Stands for the smallest of the exact encodings. */
export const AUTO = 'auto';
