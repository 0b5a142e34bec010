import type { MipChain, MipmapOptions } from '@mipwright/core';

/** Whole rows of 4x4 blocks, as RGBA8. */
export interface Band {
  data: Uint8Array;
  width: number;
  height: number;
  isPerceptual: boolean;
}

export type BandEncoder = (band: Band) => Promise<Uint8Array>;

/** What an encoder works from. */
export interface EncoderInput {
  chain: MipChain;
  /** The image file and the options that the chain was built from. */
  source: { file: Uint8Array; options: MipmapOptions; normalMap?: Uint8Array };
  /** Called with each level's stored size. Throws to stop an encoding that has grown too large. */
  countBytes?(bytes: number): void;
  /** Encodes a band as UASTC on another thread. */
  encodeBand: BandEncoder;
  quality: number | undefined;
  warn(message: string): void;
}
