import { type BakedMipmaps, type MipChain, type PixelImage, writeKtx2 } from '@mipwright/core';
import { buildFromFile, TYPES } from '@mipwright/core/internal';
import { encodeUastc } from '../encodings/uastc.js';
import { encodeWebp } from '../encodings/webp.js';
import { zstdCompressor } from '../encodings/zstd.js';
import { decodeFile, toHalfFloats } from '../image-files/index.js';
import type { BakeOptions } from '../options.js';

export interface Baked {
  bytes: Uint8Array;
  info: Omit<BakedMipmaps, 'url'>;
  warnings: string[];
}

function nonFiniteWarning({ data }: PixelImage): string | undefined {
  if (!(data instanceof Float32Array)) return undefined;
  let count = 0;
  for (let i = 0; i < data.length; i++) count += Number(!Number.isFinite(data[i]));
  return count > 0
    ? `${count} values are NaN or infinite, and spread to every smaller level. Clamp them where the file is made.`
    : undefined;
}

async function encodeChain(chain: MipChain, { encode, quality }: BakeOptions): Promise<Uint8Array> {
  if (encode === 'webp') return encodeWebp(chain, quality);
  if (encode === 'uastc') return encodeUastc(chain);
  return writeKtx2(chain, { zstd: await zstdCompressor() });
}

/** From an image file's bytes to a baked file's. `options` have been parsed. */
export async function bakeBytes(source: Uint8Array, options: BakeOptions): Promise<Baked> {
  const { encode = 'ktx2', quality, ...chainOptions } = options;
  const warnings: (string | undefined | false)[] = [
    quality !== undefined &&
      encode !== 'webp' &&
      `quality has no effect with encode=${encode}. It is for encode=webp.`,
  ];
  // Compressed blocks cannot be flipped later, so they are stored in the loader's order.
  if (encode === 'uastc') chainOptions.flipY ??= true;
  if (encode !== 'ktx2') chainOptions.type ??= 'unsigned_byte';

  const chain = await buildFromFile(source, chainOptions, async (bytes, decoding) => {
    const image = await decodeFile(bytes, decoding?.colorSpace ?? 'srgb');
    warnings.push(
      nonFiniteWarning(image),
      image.type === 'float' &&
        encode !== 'ktx2' &&
        !options.type &&
        `encode=${encode} holds 8 bits, so values above 1 are clipped. Use encode=ktx2 to keep them.`,
    );
    // Halves are a high-range file's usual depth, but a 32-bit output deserves every bit.
    return chainOptions.type && TYPES[chainOptions.type].bits === 32 ? image : toHalfFloats(image);
  });
  const { width, height, depth, format, type, colorSpace, sourceWidth, sourceHeight, levels } =
    chain;
  if (encode === 'uastc' && (width % 4 || height % 4)) {
    warnings.push(
      `GPUs take compressed textures only with sides that are multiples of 4, and this is ${width}x${height}. Leave resize at its default, or use another encode.`,
    );
  }
  return {
    bytes: await encodeChain(chain, options),
    info: {
      width,
      height,
      depth,
      format,
      type,
      colorSpace,
      levelCount: levels.length,
      sourceWidth,
      sourceHeight,
      encode,
    },
    warnings: warnings.filter((warning) => typeof warning === 'string'),
  };
}
