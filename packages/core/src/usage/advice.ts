// Where the defaults will look worse than the image itself, and what to set instead.
import type { MipmapOptions } from '../options/schema.js';
import { sizeSettings } from '../options/settings.js';
import { FORMATS } from '../pixels/formats.js';
import type { MipChain } from '../types.js';
import { isNormalMap } from './recognise-normals.js';
import { resolveUsage } from './usage.js';

export interface Advice {
  problem: string;
  /** The preset that avoids it. */
  preset: 'normal' | 'sprite';
}

/** Interface art is saved without loss. A photo, whose resizing is not seen, rarely is. */
const DRAWN_ART = ['png', 'gif', 'bmp', 'svg'];
/** Smaller images are mostly tiles and icons, which are seldom shown at their own size. */
const SHORTEST_NOTICED_SIDE = 512;
const MOST_UNNOTICED_LOSS = 0.1;

function isNormalMapAsColor({ levels: [level], format, type, colorSpace }: MipChain): boolean {
  if (colorSpace === 'linear' || type !== 'unsigned_byte' || !format.startsWith('rgb'))
    return false;
  return isNormalMap(level, FORMATS[format].channels.length);
}

function losesDetail({ width, height, sourceWidth, sourceHeight }: MipChain): boolean {
  const loses = (side: number, source: number) =>
    source > SHORTEST_NOTICED_SIDE && side < source * (1 - MOST_UNNOTICED_LOSS);
  return loses(width, sourceWidth) || loses(height, sourceHeight);
}

/** For the chain that `options` gave of an image file. */
export function adviceFor(
  chain: MipChain,
  options: MipmapOptions,
  fileType: string | undefined,
): Advice | undefined {
  const { kind, isAssumed } = resolveUsage(options);
  if (isAssumed && !options.colorSpace && isNormalMapAsColor(chain)) {
    const problem =
      'This looks like a normal map, but was taken as colour, which lights it wrongly.';
    return { problem, preset: 'normal' };
  }
  const { maxSize = Number.POSITIVE_INFINITY } = options;
  const { width, height, sourceWidth, sourceHeight } = chain;
  const isByDefault =
    !options.resize &&
    sizeSettings(options).resize !== 'none' &&
    maxSize >= 2 * Math.max(width, height);
  const isArt = kind === 'color' && !chain.layout && DRAWN_ART.includes(fileType ?? '');
  if (!isByDefault || !isArt || !losesDetail(chain)) return undefined;
  const problem = `It was resized from ${sourceWidth}x${sourceHeight} to ${width}x${height}, which blurs text and fine lines.`;
  return { problem, preset: 'sprite' };
}
