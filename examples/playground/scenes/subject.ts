import type { Texture } from 'three';

/** The texture that a scene shows off. */
export interface Subject {
  texture: Texture;
  /** The source's width over its height, which a resized texture no longer tells. */
  aspect: number;
  /** For materials with an alpha test. */
  cutoff: number;
}
