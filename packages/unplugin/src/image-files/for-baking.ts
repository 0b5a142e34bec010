import type { MipmapOptions } from '@mipwright/core';
import { TYPES } from '@mipwright/core/internal';
import type { Decoded, Decoding } from './decoded.js';
import { to16Bits } from './depth.js';
import { unpremultiply } from './premultiplied.js';

function countNonFinite({ data }: Decoded): number {
  if (!(data instanceof Float32Array)) return 0;
  let count = 0;
  for (let i = 0; i < data.length; i++) count += Number(!Number.isFinite(data[i]));
  return count;
}

/** The result is `premultiplied` if the build must be told so. */
function withAlphaFor(image: Decoded, options: MipmapOptions, warn: Decoding['warn']): Decoded {
  const { alpha, preset, premultiply } = options;
  const asStored = { ...image, premultiplied: false };
  if (!image.premultiplied || alpha?.startsWith('premultiplied')) return asStored;
  if (image.mayBeStraight && alpha === 'independent') return asStored;
  // Dividing and multiplying again would lose the light under zero alpha. Integers must go that
  // way, since they were multiplied as they are encoded and not in linear light.
  if (premultiply && image.type === 'float') return image;
  const weighsAlpha = alpha === 'weighted' || (preset && preset !== 'data' && preset !== 'normal');
  return image.mayBeStraight && !weighsAlpha ? asStored : unpremultiply(image, warn);
}

/** Gives a decoded file the kind of alpha and the depth that a build with these options needs. */
export function forBaking(
  stored: Decoded,
  options: MipmapOptions,
  warn: Decoding['warn'],
): Decoded {
  const nonFinite = countNonFinite(stored);
  if (nonFinite > 0) {
    warn(
      `${nonFinite} values are NaN or infinite, and spread to every smaller level. ` +
        'Clamp them where the file is made.',
    );
  }
  const image = withAlphaFor(stored, options, warn);
  // A 32-bit output deserves every bit.
  return options.type && TYPES[options.type].bits === 32 ? image : to16Bits(image, warn);
}
