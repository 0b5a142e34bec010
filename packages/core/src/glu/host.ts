import type { TypedArray } from '../pixels/formats.js';
import type { UnpackLayout } from '../types.js';

/** A texture, described with GL's enums. */
export interface GluTexture {
  target: number;
  internalFormat: number;
  width: number;
  height: number;
  depth: number;
  format: number;
  type: number;
}

/** One level to upload. Its rows are tight; `data` may be a view of the caller's own pixels. */
export interface GluLevel extends GluTexture {
  level: number;
  data: TypedArray;
}

/**
 * What `glPixelStorei` would have set, as `unpackAlignment`, `packRowLength` and so on. GL's
 * defaults apply.
 */
export type GluPixelStore = {
  [Key in keyof UnpackLayout as `${'unpack' | 'pack'}${Capitalize<Key>}`]?: UnpackLayout[Key];
};

/** What GLU needs of a GL. */
export interface GluHost {
  maxTextureSize: number;
  /** With `'1.0'`, each side is clamped to the limit alone. */
  glVersion?: string;
  /** The proxy-texture test: every side is halved until it passes. */
  fits?(texture: GluTexture): boolean;
  pixelStore?(): GluPixelStore;
  texImage(level: GluLevel): void;
}

/** The slice settings apply only to volumes. */
export function layoutOf(
  host: GluHost,
  direction: 'unpack' | 'pack',
  volume: boolean,
): UnpackLayout {
  const store = host.pixelStore?.() ?? {};
  return {
    alignment: store[`${direction}Alignment`] ?? 4,
    rowLength: store[`${direction}RowLength`],
    skipRows: store[`${direction}SkipRows`],
    skipPixels: store[`${direction}SkipPixels`],
    imageHeight: volume ? store[`${direction}ImageHeight`] : 0,
    skipImages: volume ? store[`${direction}SkipImages`] : 0,
    swapBytes: Boolean(store[`${direction}SwapBytes`]),
    lsbFirst: Boolean(store[`${direction}LsbFirst`]),
  };
}
