import { hasAlpha } from '../pixels/formats.js';
import type { MipChain } from '../types.js';
import { isNormalMap } from '../usage/recognise-normals.js';

/** What the choice of a block format must know of the pixels. */
export interface Content {
  isOpaque: boolean;
  looksLikeNormals: boolean;
  /** Nearly all blue is at least a half, as in tangent space, where X and Y give Z. */
  facesOutward: boolean;
}

/** A JPEG's ringing takes a steep normal's blue a little below a half. */
const LEAST_OUTWARD_BLUE = 112;
const MOST_INWARD_SHARE = 0.02;

/** Of a chain of 8-bit RGB or RGBA. */
export function contentOf({ format, levels: [level] }: MipChain): Content {
  const { data, width, height, depth } = level;
  const channels = hasAlpha(format) ? 4 : 3;
  let alphas = 255;
  let inward = 0;
  for (let at = 0; at < data.length; at += channels) {
    if (channels === 4) alphas &= data[at + 3];
    // Black is an atlas's unused space.
    if (data[at + 2] < LEAST_OUTWARD_BLUE && data[at] + data[at + 1] > 16) inward++;
  }
  return {
    isOpaque: alphas === 255,
    looksLikeNormals: isNormalMap({ data, width, height: height * depth }, channels),
    facesOutward: inward <= MOST_INWARD_SHARE * (data.length / channels),
  };
}
