// Reading the image file that a `source` file holds in place of its larger levels.

import type { ChainInfo } from '../../chain.js';
import { buildFromDecoded } from '../../image-files/build-from-decoded.js';
import { identify } from '../../image-files/identify.js';
import { imageSizeOf } from '../../image-files/image-size.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { orient } from '../../image-files/orient.js';
import { choice } from '../../options/option-types.js';
import { parseOptions } from '../../options/parse.js';
import type { MipmapOptions } from '../../options/schema.js';
import { SHARED_OPTIONS } from '../../options/schema.js';
import { planSizes, sameSize } from '../../sizes/plan.js';
import type { MipChain } from '../../types.js';
import { damaged, type Header, type StoredSource } from '../header.js';

/** A preset may come to mean something else, so a file holds what it stood for. */
const NEVER_STORED = ['preset', 'normalMap', 'normalScale', 'roughnessFactor', 'layout'];

export const STORED_OPTIONS = {
  ...Object.fromEntries(
    Object.entries(SHARED_OPTIONS).filter(([name]) => !NEVER_STORED.includes(name)),
  ),
  // `local` is too slow to run on every load.
  coverage: choice(['texels', 'drawn', 'adaptive'] as const),
};

const DESCRIBING_FIELDS = [
  'format',
  'type',
  'colorSpace',
  'premultiplied',
  'alpha',
  'flipY',
] as const;

function isWholeNumber(value: unknown, most: number): boolean {
  return Number.isInteger(value) && (value as number) >= 1 && (value as number) <= most;
}

/** Checks a record's `source` as any other input is checked. `parts` counts the image too. */
export function checkStoredSource(claimed: unknown, info: ChainInfo, parts: number): StoredSource {
  const { builds, orientation, options: given } = claimed as StoredSource;
  const options = parseOptions(STORED_OPTIONS, given);
  const size = { width: info.sourceWidth, height: info.sourceHeight, depth: 1 };
  const sizes = planSizes(size, options);
  const agrees =
    sameSize(sizes[0], info) &&
    String((options as MipmapOptions).tiles) === String(info.tiles) &&
    isWholeNumber(orientation, 8) &&
    isWholeNumber(builds, sizes.length) &&
    builds + parts - 1 === sizes.length;
  if (!agrees) throw damaged('its options do not give the levels that it describes');
  return { builds, orientation, options };
}

/** The whole chain, as it was baked. */
export async function buildFromSource(
  { info, source }: Header,
  file: Uint8Array,
  decodeImage: ImageDecoder,
): Promise<MipChain> {
  const { orientation, options } = source as StoredSource;
  const sides = [info.sourceWidth, info.sourceHeight];
  const [width, height] = orientation > 4 ? sides.reverse() : sides;
  const fits = (size?: { width: number; height?: number }) =>
    size?.width === width && size.height === height;
  if (!['png', 'jpeg', 'webp'].includes(identify(file) ?? '') || !fits(imageSizeOf(file))) {
    throw damaged('its source is no PNG, JPEG or WebP image of its size');
  }
  const image = await decodeImage(file, { colorSpace: 'linear' });
  if (!fits(image) || image.data.byteLength !== width * height * 4) {
    throw damaged('its source did not decode to RGBA8 of its size');
  }
  const chain = buildFromDecoded(orient(image, orientation), options);
  if (DESCRIBING_FIELDS.some((name) => chain[name] !== info[name])) {
    throw damaged('its options do not give the levels that it describes');
  }
  return chain;
}
