import { type BakedMipmaps, type MipChain, MipmapError } from '@mipwright/core';
import { buildFromFiles, convertPixels, identify, TYPES, usages } from '@mipwright/core/internal';
import { encodeSmallest } from '../encodings/auto.js';
import type { BandEncoder } from '../encodings/encoder-input.js';
import {
  AUTO,
  DEFAULT_ENCODING,
  ENCODING_NAMES,
  ENCODINGS,
  type EncodingName,
} from '../encodings/index.js';
import { namingOutOfMemory } from '../encodings/out-of-memory.js';
import { encodePlainWebp } from '../encodings/plain-webp/index.js';
import type { Decoded } from '../image-files/decoded.js';
import { forBaking } from '../image-files/for-baking.js';
import { decodeFile } from '../image-files/index.js';
import { refuseForeignKtx2 } from '../image-files/ktx2-writer.js';
import { checkHeaders } from './check-headers.js';
import type { BakeInput } from './input.js';
import { encodeBandInPool } from './pool.js';

export interface Baked {
  bytes: Uint8Array;
  info: Omit<BakedMipmaps, 'url'>;
  warnings: string[];
  /** Whoever reports it names the preset in their own terms. A model's materials choose theirs. */
  advice?: ReturnType<typeof usages.adviceFor>;
}

/**
 * A normal map is recognised by its bytes, and a wider type has turned those into linear light. So
 * such a chain is judged by the pixels of its `source`.
 */
function adviceOn(chain: MipChain, source: Decoded, { images, options }: BakeInput) {
  const fileType = identify(images[0]);
  const isTakenAsColor = !options.preset && TYPES[source.type].kind === 'unsigned';
  if (chain.type === 'unsigned_byte' || !isTakenAsColor)
    return usages.adviceFor(chain, options, fileType);
  const asBytes = { format: 'rgba', type: 'unsigned_byte', colorSpace: 'srgb' } as const;
  const levels = [convertPixels(source, asBytes)];
  return usages.adviceFor({ ...chain, ...asBytes, levels }, options, fileType);
}

function infoOf(chain: MipChain, encode: EncodingName): Baked['info'] {
  const { width, height, depth, format, type, colorSpace, sourceWidth, sourceHeight } = chain;
  const levelCount = chain.levels.length;
  return {
    width,
    height,
    depth,
    format,
    type,
    colorSpace,
    levelCount,
    sourceWidth,
    sourceHeight,
    encode,
    ...(chain.layout && { layout: chain.layout }),
  };
}

/** Layers and slices have a standard place only in KTX2. */
function encodingFor(encode: EncodingName | typeof AUTO, { images, options }: BakeInput) {
  const { layout = 'volume' } = options;
  if (layout === 'volume' && images.length === 1) return encode;
  if (encode === AUTO || encode === 'ktx2') return 'ktx2';
  if (encode === 'uastc' && layout !== 'volume') return encode;
  throw new MipmapError(
    'invalid-option',
    `encode=${encode} cannot hold layout=${layout}. Use encode=ktx2${layout === 'volume' ? '' : ' or uastc'}.`,
  );
}

async function buildAndEncode(input: BakeInput, encodeBand: BandEncoder): Promise<Baked> {
  const { encode: asked = DEFAULT_ENCODING, quality, ...given } = input.options;
  const encode = encodingFor(asked, input);
  // Whichever `auto` picks must hold the default encoding's levels.
  const encoding = ENCODINGS[encode === AUTO ? DEFAULT_ENCODING : encode];
  const building = { ...encoding.defaults, ...given };
  const warnings: string[] = [];
  const warn = (message: string) => warnings.push(message);
  if (quality !== undefined && !encoding.takesQuality) {
    const lossy = ENCODING_NAMES.filter((name) => ENCODINGS[name].takesQuality);
    warn(`quality has no effect with encode=${encode}. It is for encode=${lossy.join(' and ')}.`);
  }

  await checkHeaders(input, building, encode);
  let decoded: Decoded | undefined;
  const decode: Parameters<typeof buildFromFiles>[2] = async (bytes, decoding) => {
    refuseForeignKtx2(bytes);
    const image = await decodeFile(
      bytes,
      input.ignoreProfile ? { colorSpace: 'linear' } : decoding,
      warn,
    );
    const { kind } = TYPES[image.type];
    if (kind !== 'unsigned' && building.type !== given.type) {
      const lost = kind === 'float' ? 'values above 1' : 'negative values';
      warn(`encode=${encode} holds 8 bits, so ${lost} are clipped. Use encode=ktx2 to keep them.`);
    }
    // A `normalMap` is decoded first, so the last is the image itself.
    decoded = forBaking(image, building, warn);
    return decoded;
  };
  const chain = await buildFromFiles(input, building, decode, (base) => ({
    ...base,
    ...input.baseSize,
  }));
  if (input.plainWebp) {
    const bytes = await encodePlainWebp(chain.levels[0], input.plainWebp, input.images[0], quality);
    return { bytes, info: infoOf(chain, 'webp'), warnings };
  }
  const advice = decoded && adviceOn(chain, decoded, input);
  // Encoding needs the memory.
  decoded = undefined;
  const source = { file: input.images[0], options: building, normalMap: input.normalMap };
  const toEncode = {
    chain: usages.withUsageRecorded(chain, building),
    source,
    quality,
    warn,
    encodeBand,
  };
  const encoded =
    encode === AUTO
      ? await encodeSmallest(toEncode)
      : { encode, bytes: await (await encoding.load())(toEncode) };
  return { bytes: encoded.bytes, info: infoOf(chain, encoded.encode), warnings, advice };
}

/** From image files' bytes to a baked file's. */
export function bakeBytes(input: BakeInput, encodeBand = encodeBandInPool): Promise<Baked> {
  return buildAndEncode(input, encodeBand).catch((error) =>
    Promise.reject(namingOutOfMemory(error)),
  );
}
