// The rules of `compress`: which levels become blocks, and of which format.
import { type OptionType, onOrOff } from '../options/option-types.js';
import type { TexelFormat } from '../pixels/formats.js';
import type { Size } from '../types.js';
import type { Usage } from '../usage/usage.js';
import type { Content } from './content.js';
import type { Device } from './device.js';
import { GPU_FORMATS, type GpuFormat, isWholeBlocks } from './formats.js';

export type Compression = boolean | 'small';

export const COMPRESSION: OptionType<Compression> = {
  words: ['true', 'false', 'small'],
  expected: "true, false or 'small'",
  read: (value) => (value === 'small' ? value : onOrOff.read(value)),
};

/** Up to this side a texture saves little, and is often a palette or pixel art. */
export const LONGEST_PLAIN_SIDE = 64;
/** From this side on, a stretch of up to three texels cannot be seen. */
const SHORTEST_STRETCHED_SIDE = 256;

/** Best first. BC comes before the others, which some desktop drivers unpack in software. */
function choicesFor(usage: Usage, device: Device, compress: Compression, content?: Content) {
  const anyContent = ['bc7', 'astc'];
  if (!content?.isOpaque) return anyContent;
  if (usage.kind === 'normal') {
    const dropsZ = device.rebuildsZ && content.facesOutward;
    return dropsZ ? ['bc5', 'eac_rg11', ...anyContent] : anyContent;
  }
  const isSmall = compress === 'small' && !content.looksLikeNormals;
  return isSmall ? ['bc1', 'etc2', ...anyContent] : anyContent;
}

/** `undefined` for levels that stay plain. Without `content`, the format suits any pixels. */
export function blockFormatFor(
  base: Size & TexelFormat & { content?: Content },
  usage: Usage,
  device: Device,
  compress: Compression | undefined,
): GpuFormat | undefined {
  const { format, type, width, height, content } = base;
  const isEncodable = type === 'unsigned_byte' && (format === 'rgb' || format === 'rgba');
  if (!compress || !isEncodable || Math.max(width, height) <= LONGEST_PLAIN_SIDE) return undefined;
  const name = choicesFor(usage, device, compress, content).find((choice) =>
    device.formats?.includes(choice),
  );
  return GPU_FORMATS.find((row) => row.name === name && isWholeBlocks(base, row));
}

/** The size for level 0 of an image of size `source`, which `maxSize` has reduced to `base`. */
export function stretchedToBlocks(base: Size, source: Size, maxSize: number): Size {
  if (Math.max(source.width, source.height) < SHORTEST_STRETCHED_SIDE) return base;
  const whole = (side: number) => 4 * Math.min(Math.ceil(side / 4), Math.floor(maxSize / 4));
  return { ...base, width: whole(base.width), height: whole(base.height) };
}
