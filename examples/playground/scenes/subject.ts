import type { Texture } from 'three';
import type { Settings } from '../settings';

/** The texture that a scene shows off. */
export interface Subject {
  texture: Texture;
  /** The source's size, which a resized texture no longer tells. */
  width: number;
  height: number;
  /** For the metal scene. */
  normalMap?: Texture;
  settings: Settings;
}
