import { type MipChain, MipmapError, readMipmaps } from '@mipwright/core';
import { resolveSettings, writeSourceMipw } from '@mipwright/core/internal';
import { read } from 'ktx-parse';
import { bufferOf } from '../buffers.js';
import { decodeImage } from '../image-files/index.js';
import type { EncoderInput } from './encoder-input.js';
import { encodeKtx2 } from './ktx2.js';
import { whyBrowsersMayDiffer } from './source-checks.js';
import { webpLevels } from './webp.js';

const LONGEST_STORED_SIDE = 64;
const DECODED = { format: 'rgba', type: 'unsigned_byte' } as const;

function refusal(why: string): MipmapError {
  return new MipmapError(
    'unsupported',
    `encode=source cannot store this image, because ${why}. Use encode=auto, which picks an exact encoding that can.`,
  );
}

function whyNotRebuilt({ options, normalMap }: EncoderInput['source']): string | undefined {
  if (normalMap || options.normalMap) return 'a reader would need its normalMap too';
  const { alphaTest, coverage } = resolveSettings(options, DECODED, 'srgb');
  return alphaTest && coverage === 'local'
    ? 'coverage=local is too slow for every load'
    : undefined;
}

/** The levels that are drawn while the source arrives. Level 0 is never among them. */
async function encodeSmallLevels(chain: MipChain) {
  const levels = chain.levels
    .slice(1)
    .filter(({ width, height }) => Math.max(width, height) <= LONGEST_STORED_SIDE);
  const coding = chain.type === 'unsigned_byte' ? 'webp' : 'zstd';
  if (levels.length === 0) return { coding, stored: [] } as const;
  const small = { ...chain, width: levels[0].width, height: levels[0].height, levels };
  const stored =
    coding === 'webp'
      ? await webpLevels(small, 100)
      : read(await encodeKtx2({ chain: small })).levels.map(({ levelData }) => levelData);
  return { coding, stored } as const;
}

async function givesChain(bytes: Uint8Array, chain: MipChain): Promise<boolean> {
  const rebuilt = await readMipmaps(bytes, { decodeImage }).catch(() => undefined);
  return chain.levels.every(
    ({ data }, i) => rebuilt && bufferOf(data).equals(bufferOf(rebuilt.levels[i].data)),
  );
}

/** The largest of the small levels are left out, if that is what it takes to meet `mostBytes`. */
export async function encodeSource(
  { chain, source }: EncoderInput,
  mostBytes = Number.POSITIVE_INFINITY,
): Promise<Uint8Array> {
  const why = whyNotRebuilt(source) ?? (await whyBrowsersMayDiffer(source.file));
  if (why) throw refusal(why);
  const { coding, stored } = await encodeSmallLevels(chain);
  const image = { file: source.file, options: source.options };
  const write = (skipped: number) => writeSourceMipw(chain, image, stored.slice(skipped), coding);
  let bytes = write(0);
  for (let skipped = 1; bytes.length > mostBytes && skipped <= stored.length; skipped++) {
    bytes = write(skipped);
  }
  // The stored image has lost its metadata, which matters only if the bake acted on it.
  if (!(await givesChain(bytes, chain))) {
    throw refusal('its colour profile must be converted, and each browser does that differently');
  }
  return bytes;
}
